#include "server/grpc/loop.h"

#include <algorithm>
#include <utility>

#include "core/base/clock.h"
#include "server/limits.h"

namespace vane {

namespace {

// One poll of the network reads one socket, and may yield no event. After a
// long turn several sockets may be waiting, so the next turn polls more often.
constexpr absl::Duration kTurnTimePerPoll = absl::Microseconds(80);
constexpr int64_t kMaxPollsPerTurn = 8;

// Puts a time of SteadyNow() on gRPC's clock. Most events leave that time as it
// was, so the last answer is kept.
class QueueDeadline {
 public:
  gpr_timespec At(absl::Time due, absl::Time now) {
    if (due <= now) return gpr_inf_past(GPR_CLOCK_MONOTONIC);
    if (due != std::exchange(due_, due))
      deadline_ =
          gpr_time_add(gpr_now(GPR_CLOCK_MONOTONIC),
                       gpr_time_from_nanos(absl::ToInt64Nanoseconds(due - now),
                                           GPR_TIMESPAN));
    return deadline_;
  }

 private:
  absl::Time due_ = absl::InfinitePast();
  gpr_timespec deadline_ = {};
};

}  // namespace

void Loop::Run(Tasks& tasks) {
  absl::Time now = SteadyNow();
  absl::Time next_tick = now;
  absl::Duration turn;
  QueueDeadline deadline;
  int64_t polls = 1;
  for (int events = 0; !tasks.Finished();) {
    const absl::Time due = woken_ ? now : std::min(tasks.NextTurn(), next_tick);
    const bool busy = due <= now;
    if (!busy) {
      turn = absl::ZeroDuration();
      events = 0;
    }
    void* tag = nullptr;
    bool ok = false;
    const bool got = queue_->AsyncNext(&tag, &ok, deadline.At(due, now)) ==
                     grpc::CompletionQueue::GOT_EVENT;
    const absl::Time start = SteadyNow();
    if (got) static_cast<Tag*>(tag)->Complete(ok);
    const bool tick = start >= next_tick;
    if (tick) {
      next_tick = start + kTick;
      tasks.Tick();
    }
    const bool last =
        tick || (got ? ++events == kEventsPerTurn : !busy || --polls <= 0);
    if (last) {
      woken_ = false;
      tasks.EndTurn();
    }
    now = SteadyNow();
    turn += now - start;
    longest_turn_ = std::max(longest_turn_, turn);
    if (last) {
      polls = std::min(turn / kTurnTimePerPoll, kMaxPollsPerTurn);
      turn = absl::ZeroDuration();
      events = 0;
    }
  }
}

void Loop::Wake() {
  if (!alarm_set_.exchange(true))
    alarm_.Set(queue_.get(), gpr_inf_past(GPR_CLOCK_MONOTONIC), for_cpp_api());
}

void Loop::Complete(bool /*ok*/) {
  woken_ = true;
  alarm_set_.exchange(false);
}

void Loop::Close() {
  queue_->Shutdown();
  void* tag = nullptr;
  bool ok = false;
  while (queue_->Next(&tag, &ok)) {
  }
}

}  // namespace vane
