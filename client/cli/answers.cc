#include "client/cli/answers.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace vane {

OnProgress ProgressLine::listener() {
  return [this](absl::string_view stage, double done) {
    absl::MutexLock lock(&mutex_);
    line_ = absl::CHexEscape(stage);
    if (done > 0) absl::StrAppendFormat(&line_, ", %.0f%%", 100 * done);
    return absl::OkStatus();
  };
}

void AppendListed(Vertex vertex, bool json, std::string* list) {
  if (json && !list->empty()) *list += ',';
  AppendVertex(vertex, json, list);
  if (!json) *list += '\n';
}

std::vector<size_t> SortedPositions(const Vertices& vertices,
                                    absl::Span<const uint8_t> targets) {
  std::vector<size_t> positions(vertices.size());
  std::iota(positions.begin(), positions.end(), 0);
  std::sort(positions.begin(), positions.end(), [&](size_t a, size_t b) {
    if (!targets.empty() && targets[a] != targets[b])
      return targets[a] < targets[b];
    return vertices[a] < vertices[b];
  });
  return positions;
}

void EndVertexLine(absl::Span<const uint8_t> targets, size_t position,
                   std::string* line) {
  if (!targets.empty())
    absl::StrAppend(line, " ", KindName(targets[position] != 0));
  *line += '\n';
}

std::string TargetsJson(absl::Span<const uint8_t> targets,
                        const std::vector<size_t>& positions) {
  if (targets.empty()) return "";
  const auto append = [&](std::string* list, size_t position) {
    *list += TrueOrFalse(targets[position] != 0);
  };
  return ",\"targets\":[" + absl::StrJoin(positions, ",", append) + "]";
}

}  // namespace vane
