#ifndef VANE_TESTS_SERVER_DATABASE_FIXTURE_H_
#define VANE_TESTS_SERVER_DATABASE_FIXTURE_H_

#include <gtest/gtest.h>

#include <deque>

#include "core/base/reason.h"
#include "server/db/database.h"

namespace vane {

class RecordingSink final : public SnapshotSink {
 public:
  void Begin(SnapshotHead head) override { events = {event::Reset{head}}; }
  bool HasRoom() const override { return true; }
  void Add(Section section) override {
    events.emplace_back(event::Restored{std::move(section)});
  }
  void End() override { ++finished; }

  std::vector<JournalEvent> events;  // What a start would read back.
  int finished = 0;
};

// Commits only when the test says so.
class ScriptedJournal final : public Journal {
 public:
  void Append(const Entry& entry) override { appended.push_back(entry); }
  std::optional<JournalEvent> Next() override {
    if (events.empty()) return std::nullopt;
    JournalEvent event = std::move(events.front());
    events.pop_front();
    return event;
  }
  bool shared() const override { return true; }
  int format() const override { return oldest_reader; }
  JournalState State() const override { return state; }
  SnapshotSink* snapshots() override { return &sink; }

  std::vector<Entry> appended;
  std::deque<JournalEvent> events;
  int oldest_reader = kFormatVersion;
  JournalState state;
  RecordingSink sink;
};

// Each look at the clock takes a step's whole budget, so a step is one slice.
class SlowClock final : public Environment {
 public:
  absl::Time SteadyNow() override { return now += kStepBudget; }
  Micros WallNow() override { return wall; }
  uint64_t Random() override { return 0; }
  FileSystem& files() override { return SystemEnvironment().files(); }
  std::unique_ptr<Worker> StartWorker(Worker::Step step) override {
    return SystemEnvironment().StartWorker(std::move(step));
  }

  absl::Time now;
  Micros wall = 1000;
};

inline Edges Pairs(VertexId first, size_t count) {
  Edges edges;
  for (VertexId i = 0; i < count; ++i)
    edges.Add(first + 2 * i, first + 2 * i + 1);
  return edges;
}

class DatabaseTest : public testing::Test {
 protected:
  static constexpr Reason kOk = Reason::kUnspecified;

  void Start(const DatabaseOptions& options = {.neighbor_index = true}) {
    journal_ = new ScriptedJournal;
    database_.emplace(clock_, options, std::unique_ptr<Journal>(journal_));
    Happen(event::Opened());
    Happen(event::Loaded());
  }
  // Runs until the event is taken, which for a long write is only its start.
  void Happen(JournalEvent event) {
    journal_->events.push_back(std::move(event));
    while (!journal_->events.empty() && database_->state().fault.ok())
      database_->RunTurn();
  }
  void Turns(int count = 1500) {
    for (int i = 0; i < count; ++i) database_->RunTurn();
  }
  void Submit(Command command, Origin origin = {}, const char* graph = "") {
    database_->Submit(graph, std::move(command), origin,
                      [this](const absl::StatusOr<Applied>& applied) {
                        answers_.push_back(FindReason(applied.status()));
                      });
  }
  // Commits all that is in the journal, and all that follows from that.
  void CommitAll() {
    while (committed_ < journal_->appended.size()) {
      Happen(event::Committed{++committed_});
      Turns();
    }
  }
  // The revision and the answer, once there is one.
  using Seen = std::optional<std::pair<uint64_t, uint64_t>>;
  std::shared_ptr<Seen> Ask(const std::vector<VertexId>& subject,
                            const char* graph = "") {
    auto seen = std::make_shared<Seen>();
    database_->Read(graph, {.subject = {subject}},
                    [seen, subject](const absl::StatusOr<ReadView>& view) {
                      if (!view.ok()) return;
                      *seen = {view->revision(),
                               subject.size() == 2
                                   ? *view->Adjacent(Vertices{subject})
                                   : view->Degrees({subject}, false)->front()};
                    });
    return seen;
  }
  uint64_t edges() const { return database_->state().catalog.edges(); }

  SlowClock clock_;
  ScriptedJournal* journal_ = nullptr;
  std::vector<Reason> answers_;
  std::optional<Database> database_;
  uint64_t committed_ = 0;
};

}  // namespace vane

#endif  // VANE_TESTS_SERVER_DATABASE_FIXTURE_H_
