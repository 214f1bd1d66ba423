#include "server/db/write_queue.h"

#include <algorithm>
#include <set>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"

namespace vane {
namespace {

// About what an insert adds to a sparse graph, for each unit of Weight().
constexpr size_t kBytesPerWeight = 16;

// The checks that need no graph.
absl::Status ValidateCommand(absl::string_view graph, Command& command,
                             Shard shard) {
  const bool is_default = graph.empty() || graph == kDefaultGraph;
  if (const auto* update = std::get_if<UpdateCommand>(&command)) {
    VANE_RETURN_IF_ERROR(ValidateUpdates(update->updates));
    return CheckShard(shard, update->updates);
  }
  if (const auto* deletion = std::get_if<DeleteVertexCommand>(&command))
    return ValidateVertices(deletion->vertex);
  if (is_default)
    return Error(Reason::kBadName,
                 "the default graph cannot be created or dropped");
  auto* create = std::get_if<CreateGraphCommand>(&command);
  if (create == nullptr) return absl::OkStatus();
  create->name = std::string(graph);
  VANE_RETURN_IF_ERROR(ValidateGraphName(graph));
  return Normalize(&create->options);
}

}  // namespace

void WriteQueue::Submit(absl::string_view graph, Command command, Origin origin,
                        WriteDone done) {
  absl::Status status = ValidateCommand(graph, command, state_.options.shard);
  status.Update(state_.availability);
  if (status.ok() && full())
    status = Error(Reason::kBusy,
                   "too many writes are waiting for the journal; try again");
  if (!status.ok()) return done(status);
  // One byte past the limit is enough to tell that no graph has the name.
  waiting_.push_back({std::string(graph.substr(0, kMaxGraphNameBytes + 1)),
                      {std::move(command), kDefaultGraphId, origin.id},
                      origin.stream,
                      std::move(done)});
  weight_ += Weight(waiting_.back().entry);
  if (waiting_.size() == 1) Advance();
}

void WriteQueue::Advance() {
  while (!waiting_.empty()) {
    const absl::StatusOr<bool> admitted = Admit(waiting_.front());
    if (admitted.ok() && !*admitted) return;
    std::vector<Write> writes;
    writes.push_back(std::move(waiting_.front()));
    waiting_.pop_front();
    if (admitted.ok()) {
      Append(std::move(writes.front()));
      continue;
    }
    if (const uint64_t stream = writes.front().stream; stream != 0) {
      const auto behind = std::stable_partition(
          waiting_.begin(), waiting_.end(),
          [stream](const Write& write) { return write.stream != stream; });
      std::move(behind, waiting_.end(), std::back_inserter(writes));
      waiting_.erase(behind, waiting_.end());
    }
    for (const Write& write : writes) Answer(write, admitted.status());
  }
}

absl::StatusOr<bool> WriteQueue::Admit(Write& write) {
  VANE_RETURN_IF_ERROR(state_.availability);
  const StoredGraph* graph = state_.catalog.Find(write.graph);
  Command& command = write.entry.command;
  if (std::holds_alternative<CreateGraphCommand>(command)) {
    if (graph == nullptr) VANE_RETURN_IF_ERROR(CheckMemory());
    return true;
  }
  if (graph == nullptr) {
    // Another replica may just have created it. An empty write of ours comes
    // back only after that one.
    if (state_.journal->shared() && !std::exchange(write.caught_up, true)) {
      Write empty = {.done = [](const absl::StatusOr<Applied>& /*answer*/) {}};
      weight_ += Weight(empty.entry);
      Append(std::move(empty));
    }
    if (!journaled_.empty()) return false;
    return GraphNotFound(write.graph);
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
  if (const auto* deletion = std::get_if<DeleteVertexCommand>(&command)) {
    VANE_RETURN_IF_ERROR(CheckNeighborIndex(*graph));
    VANE_RETURN_IF_ERROR(CheckIdKind(graph->options, deletion->vertex.named()));
  }
  return true;
}

absl::StatusOr<bool> WriteQueue::AdmitUpdate(const StoredGraph& graph,
                                             Write& write) {
  auto& [updates, context] = std::get<UpdateCommand>(write.entry.command);
  // While it waited, a graph with no deadlines may have taken the name.
  if (context.expiry && !graph.options.ttl) return GraphNotFound(write.graph);
  VANE_RETURN_IF_ERROR(CheckColumns(graph.options, updates));
  if (graph.options.times && !context.expiry)
    context.now = std::clamp(state_.environment.WallNow(), kMinTime, kMaxTime);
  write.inserts = updates.size() -
                  std::count(updates.remove.begin(), updates.remove.end(), 1);
  if (write.inserts == 0) return true;

  const DatabaseOptions& options = state_.options;
  const size_t inserts = journaled_inserts_ + write.inserts;
  const bool near_a_limit =
      (options.max_memory_bytes > 0 &&
       state_.catalog.memory_bytes() + kBytesPerWeight * journaled_weight_ >=
           options.max_memory_bytes) ||
      graph.live->vertices() + 2 * inserts > options.max_vertices ||
      graph.live->edges() + inserts > kMaxEdges;
  if (!near_a_limit) return true;
  if (!journaled_.empty()) return false;
  VANE_RETURN_IF_ERROR(CheckRoom(*graph.live, updates));
  return true;
}

absl::Status WriteQueue::CheckRoom(const LiveGraph& graph,
                                   const Edges& updates) {
  std::vector<uint8_t> present(updates.size());
  graph.Adjacent(updates, present.data());
  const bool count_vertices =
      graph.vertices() + 2 * updates.size() > state_.options.max_vertices;
  size_t new_edges = 0;
  std::set<Vertex> new_vertices;
  for (size_t i = 0; i < updates.size(); ++i) {
    if (updates.removes(i) || present[i] != 0) continue;
    ++new_edges;
    for (const Vertex end : {updates.u[i], updates.v[i]}) {
      if (count_vertices && !graph.Has(end)) new_vertices.insert(end);
    }
  }
  if (new_edges == 0) return absl::OkStatus();
  VANE_RETURN_IF_ERROR(CheckMemory());
  if (graph.edges() + new_edges > kMaxEdges)
    return Error(Reason::kGraphLimit,
                 absl::StrCat("a server holds at most ", kMaxEdges,
                              " edges of a graph; use shards"));
  if (!new_vertices.empty() &&
      graph.vertices() + new_vertices.size() > state_.options.max_vertices)
    return Error(Reason::kGraphLimit,
                 absl::StrCat("the graph would pass --max-vertices (",
                              state_.options.max_vertices, ")"));
  return absl::OkStatus();
}

absl::Status WriteQueue::CheckMemory() {
  if (state_.at_memory_limit()) state_.catalog.RecountAll();
  if (!state_.at_memory_limit()) return absl::OkStatus();
  return Error(Reason::kMemoryLimit,
               absl::StrCat("the server has reached --max-memory (",
                            state_.options.max_memory_bytes,
                            " bytes); delete edges or raise the limit"));
}

void WriteQueue::Append(Write write) {
  journaled_inserts_ += write.inserts;
  if (write.inserts > 0) journaled_weight_ += Weight(write.entry);
  if (std::holds_alternative<DropGraphCommand>(write.entry.command))
    dropping_.insert(write.entry.graph);
  state_.journal->Append(write.entry);
  appended_ = true;
  journaled_.push_back(std::move(write));
}

void WriteQueue::Answer(const Write& write,
                        const absl::StatusOr<Applied>& answer) {
  weight_ -= Weight(write.entry);
  write.done(answer);
}

void WriteQueue::AnswerOldest(const absl::StatusOr<Applied>& answer,
                              WriteTiming /*timing*/) {
  const Write write = std::move(journaled_.front());
  journaled_.pop_front();
  if (std::holds_alternative<DropGraphCommand>(write.entry.command))
    dropping_.erase(write.entry.graph);
  journaled_inserts_ -= write.inserts;
  if (write.inserts > 0) journaled_weight_ -= Weight(write.entry);
  Answer(write, answer);
  Advance();
}

bool WriteQueue::FailAll(const absl::Status& error) {
  std::deque<Write> failed = std::exchange(journaled_, {});
  std::move(waiting_.begin(), waiting_.end(), std::back_inserter(failed));
  waiting_.clear();
  dropping_.clear();
  journaled_inserts_ = journaled_weight_ = 0;
  for (const Write& write : failed) Answer(write, error);
  return !failed.empty();
}

}  // namespace vane
