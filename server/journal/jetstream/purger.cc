#include "server/journal/jetstream/purger.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"
#include "server/journal/jetstream/snapshots.h"
#include "server/ops/log.h"

namespace vane {
namespace {

// Deletes share the stream's queue with writes, which wait behind this many.
constexpr uint64_t kDeletesInFlight = 256;
constexpr absl::Duration kPurgePoll = absl::Milliseconds(100);
constexpr absl::Duration kPurgeRetry = absl::Seconds(2);

}  // namespace

void Purger::NoteSnapshot(uint64_t position) {
  orders_.PushNow({position, SteadyNow() + delay_}, 0);
}

void Purger::Run() {
  std::optional<Order> next;
  uint64_t position = 0;  // The furthest that is due and not yet done.
  bool failing = false;
  while (!stop_.WaitForNotificationWithTimeout(failing ? kPurgeRetry
                                                       : kPurgePoll)) {
    if (!next) next = orders_.Pop();
    for (; next && next->due <= SteadyNow(); next = orders_.Pop())
      position = next->position;
    if (position == 0) continue;
    const absl::Status status = Purge(position);
    if (stop_.HasBeenNotified()) break;
    const bool was_failing =
        std::exchange(failing, !status.ok() && !absl::IsDataLoss(status));
    if (!failing) position = 0;
    if (absl::IsDataLoss(status)) {
      LogWarning(absl::StrCat("the log is kept until the next snapshot: ",
                              status.message()));
    } else if (failing && !was_failing) {
      LogWarning(absl::StrCat("a purge failed and will be tried again: ",
                              status.message()));
    }
  }
}

absl::Status Purger::Purge(uint64_t position) {
  // NATS may have lost the snapshot during the delay.
  VANE_ASSIGN_OR_RETURN(const auto stored, ListSnapshots(nats_, streams_));
  absl::StatusOr<uint64_t> first_message = absl::DataLossError(
      absl::StrCat("the snapshot at message ", position, " is gone"));
  bool overtaken = false;
  for (const StoredSnapshot& snapshot : stored) {
    if (!snapshot.manifest) continue;
    overtaken |= snapshot.position > position;
    if (snapshot.position == position && !first_message.ok())
      first_message = ReadSnapshot(nats_, streams_, snapshot, stop_);
  }
  // The writer of a newer one purges further, and may have done so already.
  if (overtaken && absl::IsDataLoss(first_message.status()))
    return absl::OkStatus();
  VANE_RETURN_IF_ERROR(first_message.status());
  VANE_RETURN_IF_ERROR(PurgeLog(position));
  return PurgeSnapshots(position, *first_message);
}

// The message at `position` stays, so that the log always shows where it ends.
absl::Status Purger::PurgeLog(uint64_t position) {
  for (uint64_t before = 0; !stop_.HasBeenNotified();) {
    VANE_ASSIGN_OR_RETURN(const StreamInfo info, nats_.Info(streams_.log));
    const uint64_t end = std::min(position, info.last);
    if (info.first >= end) break;
    if (!info.denies_purge) return nats_.Purge(streams_.log, end);
    if (std::exchange(before, info.first) == info.first)
      return absl::UnavailableError(
          absl::StrCat("NATS has not deleted message ", info.first));
    VANE_RETURN_IF_ERROR(
        nats_.Delete(streams_.log, info.first,
                     std::min(kDeletesInFlight, end - info.first)));
  }
  return absl::OkStatus();
}

// Where two snapshots were written at once, the rest of the older waits for the
// next purge. Subjects come from the leader's copy, which may be wrong, so they
// alone do not protect the snapshot that starts at `first_message`.
absl::Status Purger::PurgeSnapshots(uint64_t position, uint64_t first_message) {
  VANE_ASSIGN_OR_RETURN(const StreamInfo info,
                        nats_.Info(streams_.snapshots, true));
  const auto bodies_to_keep = std::ranges::count_if(
      SnapshotsIn(streams_, info), [&](const StoredSnapshot& snapshot) {
        return !snapshot.manifest && snapshot.position >= position;
      });
  if (!info.denies_purge && bodies_to_keep == 1)
    return nats_.Purge(streams_.snapshots, first_message);
  for (uint64_t message = info.first;
       message < first_message && !stop_.HasBeenNotified(); ++message) {
    const auto stored = nats_.Get(streams_.snapshots, message);
    if (absl::IsNotFound(stored.status())) continue;
    VANE_RETURN_IF_ERROR(stored.status());
    const auto snapshot = ParseSnapshotSubject(streams_, stored->subject);
    if (snapshot && snapshot->position >= position) break;
    VANE_RETURN_IF_ERROR(nats_.Delete(streams_.snapshots, message, 1));
  }
  return absl::OkStatus();
}

}  // namespace vane
