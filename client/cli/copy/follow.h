#ifndef VANE_CLIENT_CLI_COPY_FOLLOW_H_
#define VANE_CLIENT_CLI_COPY_FOLLOW_H_

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "client/cli/copy/graph_copier.h"

namespace vane {

using ProgressByGraph = std::map<std::string, GraphCopier::Progress>;

struct FollowState {
  bool operator==(const FollowState&) const = default;

  uint64_t edges = 0;
  uint64_t changes = 0;
  // The source's revisions that the target may lack, summed over its shards.
  // Unknown while a graph is being exported.
  std::optional<uint64_t> lag;
};

// Copies and follows the graph `only`, or else every graph that the source has
// or gets, each on a thread of its own. `report` is called when the state has
// changed, at most once a second.
//
// Once `finish` returns true, it goes on until the target has every write that
// the source had answered by then.
absl::StatusOr<ProgressByGraph> FollowGraphs(
    CopyJob& job, const std::string& only, const std::function<bool()>& finish,
    const std::function<absl::Status(const FollowState&)>& report);

}  // namespace vane

#endif  // VANE_CLIENT_CLI_COPY_FOLLOW_H_
