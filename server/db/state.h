#ifndef VANE_SERVER_DB_STATE_H_
#define VANE_SERVER_DB_STATE_H_

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "core/limits.h"
#include "core/shard.h"
#include "server/db/catalog.h"
#include "server/db/graph_lock.h"
#include "server/journal/journal.h"
#include "server/limits.h"

namespace vane {

struct DatabaseOptions {
  // Of the default graph. Unless the index is set, the store says: see
  // event::Opened.
  std::string algorithm = "optimal";
  std::optional<bool> neighbor_index;

  Shard shard;
  uint64_t max_memory_bytes = 0;         // Of all graphs; 0 for no limit.
  uint64_t max_vertices = kMaxVertices;  // Of each graph.
  uint64_t history_bytes = uint64_t{64} << 20;
  // No snapshot is due under load before this much is logged, as by Weight().
  uint64_t snapshot_after = uint64_t{1} << 20;
  DatabaseLimits limits;
};

// What the parts of a Database share.
struct State {
  bool at_memory_limit() const {
    return options.max_memory_bytes > 0 &&
           catalog.memory_bytes() >= options.max_memory_bytes;
  }

  Environment& environment;
  const DatabaseOptions options;
  const std::unique_ptr<Journal> journal;

  HistoryBudget history{
      options.max_memory_bytes == 0
          ? options.history_bytes
          : std::min(options.history_bytes, options.max_memory_bytes / 4),
      journal->shared()};
  Catalog catalog;
  // Guards the graphs' edges across steps. The applier is its one writer, from
  // when it takes an entry from the journal until that is wholly applied.
  GraphLock contents;
  uint64_t revision = 0;      // Of the last write that is wholly applied.
  bool half_applied = false;  // Whether the next write has been begun.
  // A local question is reading this revision, so no graph may change.
  bool searching = false;
  Writers writers;
  int format = 1;  // See SnapshotHead.

  absl::Status availability;  // OK unless loading, stopping or broken.
  absl::Status fault;         // Not OK once the journal cannot be used.
};

// Whether the pair belongs to this shard, for each pair that is no self-loop.
absl::Status CheckShard(Shard shard, const Edges& pairs);
// Whether this server has the whole graph, as a question needs.
absl::Status CheckUnsharded(Shard shard);
absl::Status CheckNeighborIndex(const StoredGraph& graph);

}  // namespace vane

#endif  // VANE_SERVER_DB_STATE_H_
