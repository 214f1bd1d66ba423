// The promises about writes.

#include <algorithm>
#include <utility>

#include "tests/sim/server.h"

namespace vane::sim {
namespace {

bool HasInserts(const Command& command) {
  const auto* update = std::get_if<UpdateCommand>(&command);
  for (size_t i = 0; update != nullptr && i < update->updates.size(); ++i) {
    if (!update->updates.removes(i)) return true;
  }
  return false;
}

// Why a graph of this kind does not take the command, if it does not.
std::set<Reason> Misfits(const Command& command, const GraphOptions& graph,
                         bool indexed) {
  std::set<Reason> reasons;
  if (const auto* update = std::get_if<UpdateCommand>(&command)) {
    const Edges& edges = update->updates;
    if (!edges.empty() && edges.u.named() != graph.text_ids)
      reasons.insert(Reason::kWrongIdKind);
    if ((!edges.times.empty() && !graph.times) ||
        (!edges.weights.empty() && !graph.weights))
      reasons.insert(Reason::kOptionOff);
  } else if (const auto* vertex = std::get_if<DeleteVertexCommand>(&command)) {
    if (vertex->vertex.named() != graph.text_ids)
      reasons.insert(Reason::kWrongIdKind);
    if (!indexed) reasons.insert(Reason::kNeighborIndexOff);
  }
  return reasons;
}

}  // namespace

void Server::Submit(const std::string& graph, const Command& command,
                    Origin origin, WriteAnswer answer) {
  Trace(name_, " gets a write of kind ", command.index(), " to ", graph,
        " on stream ", origin.stream, ", id ", origin.id.writer, "/",
        origin.id.sequence, "/", origin.id.request);
  // A sequence with no writer means nothing to the database. It tells equal
  // writes apart, which may enter the journal in either order.
  if (origin.id.writer == 0) origin.id.sequence = ++last_tag_;
  const auto write = writes_.insert(writes_.end(), {graph, command, origin});
  database_->Submit(graph, command, origin,
                    [this, write, answer = std::move(answer)](
                        const absl::StatusOr<Applied>& applied) {
                      Trace(name_, " answers stream ", write->origin.stream,
                            ": ", applied.ok() ? applied->revision : 0, " ",
                            applied.status().message());
                      CheckAnswer(*write, applied);
                      CheckStreamOrder(*write, applied.status());
                      std::replace(journaled_.begin(), journaled_.end(),
                                   &*write, static_cast<Write*>(nullptr));
                      writes_.erase(write);
                      answer(applied.status());
                    });
}

bool Server::IsEntryOf(const Write& write, const Entry& entry) const {
  Entry wanted = {write.command, entry.graph, write.origin.id};
  if (write.graph == kDefaultGraph) wanted.id.request = 0;
  if (const auto* create = std::get_if<CreateGraphCommand>(&write.command))
    return create->name == write.graph && entry == wanted;
  if (entry.graph == kDefaultGraphId)
    return write.graph == kDefaultGraph && entry == wanted;
  const auto& graph =
      std::get<CreateGraphCommand>(ledger_.at(entry.graph).entry.command);
  if (auto* update = std::get_if<UpdateCommand>(&wanted.command);
      update != nullptr && graph.options.times)
    update->context.now = machine_.last_wall();
  return graph.name == write.graph && entry == wanted;
}

void Server::OnAppend(const Entry& entry) {
  // A stream keeps its order, and so do a graph's single calls.
  std::set<WriteLanes::Key> lanes;
  for (Write& write : writes_) {
    if (write.appended ||
        !lanes.insert(WriteLanes::KeyOf(write.graph, write.origin.stream))
             .second ||
        !IsEntryOf(write, entry))
      continue;
    write.appended = true;
    return journaled_.push_back(&write);
  }
  const auto* update = std::get_if<UpdateCommand>(&entry.command);
  const bool expiry = IsExpiry(entry.command);
  Require(expiry || entry == Entry(),
          "writes enter the journal as sent, in order and once");
  if (expiry) {
    Count("expiry writes");
    const Micros now = update != nullptr
                           ? update->context.now
                           : std::get<ExpireCommand>(entry.command).now;
    Trace(name_, " expires edges of ", entry.graph, " at ", now);
    Require(
        FormatOf(entry) <= std::max(2, database_->state().journal->format()),
        "expiry does not raise a journal's format");
    Require(now <= machine_.latest_wall() && !HasInserts(entry.command),
            "no edge expires before its deadline");
  }
  journaled_.push_back(nullptr);
}

void Server::CheckAnswer(const Write& write,
                         const absl::StatusOr<Applied>& answer) {
  const Reason reason = FindReason(answer.status());
  if (write.revision == 0) {
    Require(!answer.ok(), "a write is answered only once it is committed");
    Require(MayRefuse(write, reason), "a write is refused only with cause",
            answer.status().ToString());
    return;
  }
  const Expected& expected = ledger_.at(write.revision).expected;
  Require(reason == expected.error && answer.ok() == (reason == Reason()),
          "a write fails just when its id or its graph says so", "revision ",
          write.revision, " gave ", answer.status().ToString(),
          " and not reason ", static_cast<int>(expected.error));
  if (reason == Reason::kSuperseded) Count("superseded writes");
  if (!answer.ok()) return;
  Require(answer->revision == write.revision && answer->revision > seen_,
          "each accepted write raises the revision", answer->revision);
  Observe(answer->revision);
  const bool deletion =
      std::holds_alternative<DeleteVertexCommand>(write.command);
  Require(answer->outcomes == absl::MakeSpan(expected.outcomes) &&
              answer->created == expected.created &&
              answer->deleted_edges == (deletion ? expected.changes.size() : 0),
          "a write's answer says what it changed", "revision ", write.revision);
}

void Server::CheckStreamOrder(const Write& write, const absl::Status& status) {
  const uint64_t stream = write.origin.stream;
  if (stream == 0) return;
  const Reason reason = FindReason(status);
  Require(!status.ok() || !failed_streams_.contains(stream),
          "nothing on a stream is applied after a failed request", "revision ",
          write.revision);
  // A write that is refused on arrival is answered ahead of earlier ones.
  const bool oldest =
      &write ==
      &*std::find_if(writes_.begin(), writes_.end(), [&](const Write& other) {
        return other.origin.stream == stream;
      });
  Require(oldest || !status.ok(), "a stream is answered in order");
  // The API's streams create no graph. And only the journal orders a write
  // against another replica's drop.
  const bool excused =
      reason == Reason::kGraphExists || reason == Reason::kSuperseded ||
      reason == Reason::kOutcomeUnknown ||
      (write.revision != 0 && database_->state().journal->shared());
  if (!status.ok() && !excused && oldest) failed_streams_.insert(stream);
  if (!status.ok() && !write.appended) refused_streams_[stream] = reason;
}

bool Server::MayRefuse(const Write& write, Reason reason) {
  const State& state = database_->state();
  if (reason == Reason::kDiskFull || reason == Reason::kStorageError)
    return world_.disk.failed_syncs + world_.disk.other_failures > 0;
  if (reason == Reason::kOutcomeUnknown)
    return state.journal->shared() || !serving();
  if (write.appended) return false;
  if (const auto earlier = refused_streams_.find(write.origin.stream);
      earlier != refused_streams_.end() && earlier->second == reason)
    return true;
  if (!serving()) return reason == FindReason(state.availability);
  if (reason == Reason::kBusy) return database_->congested(0);

  AdvanceModel(state.revision);
  const auto* graph = model_.Find(write.graph);
  const bool creates =
      std::holds_alternative<CreateGraphCommand>(write.command);
  if (reason == Reason::kMemoryLimit) {
    Count("refusals at the memory limit");
    return state.memory.full() && (creates || HasInserts(write.command));
  }
  if (graph == nullptr) return reason == Reason::kGraphNotFound && !creates;
  const EdgeModel& model = graph->second.model;
  if (reason == Reason::kGraphLimit)
    return HasInserts(write.command) &&
           model.vertices() +
                   2 * std::get<UpdateCommand>(write.command).updates.size() >
               state.options.max_vertices;
  return Misfits(write.command, model.options,
                 graph->first == kDefaultGraphId
                     ? state.options.neighbor_index == true
                     : model.options.neighbor_index)
      .contains(reason);
}

}  // namespace vane::sim
