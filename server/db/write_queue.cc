#include "server/db/write_queue.h"

#include <algorithm>
#include <utility>

#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"
#include "server/db/admission.h"

namespace vane {
namespace {

// Enough for its graph's expiry to be in the same lane.
constexpr size_t kWeightBesideALoneWrite = 32;
// For this long after the journal has failed, a drop is committed by itself. On
// a full disk it can succeed where the writes beside it would not.
constexpr absl::Duration kDropAloneAfterFailure = absl::Seconds(10);

bool IsDrop(const PendingWrite& write) {
  return std::holds_alternative<DropGraphCommand>(write.entry.command);
}

size_t BytesHeldBy(const Command& command) {
  const auto* update = std::get_if<UpdateCommand>(&command);
  if (const auto* transact = std::get_if<TransactCommand>(&command))
    return kRequestOverheadBytes +
           sizeof(Condition) * ItemsOf(transact->transactions) +
           TextBytes(transact->transactions);
  if (const auto* deletion = std::get_if<DeleteVertexCommand>(&command))
    return kRequestOverheadBytes + 8 * deletion->vertex.size() +
           deletion->vertex.names.text.size();
  if (update == nullptr) return kRequestOverheadBytes;
  const Edges& edges = update->updates;
  return kRequestOverheadBytes + edges.name_bytes() + edges.remove.size() +
         8 * (2 * edges.size() + edges.times.size() + edges.weights.size());
}

// The graphs that an entry drops, or whose options it changes.
std::vector<GraphId> Reshaped(const Entry& entry) {
  if (const auto* swap = std::get_if<SwapGraphsCommand>(&entry.command))
    return {entry.graph, swap->other};
  if (std::holds_alternative<DropGraphCommand>(entry.command) ||
      std::holds_alternative<AlterGraphCommand>(entry.command))
    return {entry.graph};
  return {};
}

}  // namespace

bool WriteQueue::full() const {
  return weight_ >= state_.options.limits.pending_limit ||
         !state_.memory.HasRoom(MemoryLedger::kWrites);
}

bool WriteQueue::congested(uint64_t stream) const {
  return waiting_.WeightOf({stream, ""}) >= kLaneWeight ||
         weight_ >= state_.options.limits.pending_pause ||
         state_.memory.booked(MemoryLedger::kWrites) >=
             state_.memory.Allowance(MemoryLedger::kWrites) / 2;
}

void WriteQueue::Submit(GraphSet graphs, Command command, Origin origin,
                        WriteDone done) {
  absl::Status status = ValidateCommand(graphs, command, state_.options.shard);
  status.Update(state_.availability);
  if (!status.ok()) return done(status);

  PendingWrites one(1);
  PendingWrite& write = one.front();
  write.entry = {std::move(command), kDefaultGraphId, origin.id};
  write.weight = Weight(write.entry);
  const size_t bytes = BytesHeldBy(write.entry.command);
  const size_t ahead =
      waiting_.WeightOf(WriteLanes::KeyOf(graphs, origin.stream));
  // Whoever has filled the queue must not shut out another's lone write.
  const bool lone = ahead <= kWeightBesideALoneWrite &&
                    bytes <= kSmallMessageBytes &&
                    waiting_.lanes() < state_.options.limits.waiters;
  if (full() && !lone)
    return done(
        Error(Reason::kBusy,
              "too many writes are waiting for the journal; try again"));
  write.graphs = std::move(graphs);
  write.origin = origin;
  write.done = std::move(done);
  write.cost = backlog_.Estimate(write.graphs.first(), write.weight);
  write.claim.emplace(&state_.schedule.admission, GraphLock::kWriter,
                      write.graphs);
  write.booking = state_.memory.Book(MemoryLedger::kWrites, bytes);
  weight_ += write.weight;
  waiting_.Add(std::move(one));
  if (ahead == 0) Advance();
}

absl::Time WriteQueue::Step(const Budget& /*budget*/) {
  Advance();
  return Await(state_.schedule.admission.released(GraphLock::kReader));
}

bool WriteQueue::JournalHasRoom(const PendingWrite& next,
                                absl::Time now) const {
  if (journaled_.empty()) return true;
  if ((IsDrop(next) || !reshaping_.empty()) &&
      now < last_failure_ + kDropAloneAfterFailure)
    return false;
  // The oldest is left out, so that one can be committed while it is applied.
  return journaled_cost_ - journaled_.front().cost < backlog_.Limit(now);
}

void WriteQueue::Advance() {
  while (PendingWrite* next = waiting_.Next()) {
    const absl::Time now = state_.environment.SteadyNow();
    if (state_.availability.ok() && !JournalHasRoom(*next, now)) return;
    const absl::StatusOr<bool> admitted = Admit(*next);
    if (admitted.ok() && !*admitted) return;
    PendingWrites taken =
        waiting_.Take(*next, !admitted.ok() && next->origin.stream != 0);
    if (admitted.ok()) {
      next->appended = now;
      Append(std::move(taken));
      continue;
    }
    for (PendingWrite& write : taken) Answer(write, admitted.status());
  }
}

void WriteQueue::Append(PendingWrites write) {
  PendingWrite& added = write.front();
  // The journal keeps an encoded copy.
  added.booking = state_.memory.Book(MemoryLedger::kWrites,
                                     2 * BytesHeldBy(added.entry.command));
  journaled_inserts_ += added.inserts;
  journaled_cost_ += added.cost;
  journaled_weight_bound_ += added.weight_bound;
  for (const GraphId id : Reshaped(added.entry)) reshaping_.insert(id);
  state_.journal->Append(added.entry);
  appended_ = true;
  journaled_.splice(journaled_.end(), write);
}

void WriteQueue::NoteIdle() {
  if (!journaled_.empty()) journaled_.front().awaited = true;
}

void WriteQueue::Answer(PendingWrite& write,
                        const absl::StatusOr<Applied>& answer) {
  weight_ -= write.weight;
  write.claim.reset();
  write.booking = {};
  write.growth = {};
  write.done(answer);
}

void WriteQueue::AnswerOldest(absl::StatusOr<Applied> answer,
                              WriteTiming timing) {
  PendingWrites oldest;
  oldest.splice(oldest.end(), journaled_, journaled_.begin());
  PendingWrite& write = oldest.front();
  for (const GraphId id : Reshaped(write.entry)) reshaping_.erase(id);
  // It is only a bound, and subtracting could make it too low.
  if (journaled_.empty()) journaled_weight_bound_ = 0;
  journaled_inserts_ -= write.inserts;
  journaled_cost_ -= write.cost;
  if (write.awaited)
    backlog_.NoteAwaitedCommit(timing.begun - write.appended, timing.begun);
  if (!write.graphs.empty() &&
      std::holds_alternative<UpdateCommand>(write.entry.command))
    backlog_.NoteApplied(write.graphs.first(), Weight(write.entry),
                         timing.work);
  if (answer.ok() && !write.stepped.vertex.empty()) {
    answer->deleted_edges += std::ranges::count_if(answer->outcomes, Changed);
    // The last step's sweep leaves none. A repeated step may have done nothing.
    const StoredGraph& graph = *state_.catalog.Find(write.entry.graph);
    if (graph.sweep == nullptr)
      answer->remaining_edges = EdgesToDelete(*graph.live, write.stepped);
  }
  write.origin.caller.NoteWork(timing.work);
  Answer(write, answer);
  Advance();
}

bool WriteQueue::FailAll(const absl::Status& error) {
  PendingWrites failed = std::exchange(journaled_, {});
  for (PendingWrites waiting = waiting_.TakeAll(); !waiting.empty();) {
    PendingWrites one;
    one.splice(one.end(), waiting, waiting.begin());
    if (IsDrop(one.front()) && one.front().origin.stream == 0 &&
        state_.availability.ok()) {
      waiting_.Add(std::move(one));
    } else {
      failed.splice(failed.end(), one);
    }
  }
  reshaping_.clear();
  journaled_weight_bound_ = 0;
  journaled_inserts_ = 0;
  journaled_cost_ = absl::ZeroDuration();
  last_failure_ = state_.environment.SteadyNow();
  for (PendingWrite& write : failed) Answer(write, error);
  Wake();
  return !failed.empty();
}

}  // namespace vane
