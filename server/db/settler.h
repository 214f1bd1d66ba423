#ifndef VANE_SERVER_DB_SETTLER_H_
#define VANE_SERVER_DB_SETTLER_H_

#include <optional>

#include "server/db/graph_hold.h"
#include "server/db/scheduler.h"
#include "server/db/state.h"
#include "server/db/waiters.h"

namespace vane {

// Does the algorithms' deferred work, such as lowering the maximum out-degree:
// for a read that waits for it, and on any graph whose writes have paused.
class Settler final : public Task {
 public:
  Settler(State* state, Waiters* waiters)
      : state_(*state), waiters_(*waiters) {}

  absl::Time Step(const Budget& budget) override;
  // Ends its hold on a graph, if it has one.
  void LetGo() { hold_.reset(); }

 private:
  // Returns whether the graph has settled.
  bool SettleSlice(StoredGraph& graph);

  State& state_;
  Waiters& waiters_;
  // On the graph that a read has long waited for, which has this id.
  std::optional<GraphHold> hold_;
  GraphId held_ = kDefaultGraphId;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_SETTLER_H_
