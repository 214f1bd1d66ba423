// A write is committed when it comes back in the shard's log, and its revision
// is its position there. JetStream alone decides the order; the sequencer only
// weeds out what retries leave behind. Acknowledgements play no part.

#include "server/journal/jetstream/jetstream_journal.h"

#include <algorithm>
#include <deque>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/clock.h"
#include "core/base/process.h"
#include "server/journal/bytes.h"
#include "server/journal/codec.h"
#include "server/journal/jetstream/link.h"

namespace vane {
namespace {

// Both count from the last part of ours that came back.
constexpr absl::Duration kResendEvery = absl::Seconds(1);
constexpr absl::Duration kGiveUpAfter = absl::Seconds(4);

class JetStreamJournal final : public Journal, public SnapshotSink {
 public:
  JetStreamJournal(const JetStreamOptions& options, Wake wake)
      : link_(options, server_, std::move(wake)) {}

  void Append(const Entry& entry) override {
    if (outbox_.empty()) NoteProgress();
    appended_.push_back(SteadyNow());
    // The oldest format that will do, so that older replicas can follow.
    const int format = NeedsFormat2(entry) ? 2 : 1;
    outbox_.Add(EncodeEntry(entry, format), entry.id, link_.payload_limit(),
                format);
  }

  // NATS takes a burst of messages for much less than the same ones apart. So
  // messages wait while more are on their way than are waiting.
  void Flush() override {
    if (2 * outbox_.unsent() < outbox_.size()) return;
    for (Outgoing& message : outbox_.TakeUnsent())
      link_.outgoing().PushNow(std::move(message), 0);
  }

  std::optional<JournalEvent> Next() override {
    if (held_) return std::exchange(held_, std::nullopt);
    // While the database holds writes back, their parts may have come back
    // unseen.
    if (SteadyNow() - std::exchange(last_asked_, SteadyNow()) > kResendEvery)
      NoteProgress();
    if (!outbox_.empty() && SteadyNow() >= resend_at_) {
      if (SteadyNow() >= give_up_at_) return GiveUp();
      resend_at_ = SteadyNow() + kResendEvery;
      link_.outgoing().Clear();
      outbox_.Rewind();
      Flush();
    }
    while (std::optional<Delivery> delivery = link_.deliveries().Pop()) {
      std::optional<JournalEvent> event =
          std::visit([this](auto& item) { return Take(item); }, *delivery);
      if (event) return event;
    }
    return std::nullopt;
  }

  SnapshotSink* snapshots() override { return this; }
  bool shared() const override { return true; }

  JournalState State() const override {
    const Link::View view = link_.view();
    return {"jetstream",
            link_.streams().log,
            view.cut_off,
            view.last_position - std::min(position_, view.last_position),
            commits_,
            commit_time_,
            view.snapshots};
  }

  void Begin(SnapshotHead head) override {
    link_.steps().PushNow(
        SnapshotBegin{std::move(head), position_, sequencer_.Encode()}, 1);
  }
  // With a reset held, the position has moved and the graph has not.
  bool HasRoom() const override { return !held_ && link_.steps().HasRoom(); }
  void Add(Section section) override {
    link_.steps().PushNow(std::move(section), 1);
  }
  void End() override { link_.steps().PushNow(SnapshotEnd(), 1); }

 private:
  void NoteProgress() {
    resend_at_ = SteadyNow() + kResendEvery;
    give_up_at_ = SteadyNow() + kGiveUpAfter;
  }

  JournalEvent GiveUp() {
    outbox_.GiveUp();
    appended_.clear();
    link_.outgoing().Clear();
    const std::string refusal = link_.view().refusal;
    return event::Failed{absl::UnknownError(absl::StrCat(
        "JetStream did not confirm the write",
        refusal.empty() ? "" : "; its last refusal was ", refusal))};
  }

  static std::optional<JournalEvent> Take(JournalEvent& event) {
    return std::move(event);
  }

  std::optional<JournalEvent> Take(LogMessage& message) {
    position_ = message.position;
    const Sequencer::Verdict verdict = sequencer_.Take(position_, message.part);
    const bool own = outbox_.Note(message.part, verdict);
    if (own) {
      NoteProgress();
      Flush();
    }
    if (own && verdict != Sequencer::kPartial) {
      ++commits_;
      commit_time_ += SteadyNow() - appended_.front();
      appended_.pop_front();
      return event::Committed{position_};
    }
    if (verdict != Sequencer::kComplete) return std::nullopt;
    std::optional<Entry> entry = DecodeEntry(message.part.bytes);
    if (!entry)
      return event::Broken{absl::DataLossError(
          absl::StrCat("the entry at message ", position_, " cannot be read"))};
    if (message.part.format == 1) entry->id = message.part.write_id;
    return event::Replayed{position_, *std::move(entry)};
  }

  std::optional<JournalEvent> Take(SnapshotStart& start) {
    JournalEvent reset = event::Reset{std::move(start.header.head)};
    sequencer_ = std::move(start.header.sequencer);
    position_ = start.position;
    if (outbox_.empty()) return reset;
    // The snapshot may or may not hold the writes that are waiting.
    held_ = std::move(reset);
    return GiveUp();
  }

  const uint64_t server_ = RandomId();
  Sequencer sequencer_;
  Outbox outbox_{server_};
  uint64_t position_ = 0;
  std::optional<JournalEvent> held_;
  absl::Time last_asked_;
  absl::Time resend_at_;
  absl::Time give_up_at_;

  std::deque<absl::Time> appended_;
  uint64_t commits_ = 0;
  absl::Duration commit_time_;
  Link link_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Journal>> OpenJetStreamJournal(
    const JetStreamOptions& options, Wake wake) {
  const auto plain = [](char c) {
    return absl::ascii_isalnum(c) || c == '-' || c == '_';
  };
  if (options.graph.empty() || options.graph.size() > 64 ||
      !std::all_of(options.graph.begin(), options.graph.end(), plain))
    return absl::InvalidArgumentError(
        "--cluster-name takes 1 to 64 letters, digits, - and _");
  return std::make_unique<JetStreamJournal>(options, std::move(wake));
}

}  // namespace vane
