#include "server/db/settler.h"

namespace vane {

bool Settler::SettleSlice(StoredGraph& graph) {
  if (!graph.live->settled()) {
    graph.live->Work(kWorkPerSlice);
    if (!graph.live->settled()) return false;
  }
  graph.needs_settling = false;
  state_.catalog.Recount(graph);
  return true;
}

absl::Time Settler::Step(const Budget& budget) {
  if (!state_.availability.ok()) return kWhenWoken;
  if (const auto wanted = waiters_.OldestSettling()) {
    while (!SettleSlice(*wanted->graph)) {
      if (budget.spent()) return kAtOnce;
    }
    waiters_.Release();
    return kAtOnce;
  }
  absl::Time next = kWhenWoken;
  for (const auto& [id, graph] : state_.catalog.graphs()) {
    if (!graph->needs_settling) continue;
    if (budget.start() - graph->last_write < kIdleBeforeSettling) {
      next = budget.start() + kIdleBeforeSettling;
    } else if (!SettleSlice(*graph) || budget.spent()) {
      // No one waits for this, so it takes only a slice from each turn.
      return kAtOnce;
    }
  }
  return next;
}

}  // namespace vane
