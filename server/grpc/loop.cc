#include "server/grpc/loop.h"

#include <algorithm>

#include "core/base/clock.h"
#include "server/limits.h"

namespace vane {

namespace {

constexpr absl::Duration kTurnTimePerLook = absl::Microseconds(80);
constexpr int64_t kMostLooks = 8;

}  // namespace

void Loop::Run(Tasks& tasks) {
  const gpr_timespec at_once = gpr_inf_past(GPR_CLOCK_MONOTONIC);
  gpr_timespec tick_deadline = at_once;
  absl::Time next_tick = SteadyNow();
  absl::Duration turn;
  int looks = 1;
  for (int events = 0; !tasks.Finished();) {
    const bool busy = woken_ || tasks.Busy();
    if (!busy) {
      turn = absl::ZeroDuration();
      events = 0;
    }
    void* tag = nullptr;
    bool ok = false;
    const bool got =
        queue_->AsyncNext(&tag, &ok, busy ? at_once : tick_deadline) ==
        grpc::CompletionQueue::GOT_EVENT;
    const absl::Time start = SteadyNow();
    if (got) static_cast<Tag*>(tag)->Complete(ok);
    const bool tick = start >= next_tick;
    if (tick) {
      next_tick = start + kTick;
      tick_deadline = gpr_time_add(
          gpr_now(GPR_CLOCK_MONOTONIC),
          gpr_time_from_micros(absl::ToInt64Microseconds(kTick), GPR_TIMESPAN));
      tasks.Tick();
    }
    const bool last =
        tick || (got ? ++events == kEventsPerTurn : !busy || --looks <= 0);
    if (last) {
      woken_ = false;
      tasks.EndTurn();
    }
    turn += SteadyNow() - start;
    longest_turn_ = std::max(longest_turn_, turn);
    if (last) {
      // One look at the network reads one socket, and may yield no event. After
      // a long turn, several sockets may be waiting.
      looks = static_cast<int>(
          std::min<int64_t>(turn / kTurnTimePerLook, kMostLooks));
      turn = absl::ZeroDuration();
      events = 0;
    }
  }
}

void Loop::Wake() {
  if (!alarm_set_.exchange(true))
    alarm_.Set(queue_.get(), gpr_inf_past(GPR_CLOCK_MONOTONIC),
               static_cast<Tag*>(this));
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
