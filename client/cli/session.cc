#include "client/cli/session.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/exit_code.h"
#include "core/base/status_macros.h"
#include "core/base/text_file.h"
#include "core/edges/validate.h"
#include "core/formats/ids.h"
#include "core/formats/text.h"
#include "core/limits.h"

namespace vane {

absl::StatusOr<GraphOptions> Session::Kind() {
  if (graph_.is_default()) return GraphOptions();
  if (kind_) return *kind_;
  VANE_ASSIGN_OR_RETURN(GraphOptions kind, graph_.Options());
  return kind_.emplace(std::move(kind));
}

absl::StatusOr<Vertex> Session::ParseVertex(const std::string& text) {
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, Kind());
  if (kind.text_ids) {
    if (IsValidName(text)) return Vertex(text);
    return Usage(absl::StrCat(formats::Quote(text), " is not a name of 1 to ",
                              kMaxNameBytes, " bytes of UTF-8"));
  }
  const absl::StatusOr<VertexId> number = ParseId(text, flags_.hash_names);
  if (!number.ok()) return Usage(number.status().message());
  return Vertex(*number);
}

std::vector<std::string> SplitAddresses(absl::string_view list) {
  return absl::StrSplit(list, absl::ByAnyChar(", "), absl::SkipEmpty());
}

absl::StatusOr<std::string> ReadTokenFile(const std::string& path) {
  VANE_ASSIGN_OR_RETURN(const std::string text, ReadTextFile(path));
  for (const absl::string_view line : absl::StrSplit(text, '\n')) {
    const std::vector<std::string> words =
        absl::StrSplit(line, absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
    if (!words.empty() && words[0][0] != '#') return words[0];
  }
  return absl::InvalidArgumentError(path + " holds no token");
}

}  // namespace vane
