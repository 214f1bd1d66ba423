// What the WriteQueue checks, and fills in, as a write is about to enter the
// journal.

#include <algorithm>
#include <utility>

#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"
#include "server/db/admission.h"
#include "server/db/transactor.h"
#include "server/db/write_queue.h"

namespace vane {
namespace {

Micros TimeOfWrite(const State& state) {
  return std::clamp(state.environment.WallNow(), kMinTime, kMaxTime);
}

absl::Status CheckFormat(const State& state, const Entry& entry) {
  // Creating a named graph moves a journal to format 2 by itself.
  if (FormatOf(entry) <= std::max(2, state.journal->format()))
    return absl::OkStatus();
  return Error(Reason::kOldFormat,
               "older replicas could not read this write. Once all are up to "
               "date, restart one with --upgrade-format");
}

}  // namespace

absl::StatusOr<bool> WriteQueue::Admit(PendingWrite& write) {
  VANE_RETURN_IF_ERROR(state_.availability);
  Entry& entry = write.entry;
  const WriteId basic_id = {entry.id.writer, entry.id.sequence,
                            entry.id.request};
  const StoredGraph* graph = state_.catalog.Find(write.graphs.first());
  if (std::holds_alternative<CreateGraphCommand>(entry.command)) {
    entry.id = basic_id;
    VANE_RETURN_IF_ERROR(CheckFormat(state_, entry));
    if (graph == nullptr) VANE_RETURN_IF_ERROR(CheckMemory(state_));
    return true;
  }
  for (const std::string& name : write.graphs) {
    const StoredGraph* named = state_.catalog.Find(name);
    if (named == nullptr) return AwaitGraph(write, name);
    // Behind a drop it would fail only once applied, when the later writes of
    // its stream could no longer be stopped.
    if (reshaping_.contains(named->id)) return false;
  }
  auto* transact = std::get_if<TransactCommand>(&entry.command);
  if (transact == nullptr) entry.graph = graph->id;
  if (!IsExact(*graph, entry.command)) {
    entry.id = basic_id;
    // Format 1, in which the default graph's writes may travel, has no room for
    // it.
    if (graph->id == kDefaultGraphId) entry.id.request = 0;
  }
  absl::StatusOr<bool> admitted = true;
  if (transact != nullptr) {
    admitted = AdmitTransactions(*transact, write);
  } else if (std::holds_alternative<UpdateCommand>(entry.command)) {
    admitted = AdmitUpdate(*graph, write);
  } else if (std::holds_alternative<DeleteVertexCommand>(entry.command)) {
    admitted = AdmitDeletion(*graph, write);
  } else if (auto* swap = std::get_if<SwapGraphsCommand>(&entry.command)) {
    swap->other = state_.catalog.Find(write.graphs.begin()[1])->id;
  } else if (auto* alter = std::get_if<AlterGraphCommand>(&entry.command)) {
    VANE_RETURN_IF_ERROR(CheckAlteration(*graph, *alter));
  }
  if (admitted.ok()) VANE_RETURN_IF_ERROR(CheckFormat(state_, entry));
  return admitted;
}

absl::StatusOr<bool> WriteQueue::AwaitGraph(PendingWrite& write,
                                            absl::string_view name) {
  // Another replica may just have created it. An empty write of ours comes
  // back only after that one.
  if (state_.journal->shared() && !std::exchange(write.caught_up, true)) {
    PendingWrites empty(1);
    empty.front().done = [](const absl::StatusOr<Applied>& /*answer*/) {};
    empty.front().appended = state_.environment.SteadyNow();
    Append(std::move(empty));
  }
  if (!journaled_.empty()) return false;
  return GraphNotFound(name);
}

bool WriteQueue::NearALimit(const LiveGraph& graph, size_t inserts) const {
  inserts += journaled_inserts_;
  return state_.memory.room() == 0 || !TableFits(state_, graph, 2 * inserts) ||
         graph.vertices() + 2 * inserts > state_.options.max_vertices ||
         graph.edges() + inserts > kMaxEdges;
}

absl::StatusOr<bool> WriteQueue::AdmitUpdate(const StoredGraph& graph,
                                             PendingWrite& write) {
  auto& command = std::get<UpdateCommand>(write.entry.command);
  auto& [updates, context] = command;
  const GraphOptions& options = graph.options;
  // While it waited, a graph with no deadlines may have taken the name.
  if (context.expiry && !options.ttl) return GraphNotFound(graph.name);
  VANE_RETURN_IF_ERROR(CheckUpdate(graph, command));
  VANE_RETURN_IF_ERROR(CheckShard(state_.options.shard, updates, options));
  if (options.times && !context.expiry) context.now = TimeOfWrite(state_);
  context.ends_past_deadlines =
      options.ttl == 0 && state_.journal->format() >= 3;
  context.overwrite &=
      options.repeats == Repeats::kLatest || options.repeats == Repeats::kAdd;
  // A tombstone takes as much room as an edge.
  write.inserts = updates.size();
  if (options.repeats != Repeats::kLatest)
    write.inserts -=
        std::count(updates.remove.begin(), updates.remove.end(), 1);
  if (write.inserts == 0) return true;

  if (options.counts_repeats()) write.weight_bound = WeightBound(updates);
  const bool near_a_limit = NearALimit(*graph.live, write.inserts);
  if (near_a_limit || graph.live->SumsMayOverflow(journaled_weight_bound_ +
                                                  write.weight_bound)) {
    if (!journaled_.empty()) return false;
    // A retry takes no room, and its weights are in the sums already.
    const bool retry = state_.writers.FirstAnswer(write.entry.id) != nullptr;
    if (!retry && near_a_limit)
      VANE_RETURN_IF_ERROR(CheckRoom(state_, *graph.live, updates));
    if (!retry && !context.overwrite)
      VANE_RETURN_IF_ERROR(graph.live->CheckSums(updates));
  }
  write.growth = state_.memory.Book(
      MemoryLedger::kGrowth,
      MostGrowth(options, updates, write.inserts) +
          graph.live->BytesToGrow(2 * (journaled_inserts_ + write.inserts)));
  return true;
}

absl::StatusOr<bool> WriteQueue::AdmitDeletion(const StoredGraph& graph,
                                               PendingWrite& write) {
  auto& command = std::get<DeleteVertexCommand>(write.entry.command);
  if (write.origin.ids_as_text && !graph.options.text_ids &&
      command.vertex.named()) {
    Vertices numbers;
    for (size_t i = 0; i < command.vertex.size(); ++i) {
      VANE_ASSIGN_OR_RETURN(const Vertex vertex,
                            ParseId(graph.options, command.vertex.names[i]));
      numbers.Add(vertex);
    }
    command.vertex = std::move(numbers);
  }
  VANE_RETURN_IF_ERROR(CheckNeighborIndex(graph));
  VANE_RETURN_IF_ERROR(CheckDeletion(graph, command));
  if (graph.options.repeats == Repeats::kLatest)
    command.now = TimeOfWrite(state_);
  const LiveGraph& live = *graph.live;
  const uint64_t edges = EdgesToDelete(live, command);
  const size_t step = state_.options.limits.deletion_step_edges;
  if (write.origin.one_step) write.stepped = command;
  // The last step is an ordinary deletion, so it also takes the edges that are
  // still in the journal.
  if (!write.origin.one_step || edges <= step) {
    write.cost = backlog_.Estimate(graph.name, write.weight + edges);
    return true;
  }
  const Vertex vertex = write.stepped.vertex[0];
  const bool incoming =
      command.sides == Sides::kIn || live.Degree(vertex, false) == 0;
  Edges deletes = live.DeletesOf(vertex, incoming, step);
  if (deletes.name_bytes() > kMaxBatchNameBytes)
    deletes = live.DeletesOf(vertex, incoming,
                             kMaxBatchNameBytes / (2 * kMaxNameBytes));
  write.entry.command = UpdateCommand{std::move(deletes), {.overwrite = true}};
  write.cost = backlog_.Estimate(graph.name, Weight(write.entry));
  return AdmitUpdate(graph, write);
}

absl::StatusOr<bool> WriteQueue::AdmitTransactions(TransactCommand& command,
                                                   PendingWrite& write) {
  command.now = TimeOfWrite(state_);
  const size_t items = ItemsOf(command.transactions);
  const bool retry = state_.writers.FirstAnswer(write.entry.id) != nullptr;
  uint64_t growth = 0;
  write.inserts = 0;
  write.weight_bound = 0;
  for (const Transaction& transaction : command.transactions) {
    if (retry) break;
    VANE_ASSIGN_OR_RETURN(const BoundTransaction bound,
                          Bind(state_, transaction));
    for (size_t i = 0; i < bound.require.size(); ++i) {
      if (transaction.require[i].path)
        VANE_RETURN_IF_ERROR(CheckNeighborIndex(*bound.require[i].graph));
    }
    for (const auto& [graph, pair] : bound.writes) {
      if (pair.removes(0) && graph->options.repeats != Repeats::kLatest)
        continue;
      if (NearALimit(*graph->live, items)) {
        if (!journaled_.empty()) return false;
        VANE_RETURN_IF_ERROR(
            CheckRoom(state_, *graph->live, pair, write.inserts));
      }
      ++write.inserts;
      write.weight_bound += WeightBound(pair);
      growth += MostGrowth(graph->options, pair, 1);
    }
  }
  write.growth = state_.memory.Book(MemoryLedger::kGrowth, growth);
  return true;
}

}  // namespace vane
