#include "server/db/waiters.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/clock.h"
#include "proto/errors.h"
#include "server/limits.h"

namespace vane {

void Waiters::Add(Need need, absl::Duration patience, size_t bytes,
                  Resume resume) {
  if (waiters_.size() >= kMaxWaiters || bytes_ >= kMaxWaiterBytes)
    return resume(
        Error(v1::ERROR_REASON_BUSY, "too many reads are waiting; try again"));
  const absl::Time now = SteadyNow();
  // Ends just before the caller's deadline, so that it learns the cause.
  waiters_.push_back({need, now, now + std::min(patience - 2 * kTick, kMaxWait),
                      bytes, std::move(resume)});
  bytes_ += bytes;
}

template <typename Due, typename Outcome>
void Waiters::ResumeIf(Due due, Outcome outcome) {
  for (auto at = waiters_.begin(); at != waiters_.end();) {
    if (!due(*at)) {
      ++at;
      continue;
    }
    const Waiter waiter = std::move(*at);
    at = waiters_.erase(at);
    bytes_ -= waiter.bytes;
    waiter.resume(outcome(waiter));
  }
}

void Waiters::Release(uint64_t revision, bool settled) {
  ResumeIf(
      [&](const Waiter& waiter) {
        return waiter.need.revision <= revision &&
               (settled || !waiter.need.settled);
      },
      [](const Waiter& /*waiter*/) { return absl::OkStatus(); });
}

void Waiters::Expire(uint64_t revision) {
  const absl::Time now = SteadyNow();
  // Settling always ends, so it has no limit of its own.
  ResumeIf(
      [&](const Waiter& waiter) {
        return waiter.need.revision > revision && waiter.deadline <= now;
      },
      [&](const Waiter& waiter) {
        return Error(
            v1::ERROR_REASON_REVISION_NOT_REACHED,
            absl::StrCat("min_revision is ", waiter.need.revision,
                         ", and this server has only reached ", revision));
      });
}

void Waiters::FailAll(const absl::Status& status) {
  ResumeIf([](const Waiter& /*waiter*/) { return true; },
           [&](const Waiter& /*waiter*/) { return status; });
}

absl::Duration Waiters::SettleWait(uint64_t revision) const {
  for (const Waiter& waiter : waiters_) {
    if (waiter.need.settled && waiter.need.revision <= revision)
      return SteadyNow() - waiter.since;
  }
  return -absl::InfiniteDuration();
}

}  // namespace vane
