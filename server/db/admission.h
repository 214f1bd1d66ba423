#ifndef VANE_SERVER_DB_ADMISSION_H_
#define VANE_SERVER_DB_ADMISSION_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "server/db/state.h"

// The checks that a write must pass before it enters the journal.

namespace vane {

// Those that need no graph. It also completes and normalizes a creation.
absl::Status ValidateCommand(const GraphSet& graphs, Command& command,
                             Shard shard);

// Whether the command suits its graph. These are made again when it is applied.
absl::Status CheckUpdate(const StoredGraph& graph,
                         const UpdateCommand& command);
absl::Status CheckDeletion(const StoredGraph& graph,
                           const DeleteVertexCommand& command);
absl::Status CheckAlteration(const StoredGraph& graph,
                             const AlterGraphCommand& command);

// About how many edges the command would remove now.
uint64_t EdgesToDelete(const LiveGraph& graph,
                       const DeleteVertexCommand& command);

// As in Writers.
bool IsExact(const StoredGraph& graph, const Command& command);

// The most that `inserts` of these updates add to a graph of this kind, apart
// from the growth of its table of vertices.
uint64_t MostGrowth(const GraphOptions& graph, const Edges& updates,
                    size_t inserts);

// Whether the larger table that this many more vertices would need is within
// the memory limit.
bool TableFits(const State& state, const LiveGraph& graph, uint64_t vertices);
// Whether the graphs may grow at all.
absl::Status CheckMemory(State& state);
// Whether the updates' new edges are within the limits, if no other write comes
// before them.
absl::Status CheckRoom(State& state, const LiveGraph& graph,
                       const Edges& updates, size_t earlier_inserts = 0);

}  // namespace vane

#endif  // VANE_SERVER_DB_ADMISSION_H_
