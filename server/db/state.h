#ifndef VANE_SERVER_DB_STATE_H_
#define VANE_SERVER_DB_STATE_H_

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/limits.h"
#include "core/query/local.h"
#include "core/shard.h"
#include "server/db/catalog.h"
#include "server/db/feed_messages.h"
#include "server/db/history.h"
#include "server/db/memory_ledger.h"
#include "server/db/schedule.h"
#include "server/journal/journal.h"
#include "server/limits.h"

namespace vane {

class AnalysisJob;

struct DatabaseOptions {
  // Of the default graph. Unless the index is set, the store says: see
  // event::Opened.
  std::string algorithm = "optimal";
  std::optional<bool> neighbor_index;

  Shard shard;
  uint64_t max_memory_bytes = 0;         // See MemoryLedger; 0 for no limit.
  uint64_t max_vertices = kMaxVertices;  // Of each graph.
  uint64_t history_bytes = uint64_t{64} << 20;
  // No snapshot is due under load before this much is logged, as by Weight().
  uint64_t snapshot_after = uint64_t{1} << 20;
  DatabaseLimits limits;
};

// What the parts of a Database share.
struct State {
  Environment& environment;
  const DatabaseOptions options;
  const std::unique_ptr<Journal> journal;

  Schedule schedule;
  Catalog catalog;
  MemoryLedger memory{options.max_memory_bytes, &options.limits, &catalog};
  HistoryBudget history{
      &catalog, &memory, &options.limits,
      options.max_memory_bytes == 0
          ? options.history_bytes
          : std::min(options.history_bytes, options.max_memory_bytes / 4),
      journal->shared()};
  FeedMessages feed_messages{&memory, &options.limits};
  // The questions about whole graphs that are open.
  std::vector<std::shared_ptr<AnalysisJob>> analyses;

  size_t replays = 0;  // The RiseReplays that exist.

  // What transactions' searches for paths work in, while there are any.
  struct PathScratch {
    query::VertexValues values;
    Booking booking;
    absl::Time last_used;
  };
  std::optional<PathScratch> path_scratch;

  uint64_t revision = 0;  // Of the last write that is wholly applied.
  Writers writers;
  int format = 1;  // See SnapshotHead.

  absl::Status availability;  // OK unless loading, stopping or broken.
  absl::Status fault;         // Not OK once the journal cannot be used.
};

// Call when the write at `revision` has changed `graph`.
void NoteChange(State& state, StoredGraph& graph, uint64_t revision);
// Does that if `updates` had any effect, and tells the graph's history and
// copy.
void RecordChanges(State& state, StoredGraph& graph, uint64_t revision,
                   const Edges& updates, WriteContext context,
                   const Effects& effects);

// Whether the pair belongs to this shard, for each pair that is no self-loop.
absl::Status CheckShard(Shard shard, const Edges& pairs,
                        const GraphOptions& graph);
// Whether this server has the whole graph, as a question needs.
absl::Status CheckUnsharded(Shard shard);
// Whether the graph can be walked from one edge to the next.
absl::Status CheckNotBipartite(const StoredGraph& graph);
absl::Status CheckNeighborIndex(const StoredGraph& graph);
// Whether some graph cannot be read until its expired edges have gone.
bool AnyAwaitsExpiry(const Catalog& catalog);

}  // namespace vane

#endif  // VANE_SERVER_DB_STATE_H_
