#include "server/journal/jetstream/follower.h"

#include <algorithm>
#include <set>

#include "absl/strings/str_cat.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"
#include "server/journal/codec.h"
#include "server/ops/log.h"

namespace vane {
namespace {

constexpr absl::Duration kRetryPause = absl::Milliseconds(200);
constexpr absl::Duration kGapPause = absl::Seconds(2);
constexpr absl::Duration kStuckAfter = absl::Seconds(5);
constexpr absl::Duration kLogAgainAfter = absl::Seconds(30);
constexpr absl::Duration kCheckSilenceEvery = absl::Seconds(1);

}  // namespace

absl::Status Follower::Run() {
  last_success_ = SteadyNow();
  absl::Duration pause;
  do {
    pause = kRetryPause;
    absl::Status status = Follow();
    if (absl::IsDataLoss(status)) return status;
    if (absl::IsOutOfRange(status)) {
      gap_since_ = std::min(gap_since_, SteadyNow());
      if (SteadyNow() - gap_since_ > kStuckAfter) {
        // A replica that has served keeps its copy readable.
        if (!ever_loaded_) return status;
        pause = kGapPause;
      }
    }
    if (!status.ok()) NoteFailure(status);
  } while (!stop_.WaitForNotificationWithTimeout(pause));
  return absl::OkStatus();
}

absl::Status Follower::Follow() {
  VANE_ASSIGN_OR_RETURN(const StreamInfo info, nats_.Info(streams_.log));
  if (!info.has_quorum)
    return absl::UnavailableError("the stream has no quorum");
  VANE_RETURN_IF_ERROR(CheckSameStore(streams_, info, store_id_));
  if (info.last < position_)
    return absl::UnavailableError(absl::StrCat(
        "the stream ends at ", info.last, ", but ", position_, " was applied"));
  absl::Status gap;
  // A purge that was cut short can leave holes after the first message.
  if (needs_snapshot_ || info.first > position_ + 1 ||
      (info.last > position_ &&
       absl::IsNotFound(nats_.Get(streams_.log, position_ + 1).status())))
    gap = LoadNewestSnapshot();
  // It may be only the leader's copy that lacks the message.
  if (!gap.ok() && (needs_snapshot_ || !absl::IsOutOfRange(gap))) return gap;
  if (!loaded_ && !target_) target_ = info.last;
  NoteIfLoaded();

  // A stream that denies purges may date from an old NATS, and an upgrade does
  // not repair the copies that that one left wrong.
  const int copies = info.current_nats && !info.denies_purge ? 1 : info.copies;
  VANE_ASSIGN_OR_RETURN(CheckedTail tail,
                        CheckedTail::Open(nats_, streams_.log, copies,
                                          {position_, stamp_}, stop_));
  const uint64_t before = position_;
  absl::Status status = Read(tail);
  return !gap.ok() && position_ == before && absl::IsUnavailable(status)
             ? gap
             : status;
}

absl::Status Follower::Read(CheckedTail& tail) {
  // A consumer sends heartbeats even if its node's copy has stopped growing, or
  // has lost the next message. So silence is checked against the leader's copy.
  bool differed = false;
  absl::Time silent_since = SteadyNow();
  while (!stop_.HasBeenNotified()) {
    VANE_ASSIGN_OR_RETURN(const auto message, tail.Next());
    if (message) {
      VANE_RETURN_IF_ERROR(Take(*message));
      silent_since = SteadyNow();
      differed = false;
      continue;
    }
    if (SteadyNow() - silent_since < kCheckSilenceEvery) continue;
    const absl::StatusOr<StreamInfo> info = nats_.Info(streams_.log);
    silent_since = SteadyNow();
    if (absl::IsNotFound(info.status())) return info.status();
    if (!info.ok()) continue;
    VANE_RETURN_IF_ERROR(CheckSameStore(streams_, *info, store_id_));
    if (info->last == position_) {
      NoteSuccess();
    } else if (differed) {
      return absl::UnavailableError(
          absl::StrCat("nothing came after message ", position_,
                       ", but the stream ends at ", info->last));
    }
    differed = info->last != position_;
  }
  return absl::OkStatus();
}

absl::Status Follower::Take(const Tail::Message& message) {
  if (message.position != position_ + 1)
    return absl::UnavailableError(absl::StrCat(
        "message ", position_ + 1, " of ", streams_.log, " is missing"));
  std::optional<Part> part = Part::Decode(message.bytes);
  if (!part)
    return absl::DataLossError(
        absl::StrCat("message ", message.position, " of ", streams_.log,
                     " is damaged, or from a newer server"));
  position_ = message.position;
  stamp_ = message.stamp;
  deliver_(LogMessage{position_, *std::move(part)},
           message.bytes.size() + sizeof(Delivery));
  NoteSuccess();
  NoteIfLoaded();
  return absl::OkStatus();
}

// OUT_OF_RANGE if no whole snapshot reaches past the position.
absl::Status Follower::LoadNewestSnapshot() {
  std::string problem = "no snapshot covers it";
  // Lists them again each time, since a newer one may have purged the last.
  for (std::set<std::string> tried;;) {
    VANE_ASSIGN_OR_RETURN(const auto stored, ListSnapshots(nats_, streams_));
    const StoredSnapshot* best = nullptr;
    for (const StoredSnapshot& snapshot : stored) {
      if (snapshot.manifest && tried.count(snapshot.subject) == 0 &&
          snapshot.position > (best == nullptr ? position_ : best->position))
        best = &snapshot;
    }
    if (best == nullptr) {
      return absl::OutOfRangeError(absl::StrCat("there is a gap in ",
                                                streams_.log, " after message ",
                                                position_, ", and ", problem));
    }
    absl::Status status = Load(*best);
    if (!absl::IsDataLoss(status)) return status;
    problem = std::string(status.message());
    tried.insert(best->subject);
  }
}

absl::Status Follower::Load(const StoredSnapshot& snapshot) {
  // A graph that is being served is not given up for a damaged snapshot.
  if (loaded_)
    VANE_RETURN_IF_ERROR(
        ReadSnapshot(nats_, streams_, snapshot, stop_).status());
  LogInfo(absl::StrCat("loading the snapshot at message ", snapshot.position));
  int format = 0;  // Known once the header is read.
  const auto take = [&](absl::string_view record) {
    if (format == 0) {
      VANE_ASSIGN_OR_RETURN(SnapshotHeader header,
                            DecodeSnapshotHeader(record));
      format = header.head.format;
      // From here the old graphs are gone, and only a whole snapshot replaces
      // them.
      needs_snapshot_ = true;
      loaded_ = false;
      deliver_(SnapshotStart{snapshot.position, std::move(header)},
               record.size());
      return absl::OkStatus();
    }
    std::optional<Section> section = DecodeSection(record, format);
    if (!section) return absl::DataLossError("a snapshot chunk cannot be read");
    JournalEvent event = event::Restored{*std::move(section)};
    const size_t bytes = BytesOf(event);
    deliver_(std::move(event), bytes);
    return absl::OkStatus();
  };
  VANE_RETURN_IF_ERROR(
      ReadSnapshot(nats_, streams_, snapshot, stop_, take).status());
  needs_snapshot_ = false;
  position_ = snapshot.position;
  stamp_.reset();
  NoteSuccess();
  return absl::OkStatus();
}

void Follower::NoteFailure(const absl::Status& status) {
  if (SteadyNow() - last_success_ < kStuckAfter) return;
  // The first reason is often just a timeout, and the lasting one comes later.
  if (stuck_.exchange(true) && SteadyNow() - logged_ < kLogAgainAfter) return;
  logged_ = SteadyNow();
  LogError(absl::StrCat("cannot follow the journal: ", status.message()));
}

void Follower::NoteSuccess() {
  last_success_ = SteadyNow();
  gap_since_ = absl::InfiniteFuture();
  if (stuck_.exchange(false)) LogInfo("following the journal again");
}

void Follower::NoteIfLoaded() {
  if (!target_ || position_ < *target_) return;
  target_.reset();
  loaded_ = ever_loaded_ = true;
  deliver_(event::Loaded{}, 0);
}

}  // namespace vane
