#include "client/cli/id_lines.h"

#include <array>
#include <iostream>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "client/cli/exit_code.h"
#include "client/cli/output.h"
#include "core/base/status_macros.h"
#include "core/formats/text.h"
#include "core/formats/values.h"

namespace vane {
namespace {

// Removes a last word that names a kind of vertex.
std::optional<bool> TakeKindName(absl::string_view* line) {
  for (const bool target : {false, true}) {
    if (absl::ConsumeSuffix(line, absl::StrCat(" ", KindName(target))))
      return target;
  }
  return std::nullopt;
}

}  // namespace

absl::Status ReadIdLines(
    Session& session,
    const std::function<absl::Status(Vertex, std::optional<bool>)>& take) {
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, session.Kind());
  std::array<char, 8 * kMaxNameBytes> buffer;
  uint64_t line = 1;
  const auto at_line = [&](const absl::Status& status) {
    return Local(formats::Within(absl::StrCat("stdin, line ", line), status));
  };
  for (; std::cin.getline(buffer.data(), buffer.size()); ++line) {
    const size_t length = std::cin.gcount() - (std::cin.eof() ? 0 : 1);
    absl::string_view word =
        absl::StripAsciiWhitespace({buffer.data(), length});
    if (word.empty()) continue;
    const std::optional<bool> target =
        kind.bipartite ? TakeKindName(&word) : std::nullopt;
    const absl::StatusOr<std::string> text =
        kind.text_ids ? ParsePrintedName(word) : std::string(word);
    const absl::StatusOr<Vertex> vertex =
        text.ok() ? session.ParseVertex(*text) : text.status();
    const absl::Status status =
        vertex.ok() ? take(*vertex, target) : vertex.status();
    if (!status.ok()) return at_line(status);
  }
  if (std::cin.eof()) return absl::OkStatus();
  return at_line(formats::Invalid("the line is too long; give one id a line"));
}

}  // namespace vane
