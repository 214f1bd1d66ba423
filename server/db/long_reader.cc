#include "server/db/long_reader.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"

namespace vane {
namespace {

// The working memory is returned after this long without a read.
constexpr absl::Duration kKeepScratch = absl::Seconds(10);
// The reads that may run at once while the ledger has no room for more.
constexpr size_t kReadsWithoutRoom = 3;

}  // namespace

void LongReader::Add(PendingRead read) {
  const auto [lane, is_new] = lanes_.try_emplace(read.graphs.first());
  if (is_new) lane->second.time_spent = fair_share_;
  lane->second.reads.push_back(std::move(read));
  ++size_;
  Wake();
}

void LongReader::Cancel(ReadTicket ticket) {
  for (auto lane = lanes_.begin(); lane != lanes_.end(); ++lane) {
    std::list<PendingRead>& reads = lane->second.reads;
    const auto read = std::ranges::find(reads, ticket, &PendingRead::ticket);
    if (read != reads.end()) return End(lane, read, absl::CancelledError());
  }
}

void LongReader::FailAll(const absl::Status& error) {
  while (!lanes_.empty())
    End(lanes_.begin(), lanes_.begin()->second.reads.begin(), error);
}

bool LongReader::MayStart(const PendingRead& read) const {
  // One graph's large question must not keep the others' small reads waiting.
  return lanes_with_scratch_ == 0 ||
         state_.memory.HasRoom(MemoryLedger::kScratch) ||
         (lanes_with_scratch_ < kReadsWithoutRoom &&
          read.scratch_bytes <= state_.options.limits.buffer_floor_bytes);
}

LongReader::Lanes::iterator LongReader::Pick(absl::Time now) {
  auto best = lanes_.end();
  for (auto next = lanes_.begin(); next != lanes_.end(); ++next) {
    Lane& lane = next->second;
    if ((lane.hold ? lane.hold->Check(now) : MayStart(lane.reads.front())) &&
        (best == lanes_.end() || lane.time_spent < best->second.time_spent))
      best = next;
  }
  return best;
}

ReadView LongReader::ViewOf(const Lane& lane) const {
  return {&state_, lane.graphs.front().get(), /*whole=*/true};
}

absl::Status LongReader::Begin(Lane& lane) {
  const PendingRead& read = lane.reads.front();
  lane.graphs.clear();
  for (const std::string& name : read.graphs) {
    const StoredGraph* graph = state_.catalog.Find(name);
    if (graph == nullptr) return GraphNotFound(name);
    lane.graphs.push_back(state_.catalog.graphs().at(graph->id));
  }
  // The graph may have grown, or another may have its name by now.
  VANE_ASSIGN_OR_RETURN(const LongRead::Plan plan,
                        read.need.work->Check(ViewOf(lane)));
  Scratch& scratch = *lane.scratch;
  scratch.booking = state_.memory.Book(
      MemoryLedger::kScratch, std::max(plan.bytes, scratch.booking.bytes()));
  scratch.values.Clear();
  read.need.work->Begin(ViewOf(lane), scratch.values);
  return absl::OkStatus();
}

absl::StatusOr<bool> LongReader::Run(Lane& lane, const Budget& budget,
                                     absl::Time now) {
  const PendingRead& read = lane.reads.front();
  if (!lane.hold) {
    lane.scratch = spare_ ? std::move(spare_) : std::make_unique<Scratch>();
    ++lanes_with_scratch_;
    if (!lane.hold.emplace(&state_.schedule, read.graphs, now).Check(now))
      return false;
  }
  if (lane.hold->TakeInterrupted() || lane.graphs.empty())
    VANE_RETURN_IF_ERROR(Begin(lane));
  for (const auto& graph : lane.graphs) VANE_RETURN_IF_ERROR(graph->gone);
  absl::StatusOr<bool> done = read.need.work->Step(ViewOf(lane));
  while (done.ok() && !*done && !budget.spent())
    done = read.need.work->Step(ViewOf(lane));
  return done;
}

void LongReader::End(Lanes::iterator at, std::list<PendingRead>::iterator read,
                     const absl::Status& status) {
  Lane& lane = at->second;
  const absl::StatusOr<ReadView> view =
      status.ok() ? absl::StatusOr<ReadView>(ViewOf(lane)) : status;
  if (read == lane.reads.begin() && lane.hold) {
    lane.hold.reset();
    // A listing may have given a hub its order by id.
    for (const auto& graph : lane.graphs) {
      if (graph->gone.ok())
        state_.catalog.Recount(*state_.catalog.Find(graph->id));
    }
    lane.graphs.clear();
    spare_ = std::move(lane.scratch);
    --lanes_with_scratch_;
    Wake();
  }
  const PendingRead ended = std::move(*read);
  lane.reads.erase(read);
  --size_;
  if (lane.reads.empty()) lanes_.erase(at);
  ended.done(view);
}

absl::Time LongReader::Step(const Budget& budget) {
  absl::Time now = budget.start();
  for (auto at = Pick(now); at != lanes_.end(); at = Pick(now)) {
    Lane& lane = at->second;
    const bool resumed = !lane.graphs.empty();
    const absl::StatusOr<bool> done = Run(lane, budget, now);
    const absl::Time before =
        std::exchange(now, state_.environment.SteadyNow());
    lane.reads.front().need.caller.NoteWork(now - before);
    lane.time_spent += now - before;
    fair_share_ += (now - before) / lanes_.size();
    if (!done.ok() || *done) End(at, lane.reads.begin(), done.status());
    last_answer_ = now;
    // After a read of several steps, the graph's upkeep gets a turn too.
    if (resumed || budget.spent()) return kAtOnce;
  }

  if (now >= last_answer_ + kKeepScratch ||
      !state_.memory.HasRoom(MemoryLedger::kScratch))
    spare_.reset();
  absl::Time next = spare_ ? now + kTick : kWhenWoken;
  for (const auto& [graph, lane] : lanes_) {
    if (!lane.hold) continue;
    Await(state_.schedule.admission.released(GraphLock::kWriter));
    Await(state_.schedule.contents.released(GraphLock::kWriter));
    next = std::min(next, lane.hold->next_check());
  }
  return next;
}

}  // namespace vane
