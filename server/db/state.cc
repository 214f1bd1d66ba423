#include "server/db/state.h"

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"

namespace vane {

void NoteChange(State& state, StoredGraph& graph, uint64_t revision) {
  graph.changed_at = revision;
  graph.last_write = state.environment.SteadyNow();
  graph.needs_settling = graph.needs_compaction = true;
  state.catalog.Recount(graph);
}

void RecordChanges(State& state, StoredGraph& graph, uint64_t revision,
                   const Edges& updates, WriteContext context,
                   const Effects& effects) {
  // A write that changes no edge may still leave a tombstone.
  if (graph.live->tombstones() != nullptr) state.catalog.Recount(graph);
  if (std::none_of(effects.outcomes.begin(), effects.outcomes.end(), Changed))
    return;
  NoteChange(state, graph, revision);
  if (graph.copy != nullptr) graph.copy->Follow(updates, context, effects);
  if (effects.further.empty())
    return state.history.Record(graph.history, revision, updates, effects);
  Edges events;
  Effects event_effects;
  ListEvents(updates, effects, &events, &event_effects);
  state.history.Record(graph.history, revision, events, event_effects);
}

absl::Status CheckShard(Shard shard, const Edges& pairs,
                        const GraphOptions& graph) {
  for (size_t i = 0; shard.count > 1 && i < pairs.size(); ++i) {
    const Vertex u = pairs.u[i];
    const Vertex v = pairs.v[i];
    const uint32_t owner = ShardOf(ShardKey(u), ShardKey(v), shard.count);
    if (owner == shard.index || (u == v && !graph.bipartite)) continue;
    return Error(Reason::kWrongShard,
                 absl::StrCat("the pair {", u.Text(), ", ", v.Text(),
                              "} at position ", i, " belongs to shard ", owner,
                              ", and this server is shard ", shard.Text()));
  }
  return absl::OkStatus();
}

absl::Status CheckUnsharded(Shard shard) {
  if (shard.count == 1) return absl::OkStatus();
  return Error(Reason::kWrongShard,
               "one shard cannot answer this question; ask all the shards "
               "through the CLI or the client library");
}

absl::Status CheckNotBipartite(const StoredGraph& graph) {
  if (!graph.options.bipartite) return absl::OkStatus();
  return Error(Reason::kBipartite,
               "in a bipartite graph no edge leads on from a target, so there "
               "are no paths or triangles to follow");
}

absl::Status CheckNeighborIndex(const StoredGraph& graph) {
  if (graph.options.neighbor_index) return absl::OkStatus();
  return Error(Reason::kNeighborIndexOff,
               graph.id == kDefaultGraphId
                   ? "this call needs a server started with --neighbor-index"
                   : "this call needs a graph created without "
                     "--no-neighbor-index");
}

bool AnyAwaitsExpiry(const Catalog& catalog) {
  return std::ranges::any_of(catalog.graphs(), [](const auto& entry) {
    return entry.second->awaits_expiry.has_value();
  });
}

}  // namespace vane
