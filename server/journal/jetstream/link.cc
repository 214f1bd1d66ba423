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
constexpr absl::Duration kPoll = absl::Milliseconds(250);
constexpr absl::Duration kCutOffAfter = absl::Seconds(4);

}  // namespace

Link::Link(JetStreamOptions options, uint64_t server, Wake wake)
    : options_(std::move(options)),
      streams_(options_),
      server_(server),
      wake_(std::move(wake)) {
  thread_ = std::thread([this] { Follow(); });
}

Link::~Link() {
  stop_.Notify();
  deliveries_.Close();
  outgoing_.Close();
  steps_.Close();
  thread_.join();
}

Link::View Link::view() const {
  absl::MutexLock lock(&mutex_);
  View view = view_;
  view.cut_off = SteadyNow() - in_touch_ > kCutOffAfter;
  return view;
}

absl::Status Link::Connect() {
  for (std::unique_ptr<Nats>* nats : {&reading_, &sending_, &upkeep_}) {
    if (*nats != nullptr) continue;
    VANE_ASSIGN_OR_RETURN(*nats, Nats::Connect(options_));
  }
  payload_limit_ = sending_->payload_limit();
  VANE_ASSIGN_OR_RETURN(const bool indexed, EnsureStreams(*reading_, options_));
  Deliver(event::Opened{indexed});
  return absl::OkStatus();
}

void Link::Deliver(Delivery delivery, size_t bytes) {
  deliveries_.Push(std::move(delivery), bytes);
  wake_();
}

void Link::Follow() {
  const absl::Time deadline = SteadyNow() + kConnectPatience;
  absl::Status status = Connect();
  if (absl::IsUnavailable(status))
    LogWarning(absl::StrCat("waiting for the journal: ", status.message()));
  while (absl::IsUnavailable(status) && SteadyNow() < deadline &&
         !stop_.WaitForNotificationWithTimeout(kPoll))
    status = Connect();
  if (!status.ok()) return Deliver(event::Broken{status});
  {
    absl::MutexLock lock(&mutex_);
    in_touch_ = SteadyNow();
  }

  Follower follower(reading_.get(), &streams_, &stop_,
                    [this](Delivery delivery, size_t bytes) {
                      Deliver(std::move(delivery), bytes);
                    });
  Purger purger(upkeep_.get(), &streams_, options_.purge_delay, &stop_);
  std::thread threads[] = {std::thread([this] { Send(); }),
                           std::thread([&] { WriteSnapshots(purger); }),
                           std::thread([&] { purger.Run(); }),
                           std::thread([&] { Watch(follower); })};
  status = follower.Run();
  if (!status.ok()) Deliver(event::Broken{status});
  for (std::thread& thread : threads) thread.join();
}

void Link::Send() {
  while (!stop_.HasBeenNotified()) {
    // A message that fails is sent again when it does not come back.
    if (const auto next = outgoing_.Pop(kPoll))
      sending_->Send(streams_.log_subject, **next).IgnoreError();
    if (const std::optional<std::string> refusal = sending_->TakeRefusal()) {
      absl::MutexLock lock(&mutex_);
      view_.refusal = *refusal;
    }
  }
}

void Link::WriteSnapshots(Purger& purger) {
  SnapshotWriter writer(upkeep_.get(), &streams_, server_, &stop_);
  while (!stop_.HasBeenNotified()) {
    std::optional<SnapshotStep> step = steps_.Pop(kPoll);
    if (!step) continue;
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
  std::optional<uint64_t> newest_snapshot;
  do {
    const absl::StatusOr<StreamInfo> info = reading_->Info(streams_.log);
    if (!info.ok()) continue;
    {
      absl::MutexLock lock(&mutex_);
      view_.last_position = info->last;
      if (info->has_quorum && !follower.stuck()) in_touch_ = SteadyNow();
    }
    const auto stored = ListSnapshots(*reading_, streams_);
    if (!stored.ok()) continue;
    uint64_t newest = newest_snapshot.value_or(0);
    for (const StoredSnapshot& snapshot : *stored) {
      if (snapshot.server != server_)
        newest = std::max(newest, snapshot.position);
    }
    if (newest > newest_snapshot.value_or(newest))
      deliveries_.PushNow(event::SnapshotElsewhere{}, 0);
    newest_snapshot = newest;
  } while (!stop_.WaitForNotificationWithTimeout(kPoll));
}

}  // namespace vane
