#include "server/db/settler.h"

namespace vane {

bool Settler::Settle(StoredGraph& graph, const Budget& budget) {
  while (!graph.live->settled()) {
    graph.live->Work(kWorkPerSlice);
    if (budget.spent()) return false;
  }
  graph.needs_settling = false;
  state_.catalog.Recount(graph);
  return true;
}

absl::Time Settler::Step(const Budget& budget) {
  if (!state_.availability.ok()) return kWhenWoken;
  if (const auto wanted = waiters_.OldestSettling()) {
    if (Settle(*wanted->graph, budget)) waiters_.Release();
    return kAtOnce;
  }
  absl::Time next = kWhenWoken;
  for (const auto& [id, graph] : state_.catalog.graphs()) {
    if (!graph->needs_settling) continue;
    if (budget.start() - graph->last_write < kIdleBeforeSettling) {
      next = budget.start() + kIdleBeforeSettling;
    } else if (!Settle(*graph, budget)) {
      return kAtOnce;
    }
  }
  return next;
}

}  // namespace vane
