#include "server/db/compactor.h"

#include <malloc.h>

#include <utility>

#include "core/graph/pages.h"

namespace vane {
namespace {

constexpr absl::Duration kCompactionPoll = absl::Milliseconds(100);
constexpr absl::Duration kQuietBeforeTidying = absl::Seconds(1);

}  // namespace

Compactor::Compactor(State* state)
    : state_(*state), worker_(state->environment.StartWorker([this] {
        bool freed_a_graph = false;
        while (const auto graphs = garbage_.Pop()) freed_a_graph = true;
        if (freed_a_graph) ReleaseSparePieces();
        malloc_trim(0);
        return kWhenWoken;
      })) {}

absl::Time Compactor::Step(const Budget& budget) {
  if (auto graphs = state_.catalog.TakeGarbage(); !graphs.empty()) {
    garbage_.PushNow(std::move(graphs), 0);
    worker_->Wake();
    absl::erase_if(seen_, [this](const auto& entry) {
      return state_.catalog.Find(entry.first) == nullptr;
    });
  }
  if (!state_.availability.ok()) return budget.start() + kCompactionPoll;
  // A copy begins and takes over at a whole revision.
  if (state_.half_applied || state_.searching) return kAtOnce;
  for (const auto& [id, graph] : state_.catalog.graphs()) {
    if (graph->needs_compaction && !Compact(*graph, budget)) return kAtOnce;
  }
  if (std::exchange(freed_, false)) worker_->Wake();
  return budget.start() + kCompactionPoll;
}

bool Compactor::Compact(StoredGraph& graph, const Budget& budget) {
  if (graph.copy != nullptr) return ContinueCopy(graph, budget);
  LiveGraph& live = *graph.live;
  Seen& seen = seen_[graph.id];
  // While a graph is draining, a copy would soon be too large again.
  const bool draining = live.edges() < seen.edges - seen.edges / 100;
  seen.edges = live.edges();
  const uint64_t limit = state_.options.max_memory_bytes;
  // Writes that are admitted may pass the limit a little, and so may a copy.
  const bool copy_fits =
      limit == 0 ||
      state_.catalog.memory_bytes() + live.bytes_in_use() <= limit + limit / 8;
  if (!draining && copy_fits && live.wants_copy()) {
    graph.copy = std::make_unique<GraphCopy>(graph.live);
    return false;
  }

  // At the memory limit, what deletes have freed must count at once.
  const bool urgent = state_.at_memory_limit() &&
                      live.engine().deletes() != seen.deletes_when_tidied;
  if (budget.start() - seen.tidied < kQuietBeforeTidying ||
      (!urgent && budget.start() - graph.last_write < kQuietBeforeTidying))
    return true;
  while (!urgent && live.PrepareForReads()) {
    if (budget.spent()) return false;
  }
  // An open scan keeps the engine from shrinking, so try again after it.
  graph.needs_compaction = !live.Tidy() || live.wants_copy();
  if (!graph.needs_compaction)
    seen.deletes_when_tidied = live.engine().deletes();
  seen.tidied = state_.environment.SteadyNow();
  state_.catalog.Recount(graph);
  freed_ = true;
  return !budget.spent();
}

bool Compactor::ContinueCopy(StoredGraph& graph, const Budget& budget) {
  const DatabaseLimits& limits = state_.options.limits;
  std::shared_ptr<LiveGraph> copy;
  while ((copy = graph.copy->Step(limits.pairs_per_slice)) == nullptr) {
    // Writes that outrun the copy would pile up without limit.
    if (graph.copy->backlog() > limits.pending_pause) break;
    if (budget.spent()) return false;
  }
  graph.copy.reset();
  if (copy == nullptr) return true;
  state_.catalog.Replace(graph, std::move(copy));
  graph.needs_settling = true;
  return true;
}

}  // namespace vane
