#include "server/journal/jetstream/snapshots.h"

#include <algorithm>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"
#include "server/journal/bytes.h"
#include "server/journal/codec.h"

namespace vane {
namespace {

constexpr absl::string_view kBody = "body";
constexpr absl::string_view kManifest = "manifest";
// Long enough to outlast an election.
constexpr absl::Duration kStorePatience = absl::Seconds(15);
constexpr absl::Duration kFirstPauseWhenFull = absl::Seconds(4);
constexpr absl::Duration kLongestPauseWhenFull = absl::Minutes(1);

std::string EncodeSnapshotHeader(const SnapshotBegin& begin) {
  std::string record;
  PutVarint(&record, begin.head.format);
  PutVarint(&record, begin.head.revision);
  PutString(&record, begin.head.algorithm);
  PutString(&record,
            begin.journal_state + begin.head.writers.Encode(begin.head.format));
  return record;
}

}  // namespace

absl::StatusOr<SnapshotHeader> DecodeSnapshotHeader(absl::string_view record) {
  ByteReader in(record);
  const uint64_t format = in.Varint();
  SnapshotHead head = {.revision = in.Varint(),
                       .algorithm = std::string(in.String()),
                       .format = static_cast<int>(format)};
  ByteReader state(in.String());
  std::optional<Sequencer> sequencer = Sequencer::Decode(state, head.format);
  std::optional<Writers> writers = Writers::Decode(state.rest(), head.format);
  if (format < 1 || format > kFormatVersion || !in.done() || !sequencer ||
      !writers)
    return absl::DataLossError("a snapshot is damaged, or from a newer server");
  head.writers = *std::move(writers);
  return SnapshotHeader{std::move(head), *std::move(sequencer)};
}

std::optional<StoredSnapshot> ParseSnapshotSubject(const Streams& streams,
                                                   const std::string& subject) {
  const std::vector<absl::string_view> words =
      absl::StrSplit(absl::StripPrefix(subject, streams.snapshot_prefix), '.');
  StoredSnapshot snapshot = {subject, 0, 0, words.back() == kManifest};
  if (words.size() != 3 || !absl::SimpleAtoi(words[0], &snapshot.position) ||
      !absl::SimpleAtoi(words[1], &snapshot.server))
    return std::nullopt;
  return snapshot;
}

std::vector<StoredSnapshot> SnapshotsIn(const Streams& streams,
                                        const StreamInfo& info) {
  std::vector<StoredSnapshot> stored;
  for (const std::string& subject : info.subjects) {
    if (auto snapshot = ParseSnapshotSubject(streams, subject))
      stored.push_back(*std::move(snapshot));
  }
  return stored;
}

absl::StatusOr<std::vector<StoredSnapshot>> ListSnapshots(
    Nats& nats, const Streams& streams) {
  VANE_ASSIGN_OR_RETURN(const StreamInfo info,
                        nats.Info(streams.snapshots, true));
  return SnapshotsIn(streams, info);
}

absl::StatusOr<uint64_t> ReadSnapshot(
    Nats& nats, const Streams& streams, const StoredSnapshot& manifest,
    const absl::Notification& stop,
    const std::function<absl::Status(absl::string_view)>& visit) {
  const auto damaged = [&] {
    return absl::DataLossError(absl::StrCat("the snapshot ", manifest.subject,
                                            " is damaged or incomplete"));
  };
  // NATS also says "not found" of a message that fails its own checksum.
  const auto append = [&](const absl::StatusOr<Nats::Stored>& piece,
                          std::string* out) {
    if (piece.ok()) *out += piece->bytes;
    return absl::IsNotFound(piece.status()) ? damaged() : piece.status();
  };
  std::string sealed;
  VANE_RETURN_IF_ERROR(
      append(nats.GetLast(streams.snapshots, manifest.subject), &sealed));
  ByteReader list = ByteReader::Unseal(sealed, manifest.position);
  while (list.ok() && ByteReader(list).Varint() == 0) {
    std::string longer;
    for (uint64_t message = list.Varint(); !list.rest().empty();) {
      message += list.Varint();
      VANE_RETURN_IF_ERROR(
          append(nats.Get(streams.snapshots, message), &longer));
    }
    // Growing at each level, a manifest cannot name itself.
    if (longer.size() <= sealed.size()) return damaged();
    sealed = std::move(longer);
    list = ByteReader::Unseal(sealed, manifest.position);
  }
  const uint64_t first = ByteReader(list).Varint();
  std::string unread;
  uint64_t records = 0;
  for (uint64_t message = 0; !list.rest().empty();) {
    message += list.Varint();
    VANE_RETURN_IF_ERROR(append(nats.Get(streams.snapshots, message), &unread));
    while (true) {
      ByteReader in(unread);
      const absl::string_view record = in.String();
      if (!in.ok()) break;
      const ByteReader body = ByteReader::Unseal(record, records++);
      if (!body.ok()) return damaged();
      if (stop.HasBeenNotified()) return absl::CancelledError();
      if (visit) VANE_RETURN_IF_ERROR(visit(body.rest()));
      unread.erase(0, unread.size() - in.rest().size());
    }
  }
  if (!list.ok() || !unread.empty() || records == 0) return damaged();
  return first;
}

absl::StatusOr<std::optional<uint64_t>> SnapshotWriter::Take(
    SnapshotStep step) {
  const auto* begin = std::get_if<SnapshotBegin>(&step);
  if (begin == nullptr && !writing_) return std::nullopt;
  if (begin != nullptr && SteadyNow() < full_until_) return full_;
  const bool last = std::holds_alternative<SnapshotEnd>(step);
  const absl::Status status =
      begin != nullptr ? Begin(*begin) : Write(std::move(step));
  writing_ = status.ok() && !last;
  if (absl::IsResourceExhausted(status)) {
    full_ = status;
    full_pause_ =
        std::clamp(2 * full_pause_, kFirstPauseWhenFull, kLongestPauseWhenFull);
    full_until_ = SteadyNow() + full_pause_;
  }
  CleanUp();
  VANE_RETURN_IF_ERROR(status);
  if (!last) return std::nullopt;
  full_pause_ = absl::ZeroDuration();
  return position_;
}

void SnapshotWriter::CleanUp() {
  while (!writing_ && !unfinished_.empty() && !stop_.HasBeenNotified() &&
         nats_.Delete(streams_.snapshots, unfinished_.back(), 1).ok())
    unfinished_.pop_back();
}

absl::Status SnapshotWriter::Begin(const SnapshotBegin& begin) {
  writing_ = false;
  CleanUp();
  position_ = begin.position;
  format_ = begin.head.format;
  records_ = last_message_ = 0;
  unsent_.clear();
  manifest_.clear();
  return Put(EncodeSnapshotHeader(begin));
}

absl::Status SnapshotWriter::Write(SnapshotStep step) {
  if (auto* section = std::get_if<Section>(&step)) {
    if (format_ == 1 && std::holds_alternative<GraphSection>(*section))
      return absl::OkStatus();
    return Put(EncodeSection(std::move(*section), format_));
  }
  VANE_RETURN_IF_ERROR(StorePieces(&unsent_, true));
  return StoreManifest();
}

std::string SnapshotWriter::Subject(absl::string_view kind) const {
  return absl::StrCat(streams_.snapshot_prefix, position_, ".", server_, ".",
                      kind);
}

// A repeat may be stored too, but the manifest names only the acknowledged one.
absl::StatusOr<uint64_t> SnapshotWriter::Store(absl::string_view kind,
                                               absl::string_view message) {
  const absl::Time deadline = SteadyNow() + kStorePatience;
  for (sent_once_ = true;; sent_once_ = false) {
    absl::StatusOr<uint64_t> stored = nats_.Store(Subject(kind), message);
    if (!absl::IsUnavailable(stored.status()) || SteadyNow() > deadline ||
        stop_.WaitForNotificationWithTimeout(absl::Milliseconds(200)))
      return stored;
  }
}

absl::Status SnapshotWriter::Put(std::string record) {
  PutString(&unsent_, Seal(std::move(record), records_++));
  return StorePieces(&unsent_, false);
}

// Takes whole messages, or all, from the front of `bytes`, and lists them.
absl::Status SnapshotWriter::StorePieces(std::string* bytes, bool all) {
  const size_t limit = nats_.payload_limit();
  absl::string_view rest = *bytes;
  while (rest.size() >= (all ? 1 : limit)) {
    const absl::string_view piece = rest.substr(0, limit);
    VANE_ASSIGN_OR_RETURN(const uint64_t message, Store(kBody, piece));
    unfinished_.push_back(message);
    PutVarint(&manifest_, message - std::exchange(last_message_, message));
    rest.remove_prefix(piece.size());
  }
  bytes->erase(0, bytes->size() - rest.size());
  return absl::OkStatus();
}

absl::Status SnapshotWriter::StoreManifest() {
  std::string sealed = Seal(manifest_, position_);
  while (sealed.size() > nats_.payload_limit()) {
    manifest_.clear();
    PutVarint(&manifest_, last_message_ = 0);
    VANE_RETURN_IF_ERROR(StorePieces(&sealed, true));
    sealed = Seal(manifest_, position_);
  }
  absl::Status status = Store(kManifest, sealed).status();
  // If the manifest may have been stored, another replica may rely on it.
  if (!sent_once_ || !absl::IsResourceExhausted(status)) unfinished_.clear();
  return status;
}

}  // namespace vane
