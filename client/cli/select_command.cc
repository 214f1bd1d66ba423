// The command that evaluates an expression over sets of vertices.

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/exit_code.h"
#include "client/cli/output.h"
#include "client/cli/select_json.h"
#include "core/base/status_macros.h"
#include "core/formats/values.h"

namespace vane {
namespace {

struct SelectFlags {
  SelectQuery query;
  std::vector<std::string> params;
  std::string order = "id";
};

std::string SelectText(const SelectAnswer& answer) {
  std::string text;
  for (const SelectRow& row : answer.rows) {
    absl::StrAppend(&text, PrintableName(row.id), " ", row.count);
    if (!row.via.empty()) absl::StrAppend(&text, " ", PrintableName(row.via));
    AppendData({row.time, row.weight}, /*json=*/false, &text);
    text += '\n';
  }
  if (answer.totals) {
    absl::StrAppend(&text, "vertices ", answer.totals->vertices, "\nedges ",
                    answer.totals->edges, "\n");
    if (answer.totals->weight)
      absl::StrAppend(&text, "weight ", FormatWeight(*answer.totals->weight),
                      "\n");
  }
  for (const std::string& line : answer.plan)
    absl::StrAppend(&text, "# ", line, "\n");
  if (!answer.plan.empty())
    absl::StrAppend(&text, "# edges looked at: ", answer.edges_read, "\n");
  return text;
}

absl::Status RunSelect(Session& session, const SelectFlags& flags) {
  if (session.hash_names())
    return Usage("select takes ids as the graphs have them, so not --names");
  SelectQuery query = flags.query;
  VANE_ASSIGN_OR_RETURN(query.order, ParseSelectOrder(flags.order));
  for (const std::string& param : flags.params) {
    const size_t sign = param.find('=');
    if (sign == 0 || sign == std::string::npos)
      return Usage("--param takes NAME=VALUE");
    query.params[param.substr(0, sign)].push_back(param.substr(sign + 1));
  }
  VANE_ASSIGN_OR_RETURN(const SelectAnswer answer,
                        session.client().Select(query));
  if (session.json()) return Print(Dump(SelectJson(answer)));
  VANE_RETURN_IF_ERROR(Print(SelectText(answer)));
  if (!answer.next_page_token.empty())
    Note("there are more rows; go on with --page-token=" +
         answer.next_page_token);
  return absl::OkStatus();
}

void DeclareSelect(Commands& commands) {
  const auto [app, flags] = commands.Add(
      {"select",
       "List the vertices of a set expression: ID COUNT VIA [TIME] [WEIGHT]",
       "vane select 'out(posts, out(follows, $me) - out(blocks, $me))' "
       "--param=me=ann --order=newest --limit=20"},
      RunSelect);
  app.add_option("EXPR", flags.query.expression,
                 "Hops such as out(GRAPH, $me, since=T), joined by + - &")
      ->required();
  app.add_option("--param", flags.params,
                 "The value of $NAME; repeat it for a list of ids")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
  CLI::Option* totals =
      app.add_flag("--totals", flags.query.totals,
                   "Count the vertices, the edges and their weight instead");
  app.add_option("--order", flags.order, "How to sort the rows")
      ->check(CLI::IsMember({"id", "newest", "weight", "count"}))
      ->capture_default_str();
  app.add_option("--limit", flags.query.limit,
                 "The most rows of a page; 1000 if not given")
      ->type_name("N")
      ->check(CLI::PositiveNumber);
  app.add_option("--page-token", flags.query.page_token,
                 "Start after the page that gave this token")
      ->type_name("T")
      ->excludes(totals);
  app.add_flag("--explain", flags.query.explain,
               "Also print the plan, and the edges looked at");
}

const CommandGroup kSelectCommand(28, "Questions", DeclareSelect);

}  // namespace
}  // namespace vane
