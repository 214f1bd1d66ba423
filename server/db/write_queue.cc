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
  if (update == nullptr) return kRequestOverheadBytes + kMaxNameBytes;
  const Edges& edges = update->updates;
  return kRequestOverheadBytes + edges.name_bytes() + edges.remove.size() +
         8 * (2 * edges.size() + edges.times.size() + edges.weights.size());
}

uint64_t EdgesOf(const LiveGraph& graph, Vertex vertex) {
  return graph.Degree(vertex, false) +
         (graph.options().directed ? graph.Degree(vertex, true) : 0);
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
  absl::Status status =
      ValidateCommand(graphs.first(), command, state_.options.shard);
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
  if ((IsDrop(next) || !dropping_.empty()) &&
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

absl::StatusOr<bool> WriteQueue::Admit(PendingWrite& write) {
  VANE_RETURN_IF_ERROR(state_.availability);
  const StoredGraph* graph = state_.catalog.Find(write.graphs.first());
  Command& command = write.entry.command;
  if (std::holds_alternative<CreateGraphCommand>(command)) {
    if (graph == nullptr) VANE_RETURN_IF_ERROR(CheckMemory(state_));
    return true;
  }
  if (graph == nullptr) {
    // Another replica may just have created it. An empty write of ours comes
    // back only after that one.
    if (state_.journal->shared() && !std::exchange(write.caught_up, true)) {
      PendingWrites empty(1);
      empty.front().done = [](const absl::StatusOr<Applied>& /*answer*/) {};
      empty.front().appended = state_.environment.SteadyNow();
      Append(std::move(empty));
    }
    if (!journaled_.empty()) return false;
    return GraphNotFound(write.graphs.first());
  }
  // Behind a drop it would fail only once applied, when the later writes of its
  // stream could no longer be stopped.
  if (dropping_.contains(graph->id)) return false;
  write.entry.graph = graph->id;
  // Format 1, in which the default graph's writes may travel, has no room for
  // it.
  if (graph->id == kDefaultGraphId) write.entry.id.request = 0;
  if (std::holds_alternative<UpdateCommand>(command))
    return AdmitUpdate(*graph, write);
  if (std::holds_alternative<DeleteVertexCommand>(command))
    return AdmitDeletion(*graph, write);
  return true;
}

absl::StatusOr<bool> WriteQueue::AdmitUpdate(const StoredGraph& graph,
                                             PendingWrite& write) {
  auto& [updates, context] = std::get<UpdateCommand>(write.entry.command);
  // While it waited, a graph with no deadlines may have taken the name.
  if (context.expiry && !graph.options.ttl) return GraphNotFound(graph.name);
  VANE_RETURN_IF_ERROR(CheckColumns(graph.options, updates));
  if (graph.options.times && !context.expiry)
    context.now = std::clamp(state_.environment.WallNow(), kMinTime, kMaxTime);
  write.inserts = updates.size() -
                  std::count(updates.remove.begin(), updates.remove.end(), 1);
  if (write.inserts == 0) return true;

  const size_t inserts = journaled_inserts_ + write.inserts;
  const bool near_a_limit =
      state_.memory.room() == 0 ||
      !TableFits(state_, *graph.live, 2 * inserts) ||
      graph.live->vertices() + 2 * inserts > state_.options.max_vertices ||
      graph.live->edges() + inserts > kMaxEdges;
  if (near_a_limit) {
    if (!journaled_.empty()) return false;
    VANE_RETURN_IF_ERROR(CheckRoom(state_, *graph.live, updates));
  }
  write.growth = state_.memory.Book(
      MemoryLedger::kGrowth, MostGrowth(graph.options, updates, write.inserts) +
                                 graph.live->BytesToGrow(2 * inserts));
  return true;
}

absl::StatusOr<bool> WriteQueue::AdmitDeletion(const StoredGraph& graph,
                                               PendingWrite& write) {
  const Vertices vertex =
      std::get<DeleteVertexCommand>(write.entry.command).vertex;
  VANE_RETURN_IF_ERROR(CheckNeighborIndex(graph));
  VANE_RETURN_IF_ERROR(CheckIdKind(graph.options, vertex.named()));
  const uint64_t edges = EdgesOf(*graph.live, vertex[0]);
  const size_t step = state_.options.limits.deletion_step_edges;
  if (write.origin.one_step) write.stepped = vertex;
  // The last step is an ordinary deletion, so it also takes the edges that are
  // still in the journal.
  if (!write.origin.one_step || edges <= step) {
    write.cost = backlog_.Estimate(graph.name, write.weight + edges);
    return true;
  }
  Edges deletes = graph.live->DeletesOf(vertex[0], step);
  if (deletes.name_bytes() > kMaxBatchNameBytes)
    deletes = graph.live->DeletesOf(vertex[0],
                                    kMaxBatchNameBytes / (2 * kMaxNameBytes));
  write.entry.command = UpdateCommand{std::move(deletes)};
  write.cost = backlog_.Estimate(graph.name, Weight(write.entry));
  return AdmitUpdate(graph, write);
}

void WriteQueue::Append(PendingWrites write) {
  PendingWrite& added = write.front();
  // The journal keeps an encoded copy.
  added.booking = state_.memory.Book(MemoryLedger::kWrites,
                                     2 * BytesHeldBy(added.entry.command));
  journaled_inserts_ += added.inserts;
  journaled_cost_ += added.cost;
  if (IsDrop(added)) dropping_.insert(added.entry.graph);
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
  if (IsDrop(write)) dropping_.erase(write.entry.graph);
  journaled_inserts_ -= write.inserts;
  journaled_cost_ -= write.cost;
  if (write.awaited)
    backlog_.NoteAwaitedCommit(timing.begun - write.appended, timing.begun);
  if (!write.graphs.empty() &&
      std::holds_alternative<UpdateCommand>(write.entry.command))
    backlog_.NoteApplied(write.graphs.first(), Weight(write.entry),
                         timing.work);
  if (answer.ok() && !write.stepped.empty()) {
    answer->deleted_edges += std::ranges::count_if(answer->outcomes, Changed);
    // The last step's sweep leaves none. A repeated step may have done nothing.
    const StoredGraph& graph = *state_.catalog.Find(write.entry.graph);
    if (graph.sweep == nullptr)
      answer->remaining_edges = EdgesOf(*graph.live, write.stepped[0]);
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
  dropping_.clear();
  journaled_inserts_ = 0;
  journaled_cost_ = absl::ZeroDuration();
  last_failure_ = state_.environment.SteadyNow();
  for (PendingWrite& write : failed) Answer(write, error);
  Wake();
  return !failed.empty();
}

}  // namespace vane
