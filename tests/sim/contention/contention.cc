// The promises that one client cannot break for another.

#include <algorithm>
#include <deque>
#include <utility>
#include <vector>

#include "core/base/reason.h"
#include "server/db/batch_reads.h"
#include "tests/sim/contention/stage.h"

namespace vane::sim {
namespace {

constexpr absl::Duration kRunTime = absl::Milliseconds(1500);
constexpr absl::Duration kLongestReadWait = absl::Milliseconds(20);
constexpr Micros kLatestExpiry = 1'000'000;
constexpr size_t kWatcherCount = 200;

// Another application: a lone write or read now and then.
class Neighbor final : public Client {
 public:
  explicit Neighbor(Stage* stage)
      : stage_(*stage),
        read_due_(stage->now()),
        // The applier has half of the time beside a long read. A write may wait
        // for a sync that is under way, and behind a backlog that covers two.
        longest_write_wait_(2 * (2 * stage->batch * stage->edge_time) +
                            8 * stage->sync_time + absl::Milliseconds(15)) {}

  void Act() override {
    Require(!write_sent_ || stage_.now() - *write_sent_ <= longest_write_wait_,
            "a lone write waits only briefly for another graph's work", "over ",
            absl::FormatDuration(longest_write_wait_));
    // A read that was due during a turn has waited since then.
    Require(stage_.now() - read_due_ <= kLongestReadWait,
            "a read waits only briefly for another graph's work",
            absl::FormatDuration(stage_.now() - read_due_));
    if (!write_sent_ && stage_.dice.OneIn(10)) Write();
    if (!reading_ && stage_.now() >= read_due_) Read();
    CheckExpiry();
  }

 private:
  void Write() {
    const bool expiring = stage_.dice.OneIn(2);
    Edges edge;
    edge.Add(0, ++last_id_);
    write_sent_ = stage_.now();
    Trace(absl::ToUnixMicros(stage_.now()), ": a lone write arrives");
    stage_.database().Submit(
        expiring ? kExpiringGraph : kQuietGraph, UpdateCommand{edge}, {},
        [this, expiring](const absl::StatusOr<Applied>& applied) {
          Require(applied.ok() || !stage_.database().availability().ok() ||
                      FindReason(applied.status()) == Reason::kMemoryLimit,
                  "a lone write is not shut out", applied.status().ToString());
          write_sent_.reset();
          if (expiring)
            deadlines_.emplace_back(last_id_, stage_.wall() + kExpiringTtl);
          Count("lone writes under contention");
        });
  }

  // Some of these are long enough to take their turn among the busy graph's.
  void Read() {
    Need need;
    if (stage_.dice.OneIn(2))
      need.work = std::make_shared<DegreesRead>(
          Vertices{std::vector<VertexId>(100)}, false);
    reading_ = true;
    stage_.database().Read(
        "", need, [this](const absl::StatusOr<ReadView>& view) {
          Require(view.ok() || !stage_.database().availability().ok(),
                  "a read is not shut out", view.status().ToString());
          reading_ = false;
          read_due_ = stage_.now() + stage_.dice.UpTo(absl::Milliseconds(5));
        });
  }

  void CheckExpiry() {
    if (deadlines_.empty() ||
        deadlines_.front().second + kLatestExpiry > stage_.wall())
      return;
    const Vertices pair = {{0, deadlines_.front().first}};
    deadlines_.pop_front();
    stage_.database().Read(kExpiringGraph, {.subject = pair},
                           [pair](const absl::StatusOr<ReadView>& view) {
                             Require(
                                 !view.ok() || !view->Adjacent(pair).value(),
                                 "another graph's work does not delay expiry");
                             Count("checks of expiry under contention");
                           });
  }

