// A write is committed when it comes back in the shard's log. JetStream alone
// decides the order; the sequencer weeds out what retries leave behind, and
// numbers the rest. Acknowledgements only tell why a message did not come back.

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
      : upgrade_format_(options.upgrade_format),
        link_(options, server_, std::move(wake)) {}

  void Append(const Entry& entry) override {
    if (outbox_.empty()) NoteProgress();
    appended_.push_back(SteadyNow());
    const int written = std::max(FormatOf(entry), format());
    outbox_.Add(EncodeEntry(entry, written), entry.id, written);
  }

  void Flush() override {
    if (!outbox_.worth_sending()) return;
    for (Outgoing& message : outbox_.TakeUnsent(link_.payload_limit()))
      link_.outgoing().PushNow(std::move(message), 0);
  }

  std::optional<JournalEvent> Next() override {
    if (held_) return std::exchange(held_, std::nullopt);
    if (!arrived_.entries.empty()) return NextArrived();
    if (outbox_.refused()) return GiveUp(no_room_);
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
  int format() const override {
    return upgrade_format_ ? kFormatVersion
                           : std::max(store_format_, sequencer_.format());
  }

  JournalState State() const override {
    const Link::View view = link_.view();
    // Release 1 gives the stream's name, and clients compare replicas by this.
    const std::string& name = link_.streams().log;
    return {
        "jetstream",
        view.store.format == 1 ? name : absl::StrCat(name, "/", view.store.id),
        view.cut_off,
        view.last_position - std::min(position_, view.last_position),
        commits_,
        commit_time_,
        view.snapshots,
        view.store.id};
  }

  void Begin(SnapshotHead head) override {
    head.format = std::max(head.format, sequencer_.format());
    std::string state = sequencer_.Encode(head.format);
    link_.steps().PushNow(
        SnapshotBegin{std::move(head), position_, std::move(state)}, 1);
  }
  // A snapshot stands for whole messages.
  bool CanBegin() const override {
    return arrived_.entries.empty() && HasRoom();
  }
  // With a reset held, the position has moved and the graph has not.
  bool HasRoom() const override { return !held_ && link_.steps().HasRoom(); }
  void Add(Section section) override {
    link_.steps().PushNow(std::move(section), 1);
  }
  void End() override { link_.steps().PushNow(SnapshotEnd(), 1); }

 private:
  // The entries of the last message that have yet to become events.
  struct Arrived {
    Part part;
    std::deque<absl::string_view> entries;  // Into `part`.
    uint64_t next_revision = 0;
    bool own = false;
  };

  void NoteProgress() {
    resend_at_ = SteadyNow() + kResendEvery;
    give_up_at_ = SteadyNow() + kGiveUpAfter;
  }

  JournalEvent GiveUp(absl::Status status) {
    outbox_.GiveUp();
    appended_.clear();
    link_.outgoing().Clear();
    return event::Failed{std::move(status)};
  }

  JournalEvent GiveUp() {
    const absl::Status refusal = link_.view().refusal;
    return GiveUp(absl::UnknownError(
        absl::StrCat("JetStream did not confirm the write",
                     refusal.ok() ? "" : ": ", refusal.message())));
  }

  JournalEvent Unreadable() {
    arrived_.entries.clear();
    return event::Broken{absl::DataLossError(
        absl::StrCat("an entry at message ", position_, " cannot be read"))};
  }

  JournalEvent NextArrived() {
    const absl::string_view bytes = arrived_.entries.front();
    arrived_.entries.pop_front();
    const uint64_t revision = arrived_.next_revision++;
    if (arrived_.own) {
      ++commits_;
      commit_time_ += SteadyNow() - appended_.front();
      appended_.pop_front();
      return event::Committed{revision};
    }
    std::optional<Entry> entry = DecodeEntry(bytes);
    if (!entry) return Unreadable();
    if (arrived_.part.format == 1) entry->id = arrived_.part.write_id;
    return event::Replayed{revision, *std::move(entry)};
  }

  std::optional<JournalEvent> Take(NoRoom& no_room) {
    no_room_ = std::move(no_room.status);
    outbox_.NoteRefusal(no_room.ticket);
    if (!outbox_.refused()) return std::nullopt;
    return GiveUp(no_room_);
  }

  std::optional<JournalEvent> Take(JournalEvent& event) {
    if (std::holds_alternative<event::Opened>(event))
      store_format_ = link_.view().store.format;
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
    if (verdict != Sequencer::kComplete) return std::nullopt;
    arrived_.part = std::move(message.part);
    arrived_.entries = arrived_.part.Entries();
    if (arrived_.entries.empty()) return Unreadable();
    arrived_.next_revision =
        sequencer_.AssignRevisions(position_, arrived_.entries.size());
    arrived_.own = own;
    return NextArrived();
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

  const bool upgrade_format_;
  const uint64_t server_ = RandomId();
  int store_format_ = 1;
  Sequencer sequencer_;
  Outbox outbox_{server_};
  uint64_t position_ = 0;
  Arrived arrived_;
  std::optional<JournalEvent> held_;
  absl::Status no_room_;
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
