#include "tests/sim/server.h"

#include <algorithm>
#include <utility>

namespace vane::sim {

// Shows the server what passes between the database and its journal.
class Server::Tap final : public Journal {
 public:
  Tap(Server* server, std::unique_ptr<Journal> journal)
      : server_(*server), journal_(std::move(journal)) {}

  void Append(const Entry& entry) override {
    server_.OnAppend(entry);
    Entry untagged = entry;
    if (entry.id.writer == 0) untagged.id = {};
    server_.store_.OnAppend(untagged);
    journal_->Append(untagged);
  }
  void Flush() override { journal_->Flush(); }
  std::optional<JournalEvent> Next() override {
    std::optional<JournalEvent> next = journal_->Next();
    if (next) {
      server_.store_.OnEvent(*next);
      server_.OnEvent(*next);
    }
    return next;
  }
  SnapshotSink* snapshots() override { return journal_->snapshots(); }
  bool shared() const override { return journal_->shared(); }
  int format() const override { return journal_->format(); }
  JournalState State() const override { return journal_->State(); }

 private:
  Server& server_;
  const std::unique_ptr<Journal> journal_;
};

void Server::Start(const DatabaseOptions& options) {
  Trace(name_, " starts under ", options.algorithm);
  ++starts_;
  history_bytes_.push_back(options.max_memory_bytes == 0 ? options.history_bytes
                                                         : 0);
  seen_ = 0;
  database_ = std::make_unique<Database>(
      machine_, options,
      std::make_unique<Tap>(this,
                            store_.Open(machine_, [this] { woken_ = true; })));
}

uint64_t Server::LeastHistorySince(int start) const {
  return *std::min_element(history_bytes_.begin() + start - 1,
                           history_bytes_.end());
}

void Server::Kill() {
  Trace(name_, " ends");
  for (const auto& close : on_exit) close();
  if (database_->state().journal->State().snapshots > 0)
    Counts()["snapshots"] += database_->state().journal->State().snapshots;
  database_.reset();
  writes_.clear();
  journaled_.clear();
  open_reads_ = 0;
}

void Server::FinishStopping() {
  database_->AbandonWrites();
  Require(open_requests() == 0, "a clean stop answers every request",
          open_requests(), " are open");
  Kill();
}

absl::Time Server::next_turn() const {
  if (!running()) return kWhenWoken;
  return woken_ ? kAtOnce : database_->next_turn();
}

void Server::RunTurn() {
  woken_ = false;
  database_->RunTurn();
  for (const auto& [id, graph] : database_->state().catalog.graphs()) {
    if (graph->copy != nullptr) Count("turns during a compaction's copy");
  }
}

void Server::OnEvent(const JournalEvent& event) {
  if (const auto* committed = std::get_if<event::Committed>(&event)) {
    Trace(name_, " commits ", committed->revision);
    if (journaled_.front() != nullptr)
      journaled_.front()->revision = committed->revision;
    journaled_.pop_front();
  } else if (const auto* failed = std::get_if<event::Failed>(&event)) {
    Trace(name_, " fails its writes: ", failed->status.message());
    journaled_.clear();
    NoteDisturbance();
  } else if (std::holds_alternative<event::Loaded>(event)) {
    ++loads_;
    model_ = {};
    expired_at_load_.clear();
    AdvanceModel(database_->state().revision);
    Trace(name_, " has loaded revision ", model_.revision());
    NoteExpiredAtLoad();
    NoteDisturbance();
  }
}

void Server::NoteExpiredAtLoad() {
  for (const auto& [id, graph] : model_.graphs()) {
    for (const auto& [pair, value] : graph.model.edges) {
      if (graph.model.Expired(value.first, machine_.wall()))
        expired_at_load_.emplace(id, pair);
    }
  }
}

void Server::AdvanceModel(uint64_t revision) {
  Require(revision <= ledger_.revision(), "only committed writes are applied",
          "revision ", revision, " of ", ledger_.revision());
  while (model_.revision() < revision) {
    const Entry& entry = ledger_.at(model_.revision() + 1).entry;
    for (const auto& [id, changes] : model_.Apply(entry).changes) {
      for (const Change& change : changes) {
        expired_at_load_.erase({id, change.pair});
        if (model_.graphs().at(id).model.options.ttl)
          changed_at_[{id, change.pair}] = world_.now;
      }
    }
    // Edges may be overdue under their new TTL or name.
    if (std::holds_alternative<AlterGraphCommand>(entry.command) ||
        std::holds_alternative<SwapGraphsCommand>(entry.command)) {
      expired_at_load_.clear();
      NoteDisturbance();
    }
  }
}

void Server::Observe(uint64_t revision) {
  Require(revision >= seen_, "revisions never fall", revision, " after ",
          seen_);
  seen_ = revision;
  AdvanceModel(revision);
  store_.OnSeen(revision);
}

}  // namespace vane::sim
