#include "tests/sim/contention/stage.h"

#include <algorithm>
#include <cstdlib>
#include <deque>
#include <numeric>
#include <utility>

namespace vane::sim {

class Stage::Clock final : public Environment {
 public:
  explicit Clock(Stage* stage) : stage_(*stage) {}

  absl::Time SteadyNow() override {
    if (stage_.database_ && watching) {
      const StoredGraph* busy = stage_.state().catalog.Find(kBusyGraph);
      const auto edges = static_cast<int64_t>(busy->live->edges());
      stage_.Charge(std::abs(edges - std::exchange(edges_, edges)) *
                    stage_.edge_time);
    }
    return stage_.machine_.SteadyNow();
  }
  Micros WallNow() override { return stage_.machine_.WallNow(); }
  uint64_t Random() override { return stage_.machine_.Random(); }
  FileSystem& files() override { return stage_.machine_.files(); }
  std::unique_ptr<Worker> StartWorker(Worker::Step step) override {
    return stage_.machine_.StartWorker(std::move(step));
  }

  bool watching = false;  // Whether the busy graph exists.

 private:
  Stage& stage_;
  int64_t edges_ = 0;
};

// Keeps nothing, and commits all that has gathered with one sync at a time.
class Stage::SlowJournal final : public Journal {
 public:
  explicit SlowJournal(Stage* stage) : stage_(*stage) {}

  void Append(const Entry& entry) override {
    if (sync_start_ < stage_.now())
      sync_start_ = std::max(stage_.now(), sync_start_ + stage_.sync_time);
    commits_.push_back(sync_start_ + stage_.sync_time);
    // The entries that have not been applied still have their bookings.
    while (growths_.size() > appended_ - stage_.state().revision)
      growths_.pop_front();
    const uint64_t growth =
        stage_.state().memory.booked(MemoryLedger::kGrowth) -
        std::accumulate(growths_.begin(), growths_.end(), uint64_t{0});
    growths_.push_back(growth);
    ++appended_;
    stage_.growth_booked += growth;
    Trace(absl::ToUnixMicros(stage_.now()), ": an entry for graph ",
          entry.graph, " enters the journal, behind ",
          appended_ - 1 - stage_.state().revision);
  }
  std::optional<JournalEvent> Next() override {
    if (!std::exchange(opened_, true)) return event::Opened{};
    if (!std::exchange(loaded_, true)) return event::Loaded{};
    if (next_commit() > stage_.now()) return std::nullopt;
    commits_.pop_front();
    return event::Committed{++revision_};
  }
  JournalState State() const override { return {"slow"}; }

  absl::Time next_commit() const {
    return commits_.empty() ? kWhenWoken : commits_.front();
  }

 private:
  Stage& stage_;
  bool opened_ = false;
  bool loaded_ = false;
  absl::Time sync_start_ = absl::InfinitePast();  // Of the latest sync.
  std::deque<absl::Time> commits_;
  std::deque<uint64_t> growths_;
  uint64_t appended_ = 0;
  uint64_t revision_ = 0;
};

Stage::Stage(uint64_t seed)
    : world_(seed),
      edge_time(absl::Microseconds(dice.Of({10, 30}))),
      sync_time(absl::Microseconds(dice.Of({200, 2000, 6000}))),
      batch(dice.Of<size_t>({20, 100, 400})),
      clock_(std::make_unique<Clock>(this)) {
  world_.look_time = absl::Microseconds(10);
  busy_options = {dice.OneIn(2), dice.OneIn(2), dice.OneIn(2), dice.OneIn(2)};
  options.max_memory_bytes = dice.Of<uint64_t>({0, 6 << 20, 12 << 20});
  DatabaseLimits& limits = options.limits;
  limits.pairs_per_slice = 16;
  limits.deletion_step_edges = batch;
  limits.buffer_floor_bytes = 256 << 10;
  limits.small_feed_message_bytes = 512;
  auto journal = std::make_unique<SlowJournal>(this);
  journal_ = journal.get();
  database_.emplace(*clock_, options, std::move(journal));
  while (!database_->availability().ok()) Step();

  Write(kBusyGraph, CreateGraphCommand{.options = busy_options});
  Write(kQuietGraph, CreateGraphCommand());
  Write(kExpiringGraph, CreateGraphCommand{.options = {.ttl = kExpiringTtl}});
  clock_->watching = true;
  for (uint64_t hub = 0; hub < 3; ++hub) {
    Edges star;
    for (uint64_t v = 3; v < kBusyVertices; ++v) {
      AddBusyPair(hub, v, false, &star);
      if (hub == 0) AddBusyPair(v, hub + 1, false, &star);
    }
    Write(kBusyGraph, UpdateCommand{std::move(star)});
  }
}

Stage::~Stage() { clock_->watching = false; }

EdgeModel::Id Stage::BusyId(uint64_t number) const {
  const std::string name = absl::StrCat(std::string(100, 'x'), number);
  return EdgeModel::IdOf(busy_options.text_ids ? Vertex(name) : Vertex(number));
}

void Stage::AddBusyPair(uint64_t u, uint64_t v, bool remove,
                        Edges* edges) const {
  edges->Add(EdgeModel::VertexOf(BusyId(u)), EdgeModel::VertexOf(BusyId(v)),
             remove);
}

void Stage::Step() {
  const absl::Time due =
      std::min({database_->next_turn(), journal_->next_commit(),
                machine_.next_worker_step()});
  world_.now = std::clamp(due, now() + absl::Microseconds(20),
                          now() + absl::Milliseconds(1));
  machine_.RunWorkers();
  database_->RunTurn();
}

void Stage::Write(const std::string& graph, Command command) {
  bool answered = false;
  database_->Submit(graph, std::move(command), {},
                    [&](const absl::StatusOr<Applied>& applied) {
                      Require(applied.ok(), "the graphs can be set up",
                              applied.status().ToString());
                      answered = true;
                    });
  while (!answered) Step();
}

}  // namespace vane::sim