  Stage& stage_;
  absl::Time read_due_;
  const absl::Duration longest_write_wait_;
  bool reading_ = false;
  std::optional<absl::Time> write_sent_;
  VertexId last_id_ = 0;
  std::deque<std::pair<VertexId, Micros>> deadlines_;
};

// Compares what the clients hold, by their own count, with the limit.
class MemoryAudit {
 public:
  explicit MemoryAudit(Stage* stage)
      : stage_(*stage),
        graphs_(stage->state().catalog.memory_bytes()),
        graphs_at_first_(graphs_),
        growth_at_first_(stage->growth_booked) {}

  void Check() {
    const State& state = stage_.state();
    const uint64_t before =
        std::exchange(graphs_, state.catalog.memory_bytes());
    largest_jump_ =
        std::max(largest_jump_, graphs_ - std::min(graphs_, before));
    Require(graphs_ <= graphs_at_first_ + stage_.growth_booked -
                           growth_at_first_ + kTableBytes,
            "admission books what a write may add", graphs_);

    const uint64_t limit = state.options.max_memory_bytes;
    if (limit == 0) return;
    Require(graphs_ + stage_.analysis_bytes <= limit + 2 * largest_jump_,
            "the graphs leave room for the questions", graphs_, " and ",
            stage_.analysis_bytes);
    const DatabaseLimits& limits = state.options.limits;
    uint64_t messages = 0;
    uint64_t largest = 0;
    for (const auto& [bytes, watchers] : stage_.held_messages) {
      messages += bytes->size();
      largest = std::max<uint64_t>(largest, bytes->size());
    }
    Require(messages <= limits.buffer_floor_bytes +
                            limit / kBufferShareDivisor + largest +
                            2 * kWatcherCount * limits.small_feed_message_bytes,
            "watchers that stop reading hold only their share", messages);
  }

 private:
  // What the doubling of small tables may add, which no write books.
  static constexpr uint64_t kTableBytes = 1 << 20;

  Stage& stage_;
  uint64_t graphs_;
  const uint64_t graphs_at_first_;
  const uint64_t growth_at_first_;
  uint64_t largest_jump_ = 0;
};

std::vector<std::unique_ptr<Client>> PickBullies(Stage& stage) {
  Dice& dice = stage.dice;
  std::vector<std::unique_ptr<Client>> bullies;
  if (dice.OneIn(2)) bullies.push_back(MakeWatchers(&stage, kWatcherCount));
  if (dice.OneIn(3)) bullies.push_back(MakeLoader(&stage, 0));
  for (int stream = dice.Of({0, 1, 1, 12}); stream > 0; --stream)
    bullies.push_back(MakeLoader(&stage, stream));
  if (dice.OneIn(2)) bullies.push_back(MakeLongReader(&stage));
  if (dice.OneIn(4)) bullies.push_back(MakeHubDeleter(&stage));
  for (int i = dice.Of({0, 3}); i > 0; --i)
    bullies.push_back(MakeAnalysisAsker(&stage));
  return bullies;
}

}  // namespace

void RunContention(uint64_t seed) {
  Stage stage(seed);
  Neighbor neighbor(&stage);
  MemoryAudit audit(&stage);
  std::vector<std::unique_ptr<Client>> bullies = PickBullies(stage);
  for (const absl::Time end = stage.now() + kRunTime; stage.now() < end;) {
    for (const auto& bully : bullies) bully->Act();
    neighbor.Act();
    stage.Step();
    audit.Check();
  }

  stage.database().AbandonWrites();
  bullies.clear();
  const MemoryLedger& memory = stage.state().memory;
  for (const absl::Time end = stage.now() + absl::Seconds(1);
       stage.now() < end && memory.booked(MemoryLedger::kAnalyses) > 0;)
    stage.Step();
  for (const auto use : {MemoryLedger::kWrites, MemoryLedger::kReads,
                         MemoryLedger::kGrowth, MemoryLedger::kAnalyses})
    Require(memory.booked(use) == 0, "a booking ends with its request", use);
  Count("runs of contention");
}

}  // namespace vane::sim
