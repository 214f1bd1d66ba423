#include "server/grpc/anonymous_calls.h"

#include <algorithm>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "core/base/clock.h"
#include "core/base/reason.h"
#include "server/grpc/call.h"
#include "server/limits.h"

namespace vane {

void AnonymousCalls::AddPending(Call* call) {
  if (pending_.size() >= kMaxAnonymousCalls)
    pending_.extract(pending_.begin()).mapped().call->Cancel();
  std::string peer = call->peer();
  const uint64_t bytes = bytes_received_ ? bytes_received_(peer) : 0;
  pending_[call->id()] = {call, SteadyNow(), std::move(peer), bytes};
  ScheduleCheck();
}

void AnonymousCalls::MakeStream(Call* call) {
  pending_.erase(call->id());
  if (streams_.size() >= max_streams_) {
    Call* oldest = streams_.extract(streams_.begin()).mapped();
    oldest->Stop(
        Error(Reason::kTooManyStreams,
              absl::StrCat("the server has --max-streams (", max_streams_,
                           ") health watches, and ended the oldest")));
    // Its client may never read that status.
    AddPending(oldest);
  }
  streams_[call->id()] = call;
}

void AnonymousCalls::Remove(const Call* call) {
  pending_.erase(call->id());
  streams_.erase(call->id());
}

void AnonymousCalls::Tick(absl::Time now) {
  for (const auto& [id, pending] : pending_) {
    if (now - pending.since > kAnonymousCallTime)
      pending.call->Stop(Error(
          Reason::kRequestStalled,
          absl::StrCat("a call without a token must send its request and close "
                       "its side within ",
                       absl::FormatDuration(kAnonymousCallTime))));
  }
}

void AnonymousCalls::ScheduleCheck() {
  if (alarm_set_ || pending_.empty() || !bytes_received_) return;
  alarm_set_ = true;
  alarm_.Set(loop_->queue(),
             absl::ToChronoTime(absl::Now() + kAnonymousCheckInterval),
             check_.for_cpp_api());
}

void AnonymousCalls::CheckBytes(bool /*ok*/) {
  alarm_set_ = false;
  absl::flat_hash_set<absl::string_view> counted;
  uint64_t total = 0;
  std::pair<uint64_t, absl::string_view> largest;
  for (const auto& [id, pending] : pending_) {
    // A connection is counted once, from the start of its oldest call.
    if (!counted.insert(pending.peer).second) continue;
    const uint64_t now = bytes_received_(pending.peer);
    const uint64_t bytes = now - std::min(now, pending.bytes_at_start);
    total += bytes;
    largest = std::max(largest, {bytes, pending.peer});
  }
  for (const auto& [id, pending] : pending_) {
    if (total > kAnonymousBytes && pending.peer == largest.second)
      pending.call->Stop(
          Error(Reason::kRequestStalled,
                "too much data arrived for a call without a token"));
  }
  ScheduleCheck();
}

}  // namespace vane
