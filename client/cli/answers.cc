#include "client/cli/answers.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/escaping.h"
#include "absl/strings/str_format.h"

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

std::vector<size_t> SortedPositions(const Vertices& vertices) {
  std::vector<size_t> positions(vertices.size());
  std::iota(positions.begin(), positions.end(), 0);
  std::sort(positions.begin(), positions.end(),
            [&](size_t a, size_t b) { return vertices[a] < vertices[b]; });
  return positions;
}

}  // namespace vane
