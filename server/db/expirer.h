#ifndef VANE_SERVER_DB_EXPIRER_H_
#define VANE_SERVER_DB_EXPIRER_H_

#include "server/db/scheduler.h"
#include "server/db/state.h"
#include "server/db/waiters.h"
#include "server/db/write_queue.h"

namespace vane {

// Removes edges whose deadline has passed, by writing to the journal as a
// client would. Each write gives the time, and takes the edges that have
// expired by then. So replicas agree at every revision, whatever their clocks
// say, and it does no harm if two of them write at once.
//
// A journal in format 2 has no entry for that. There a write names a slice of
// the edges as well.
class Expirer final : public Task {
 public:
  Expirer(State* state, WriteQueue* writes, Waiters* waiters)
      : state_(*state), writes_(*writes), waiters_(*waiters) {}

  absl::Time Step(const Budget& budget) override;

 private:
  void Expire(const std::shared_ptr<StoredGraph>& graph, Micros now);

  State& state_;
  WriteQueue& writes_;
  Waiters& waiters_;
  absl::Time not_before_ = absl::InfinitePast();  // After a failure.
};

}  // namespace vane

#endif  // VANE_SERVER_DB_EXPIRER_H_
