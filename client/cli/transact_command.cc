// The command that applies writes if conditions hold.

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/exit_code.h"
#include "client/cli/output.h"
#include "client/cli/transaction_json.h"
#include "core/base/status_macros.h"
#include "core/formats/ids.h"
#include "core/formats/text.h"

namespace vane {
namespace {

// More than the largest transaction needs.
constexpr size_t kMaxTransactionText = size_t{16} << 20;

struct TransactFlags {
  std::string file;
};

absl::StatusOr<Transaction> ReadTransaction(const std::string& path,
                                            const std::string& default_graph) {
  const std::unique_ptr<FILE, int (*)(FILE*)> opened(
      path == "-" ? nullptr : fopen(path.c_str(), "re"), fclose);
  FILE* const file = path == "-" ? stdin : opened.get();
  if (file == nullptr) return formats::Invalid(strerror(errno));
  std::string text;
  char block[1 << 16];
  while (feof(file) == 0) {
    text.append(block, fread(block, 1, sizeof block, file));
    if (ferror(file) != 0) return formats::Invalid(strerror(errno));
    if (text.size() > kMaxTransactionText)
      return formats::Invalid("it is over ", kMaxTransactionText >> 20, " MiB");
  }
  return ParseTransaction(text, default_graph);
}

// Does what --names asks for, in those graphs whose ids are numbers.
absl::Status HashIds(const Client& client, Transaction* transaction) {
  std::map<std::string, bool> text_ids;
  const auto hash = [&](auto& item) -> absl::Status {
    if (!text_ids.contains(item.graph)) {
      VANE_ASSIGN_OR_RETURN(const GraphOptions kind,
                            client.Graph(item.graph).Options());
      text_ids[item.graph] = kind.text_ids;
    }
    for (std::string* id : {&item.u, &item.v}) {
      if (!text_ids[item.graph] && !id->empty())
        *id = absl::StrCat(HashName(*id));
    }
    return absl::OkStatus();
  };
  for (Condition& item : transaction->require) VANE_RETURN_IF_ERROR(hash(item));
  for (EdgeWrite& item : transaction->writes) VANE_RETURN_IF_ERROR(hash(item));
  return absl::OkStatus();
}

absl::Status RunTransact(Session& session, const TransactFlags& flags) {
  const absl::StatusOr<Transaction> given =
      ReadTransaction(flags.file, session.graph_flag());
  VANE_RETURN_IF_ERROR(Local(formats::Within(
      flags.file == "-" ? "stdin" : flags.file, given.status())));
  Transaction sent = *given;
  if (session.hash_names())
    VANE_RETURN_IF_ERROR(HashIds(session.client(), &sent));
  VANE_ASSIGN_OR_RETURN(const TransactionResult result,
                        session.client().Transact(sent));
  const Json json = ResultJson(*given, result);
  if (session.json()) return Print(Dump(json));
  if (result.failed)
    return Print(absl::StrCat("not applied: condition ", *result.failed,
                              " does not hold: ", Dump(json["condition"])));
  std::string line = "applied";
  const char* gap = ": ";
  for (const Outcome outcome : result.outcomes)
    absl::StrAppend(&line, std::exchange(gap, ", "), OutcomeName(outcome));
  return Print(line + "\n");
}

void DeclareTransact(Commands& commands) {
  const auto [app, flags] = commands.Add(
      {"transact", "Apply writes if conditions hold, all or nothing",
       R"(echo '{"require": [{"graph": "blocks", "u": "bob", "v": "ann", "present": false}],
         "writes": [{"graph": "follows", "u": "ann", "v": "bob"}]}' | vane transact -)"},
      RunTransact);
  app.add_option("FILE", flags.file, "The transaction in JSON, or - for stdin")
      ->required();
}

const CommandGroup kTransactCommand(11, "Edges", DeclareTransact);

}  // namespace
}  // namespace vane
