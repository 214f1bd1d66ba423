#ifndef VANE_CLIENT_CLI_ANSWERS_H_
#define VANE_CLIENT_CLI_ANSWERS_H_

#include <cstddef>
#include <string>
#include <vector>

#include "absl/synchronization/mutex.h"
#include "client/cli/output.h"
#include "client/graph_client.h"

// What the commands that ask questions share.

namespace vane {

// Shows a whole-graph question's progress on a terminal, while it exists.
class ProgressLine {
 public:
  OnProgress listener();

 private:
  absl::Mutex mutex_;
  std::string line_;
  Ticker ticker_{[this] {
    absl::MutexLock lock(&mutex_);
    return line_;
  }};
};

// Adds a vertex to a list: as a line, or as an element of a JSON array.
void AppendListed(Vertex vertex, bool json, std::string* list);

// In these, `targets` is an answer's column of that name, and may be empty.

// The positions of `vertices`, by rising id. Sources come before targets.
std::vector<size_t> SortedPositions(const Vertices& vertices,
                                    absl::Span<const uint8_t> targets);
// Ends the line of the vertex at `position`, with its kind if it has one.
void EndVertexLine(absl::Span<const uint8_t> targets, size_t position,
                   std::string* line);
// The JSON member "targets" for these positions, after a comma.
std::string TargetsJson(absl::Span<const uint8_t> targets,
                        const std::vector<size_t>& positions);

}  // namespace vane

#endif  // VANE_CLIENT_CLI_ANSWERS_H_
