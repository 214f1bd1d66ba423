#include "tests/sim/shared_store.h"

#include <algorithm>
#include <utility>

#include "server/journal/codec.h"

namespace vane::sim {

class SharedStore::Replica final : public Journal, public SnapshotSink {
 public:
  Replica(SharedStore* store, Wake wake)
      : wake(std::move(wake)), store_(*store) {
    store_.replicas_.push_back(this);
    events_.emplace_back(event::Opened());
    NewSession();
    Load();
  }
  ~Replica() override { std::erase(store_.replicas_, this); }

  void GiveUp() {
    std::deque<Entry>& in_flight = session_->in_flight;
    in_flight.resize(store_.world_.dice.Below(in_flight.size() + 1));
    NewSession();
    // It must be the next event, so that it covers no later write.
    events_.emplace_front(event::Failed{absl::UnknownError("it timed out")});
    wake();
  }

  void Reload() {
    if (loading_) return;
    GiveUp();
    Load();
  }

  void Append(const Entry& entry) override {
    // A failure that is on its way covers this write too.
    if (events_.empty() || !std::holds_alternative<event::Failed>(events_[0]))
      session_->in_flight.push_back(entry);
  }

  std::optional<JournalEvent> Next() override {
    if (!events_.empty()) {
      JournalEvent next = std::move(events_.front());
      events_.pop_front();
      return next;
    }
    if (position_ == store_.log_.size()) {
      if (std::exchange(loading_, false)) return event::Loaded();
      return std::nullopt;
    }
    const Message& message = store_.log_[position_++];
    if (message.sender == session_) return event::Committed{position_};
    std::optional<Entry> entry = DecodeEntry(message.entry);
    if (!entry) Break("an entry can be decoded", absl::StrCat(position_));
    return event::Replayed{position_, *std::move(entry)};
  }

  SnapshotSink* snapshots() override { return this; }
  bool shared() const override { return true; }
  int format() const override { return store_.format_; }
  JournalState State() const override {
    return {.kind = "shared", .snapshots = snapshots_};
  }

  void Begin(SnapshotHead head) override {
    draft_ = {std::move(head), applied_position()};
  }
  bool HasRoom() const override { return true; }
  void Add(Section section) override {
    draft_.sections.push_back(EncodeSection(std::move(section), 2));
  }
  void End() override {
    ++snapshots_;
    if (draft_.position > store_.snapshot_.position) store_.snapshot_ = draft_;
  }

  const Wake wake;

 private:
  // Until the queued events are taken, the server is not at `position_`, and no
  // snapshot of it is kept.
  uint64_t applied_position() const { return events_.empty() ? position_ : 0; }

  void NewSession() {
    session_ = store_.sessions_.emplace_back(std::make_shared<Session>());
  }

  void Load() {
    const Snapshot& snapshot = store_.snapshot_;
    loading_ = true;
    position_ = snapshot.position;
    events_.emplace_back(event::Reset{snapshot.head});
    for (const std::string& bytes : snapshot.sections) {
      std::optional<Section> section = DecodeSection(bytes, 2);
      if (!section) Break("a snapshot can be decoded", "");
      events_.emplace_back(event::Restored{*std::move(section)});
    }
  }

  SharedStore& store_;
  std::shared_ptr<Session> session_;
  std::deque<JournalEvent> events_;  // They come before the log's.
  uint64_t position_ = 0;
  bool loading_ = false;
  Snapshot draft_;
  uint64_t snapshots_ = 0;
};

std::unique_ptr<Journal> SharedStore::Open(Machine& /*machine*/, Wake wake) {
  return std::make_unique<Replica>(this, std::move(wake));
}

bool SharedStore::has_entries_in_flight() const {
  return std::any_of(
      sessions_.begin(), sessions_.end(),
      [](const auto& session) { return !session->in_flight.empty(); });
}

void SharedStore::Deliver() {
  std::vector<std::shared_ptr<Session>> senders;
  for (const auto& session : sessions_) {
    if (!session->in_flight.empty()) senders.push_back(session);
  }
  if (senders.empty()) return;
  const std::shared_ptr<Session> sender = world_.dice.From(senders);
  ledger_.Commit(sender->in_flight.front());
  log_.push_back({sender, EncodeEntry(sender->in_flight.front())});
  sender->in_flight.pop_front();
  for (Replica* replica : replicas_) replica->wake();
}

void SharedStore::TimeOut() {
  if (!replicas_.empty()) world_.dice.From(replicas_)->GiveUp();
}

void SharedStore::ForceReload() {
  if (!replicas_.empty()) world_.dice.From(replicas_)->Reload();
}

}  // namespace vane::sim
