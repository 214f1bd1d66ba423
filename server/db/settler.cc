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
  const std::optional<Waiters::Settling> wanted = waiters_.OldestSettling();
  if (!wanted || wanted->graph->id != held_) hold_.reset();
  if (!state_.availability.ok()) return Await(state_.schedule.loaded);
  if (wanted) {
    // A stream of writes could keep a graph from ever settling.
    if (!hold_ && budget.start() - wanted->since > kSettleBeforeHoldingWrites) {
      held_ = wanted->graph->id;
      hold_.emplace(&state_.schedule, wanted->graph->name, budget.start());
    }
    if (hold_) hold_->Check(budget.start());
    // Ranks are left to the write that has moved them.
    if (wanted->graph->live->engine().ranks_pending())
      return Await(state_.schedule.applied);
    while (!SettleSlice(*wanted->graph)) {
      if (budget.spent()) return kAtOnce;
    }
    waiters_.Release();
    return kAtOnce;
  }
  absl::Time next = Await(state_.schedule.settling_wanted);
  for (const auto& [id, graph] : state_.catalog.graphs()) {
    if (!graph->needs_settling || graph->live->engine().ranks_pending())
      continue;
    if (budget.start() - graph->last_write < kIdleBeforeSettling) {
      next = budget.start() + kIdleBeforeSettling;
    } else if (!SettleSlice(*graph) || budget.spent()) {
      // No one waits for this, so it takes only a slice from each turn.
      return kAtOnce;
    }
  }
  return next == kWhenWoken ? Await(state_.schedule.applied) : next;
}

}  // namespace vane
