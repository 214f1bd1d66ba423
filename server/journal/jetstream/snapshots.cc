#include "server/journal/jetstream/snapshots.h"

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
  std::optional<Sequencer> sequencer = Sequencer::Decode(state);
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

absl::StatusOr<std::vector<StoredSnapshot>> ListSnapshots(
    Nats& nats, const Streams& streams) {
  VANE_ASSIGN_OR_RETURN(const StreamInfo info,
                        nats.Info(streams.snapshots, true));
  std::vector<StoredSnapshot> stored;
  for (const std::string& subject : info.subjects) {
    if (auto snapshot = ParseSnapshotSubject(streams, subject))
      stored.push_back(*std::move(snapshot));
  }
  return stored;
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
  const auto sealed = nats.GetLast(streams.snapshots, manifest.subject);
  if (!sealed.ok())
    return absl::IsNotFound(sealed.status()) ? damaged() : sealed.status();
  ByteReader list = ByteReader::Unseal(*sealed, manifest.position);
  const uint64_t first = ByteReader(list).Varint();
  std::string unread;
  uint64_t records = 0;
  for (uint64_t message = 0; !list.rest().empty();) {
    message += list.Varint();
    const auto piece = nats.Get(streams.snapshots, message);
    if (!piece.ok())
      return absl::IsNotFound(piece.status()) ? damaged() : piece.status();
    unread += piece->bytes;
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
  std::string record;
  if (const auto* begin = std::get_if<SnapshotBegin>(&step)) {
    position_ = begin->position;
    format_ = begin->head.format;
    records_ = last_message_ = 0;
    unsent_.clear();
    manifest_.clear();
    record = EncodeSnapshotHeader(*begin);
  } else if (!writing_) {
    return std::nullopt;
  } else if (auto* section = std::get_if<Section>(&step)) {
    if (format_ == 1 && std::holds_alternative<GraphSection>(*section))
      return std::nullopt;
    record = EncodeSection(std::move(*section), format_);
  }
  writing_ = false;
  const bool last = std::holds_alternative<SnapshotEnd>(step);
  VANE_RETURN_IF_ERROR(Put(std::move(record), last));
  writing_ = !last;
  if (!last) return std::nullopt;
  VANE_RETURN_IF_ERROR(Store(kManifest, Seal(manifest_, position_)).status());
  return position_;
}

std::string SnapshotWriter::Subject(absl::string_view kind) const {
  return absl::StrCat(streams_.snapshot_prefix, position_, ".", server_, ".",
                      kind);
}

// A repeat may be stored too, but the manifest names only the acknowledged one.
absl::StatusOr<uint64_t> SnapshotWriter::Store(absl::string_view kind,
                                               absl::string_view message) {
  const absl::Time deadline = SteadyNow() + kStorePatience;
  while (true) {
    absl::StatusOr<uint64_t> stored = nats_.Store(Subject(kind), message);
    if (stored.ok() || SteadyNow() > deadline ||
        stop_.WaitForNotificationWithTimeout(absl::Milliseconds(200)))
      return stored;
  }
}

absl::Status SnapshotWriter::Put(std::string record, bool last) {
  if (!last) PutString(&unsent_, Seal(std::move(record), records_++));
  const size_t limit = nats_.payload_limit();
  while (unsent_.size() >= (last ? 1 : limit)) {
    VANE_ASSIGN_OR_RETURN(
        const uint64_t message,
        Store(kBody, absl::string_view(unsent_).substr(0, limit)));
    PutVarint(&manifest_, message - std::exchange(last_message_, message));
    unsent_.erase(0, limit);
  }
  return absl::OkStatus();
}

}  // namespace vane
