#include "server/journal/jetstream/link.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"
#include "server/journal/jetstream/snapshots.h"
#include "server/ops/log.h"

namespace vane {
namespace {

constexpr absl::Duration kConnectPatience = absl::Seconds(30);
// A new leader may not yet know all that the last one did.
constexpr absl::Duration kMismatchPatience = absl::Seconds(3);
constexpr absl::Duration kPoll = absl::Milliseconds(250);
constexpr absl::Duration kCutOffAfter = absl::Seconds(4);

}  // namespace

Link::Link(JetStreamOptions options, uint64_t server, Wake wake)
    : options_(std::move(options)),
      streams_(options_),
      server_(server),
      wake_(std::move(wake)),
      sender_(&sending_, streams_.log_subject, &stop_,
              [this](uint64_t ticket, absl::Status status) {
                deliveries_.PushNow(NoRoom{ticket, std::move(status)}, 0);
                wake_();
              }) {
  thread_ = std::thread([this] { Follow(); });
}

Link::~Link() {
  stop_.Notify();
  deliveries_.Close();
  outgoing().Close();
  steps_.Close();
  thread_.join();
}

Link::View Link::view() const {
  absl::MutexLock lock(&mutex_);
  View view = view_;
  const Sender::Trouble trouble = sender_.trouble();
  view.refusal = trouble.status;
  // As with a full disk, a full store still serves reads.
  const absl::Time since = absl::IsResourceExhausted(trouble.status)
                               ? in_touch_
                               : std::min(in_touch_, trouble.since);
  view.cut_off = SteadyNow() - since > kCutOffAfter;
  return view;
}

absl::Status Link::Connect() {
  for (Nats* nats : {&reading_, &sending_, &upkeep_})
    VANE_RETURN_IF_ERROR(nats->connection().status());
  VANE_ASSIGN_OR_RETURN(const StoreInfo store,
                        EnsureStreams(reading_, options_));
  {
    absl::MutexLock lock(&mutex_);
    view_.store = store;
    in_touch_ = SteadyNow();
  }
  Deliver(event::Opened{store.indexed});
  return absl::OkStatus();
}

void Link::Deliver(Delivery delivery, size_t bytes) {
  deliveries_.Push(std::move(delivery), bytes);
  wake_();
}

void Link::Follow() {
  const absl::Time deadline = SteadyNow() + kConnectPatience;
  absl::Time mismatch_deadline = absl::InfiniteFuture();
  absl::Status status = Connect();
  if (absl::IsUnavailable(status))
    LogWarning(absl::StrCat("waiting for the journal: ", status.message()));
  while ((absl::IsUnavailable(status) || absl::IsAborted(status)) &&
         SteadyNow() < std::min(deadline, mismatch_deadline) &&
         !stop_.WaitForNotificationWithTimeout(kPoll)) {
    status = Connect();
    mismatch_deadline =
        absl::IsAborted(status)
            ? std::min(mismatch_deadline, SteadyNow() + kMismatchPatience)
            : absl::InfiniteFuture();
  }
  if (!status.ok()) return Deliver(event::Broken{status});

  Follower follower(&reading_, &streams_, view().store.id, &stop_,
                    [this](Delivery delivery, size_t bytes) {
                      Deliver(std::move(delivery), bytes);
                    });
  Purger purger(&upkeep_, &streams_, options_.purge_delay, &stop_);
  std::thread threads[] = {std::thread([this] { sender_.Run(); }),
                           std::thread([&] { WriteSnapshots(purger); }),
                           std::thread([&] { purger.Run(); }),
                           std::thread([&] { Watch(follower); })};
  status = follower.Run();
  if (!status.ok()) Deliver(event::Broken{status});
  for (std::thread& thread : threads) thread.join();
}

void Link::WriteSnapshots(Purger& purger) {
  SnapshotWriter writer(&upkeep_, &streams_, server_, &stop_);
  while (!stop_.HasBeenNotified()) {
    std::optional<SnapshotStep> step = steps_.Pop(kPoll);
    if (!step) {
      writer.CleanUp();
      continue;
    }
    wake_();
    const absl::StatusOr<std::optional<uint64_t>> complete =
        writer.Take(*std::move(step));
    if (!complete.ok()) {
      // The loop may be holding deliveries back until this thread moves on.
      deliveries_.PushNow(event::SnapshotFailed{complete.status()}, 0);
      wake_();
    } else if (complete->has_value()) {
      purger.NoteSnapshot(**complete);
      absl::MutexLock lock(&mutex_);
      ++view_.snapshots;
    }
  }
}

void Link::Watch(const Follower& follower) {
  const std::string store_id = view().store.id;
  do {
    const absl::StatusOr<StreamInfo> log = reading_.Info(streams_.log);
    if (!log.ok()) continue;
    {
      absl::MutexLock lock(&mutex_);
      view_.last_position = log->last;
      if (log->has_quorum && !follower.stuck()) in_touch_ = SteadyNow();
    }
    sender_.TrustRefusals(log->current_nats || log->copies == 1);
    absl::Status safe = CheckSameStore(streams_, *log, store_id);
    safe.Update(CheckSettings(streams_.log, *log));
    const auto snapshots = reading_.Info(streams_.snapshots, true);
    if (snapshots.ok()) {
      safe.Update(CheckSettings(streams_.snapshots, *snapshots));
      NoteSnapshots(*snapshots);
    }
    if (snapshots.ok() || !safe.ok()) sender_.HoldUnless(safe);
  } while (!stop_.WaitForNotificationWithTimeout(kPoll));
}

void Link::NoteSnapshots(const StreamInfo& info) {
  uint64_t newest = newest_snapshot_.value_or(0);
  for (const StoredSnapshot& snapshot : SnapshotsIn(streams_, info)) {
    if (snapshot.server != server_)
      newest = std::max(newest, snapshot.position);
  }
  if (newest > newest_snapshot_.value_or(newest))
    deliveries_.PushNow(event::SnapshotElsewhere{}, 0);
  newest_snapshot_ = newest;
}

}  // namespace vane
