// The promises about writes.

#include <algorithm>
#include <utility>

#include "server/db/transactor.h"
#include "tests/sim/clients.h"
#include "tests/sim/server.h"

namespace vane::sim {
namespace {

constexpr uint64_t kMostBytesPerWeight = 64;

bool HasInserts(const Command& command) {
  const auto* update = std::get_if<UpdateCommand>(&command);
  for (size_t i = 0; update != nullptr && i < update->updates.size(); ++i) {
    if (!update->updates.removes(i)) return true;
  }
  return false;
}

bool SameResults(absl::Span<const TransactionResult> a,
                 absl::Span<const TransactionResult> b) {
  return std::ranges::equal(a, b, [](const auto& x, const auto& y) {
    return x.failed == y.failed && x.outcomes == y.outcomes &&
           FindReason(x.error) == FindReason(y.error);
  });
}

const std::string& NameOf(const Ledger& ledger, GraphId id) {
  return std::get<CreateGraphCommand>(ledger.at(id).entry.command).name;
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
  GraphSet graphs = graph;
  if (const auto* transact = std::get_if<TransactCommand>(&command))
    graphs = GraphsOf(transact->transactions);
  if (const auto* swap = std::get_if<SwapGraphsCommand>(&command))
    graphs.Add(Scene::GraphName(swap->other));
  const auto write =
      writes_.insert(writes_.end(), {graphs.first(), command, origin});
  database_->Submit(graphs, command, origin,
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
  if (wanted.command.index() != entry.command.index()) return false;
  // The rest of the id is kept only where the write must count once.
  if (FormatOf({.id = entry.id}) < 3)
    wanted.id = {wanted.id.writer, wanted.id.sequence, wanted.id.request};
  if (const auto* create = std::get_if<CreateGraphCommand>(&write.command))
    return create->name == write.graph && entry == wanted;
  if (auto* transact = std::get_if<TransactCommand>(&wanted.command)) {
    transact->now = machine_.last_wall();
    return entry == wanted;
  }
  if (entry.graph == kDefaultGraphId) {
    wanted.id.request = 0;
    if (auto* update = std::get_if<UpdateCommand>(&wanted.command))
      update->context.overwrite = false;
    return write.graph == kDefaultGraph && entry == wanted;
  }
  const GraphOptions& options =
      database_->state().catalog.Find(entry.graph)->options;
  if (auto* update = std::get_if<UpdateCommand>(&wanted.command)) {
    update->context = {
        .now = options.times ? machine_.last_wall() : 0,
        .ends_past_deadlines =
            options.ttl == 0 && database_->state().journal->format() >= 3,
        .overwrite =
            update->context.overwrite && (options.repeats == Repeats::kLatest ||
                                          options.repeats == Repeats::kAdd)};
  } else if (auto* deletion =
                 std::get_if<DeleteVertexCommand>(&wanted.command)) {
    deletion->now =
        options.repeats == Repeats::kLatest ? machine_.last_wall() : 0;
  } else if (auto* swap = std::get_if<SwapGraphsCommand>(&wanted.command)) {
    const GraphId other = std::get<SwapGraphsCommand>(entry.command).other;
    if (NameOf(ledger_, other) == Scene::GraphName(swap->other))
      swap->other = other;
  }
  return NameOf(ledger_, entry.graph) == write.graph && entry == wanted;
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
  if (expected.first_revision != 0) {
    Count("retries that got their first answer");
    Require(answer->revision == expected.first_revision,
            "a retry gets its first answer", answer->revision);
  } else {
    Require(answer->revision == write.revision && answer->revision > seen_,
            "each accepted write raises the revision", answer->revision);
  }
  Observe(write.revision);
  for (const TransactionResult& result : expected.results)
    Count(result.applied() ? "transactions applied"
                           : "transactions not applied");
  Require(answer->outcomes == absl::MakeSpan(expected.outcomes) &&
              answer->created == expected.created &&
              answer->deleted_edges == expected.deleted_edges &&
              SameResults(answer->results, expected.results),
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
      reason == Reason::kOutcomeUnknown || reason == Reason::kWriterForgotten ||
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
  const Command& command = write.command;
  const auto* graph = model_.Find(write.graph);
  const bool creates = std::holds_alternative<CreateGraphCommand>(command);
  const auto* transact = std::get_if<TransactCommand>(&command);
  const auto* update = std::get_if<UpdateCommand>(&command);
  const bool grows = transact != nullptr || HasInserts(command) ||
                     (update != nullptr && graph != nullptr &&
                      graph->second.model.options.repeats == Repeats::kLatest);
  if (reason == Reason::kOldFormat)
    return state.journal->format() < FormatOf({command});
  if (reason == Reason::kMemoryLimit) {
    Count("refusals at the memory limit");
    // What the refused transactions held has been given back by now.
    if (transact != nullptr)
      return state.memory.room() <= kMostBytesPerWeight * Weight({command});
    return state.memory.full() && (creates || grows);
  }
  if (transact != nullptr) {
    const bool unindexed = reason == Reason::kNeighborIndexOff &&
                           state.options.neighbor_index != true;
    return unindexed || reason == Reason::kGraphLimit ||
           std::ranges::any_of(GraphsOf(transact->transactions),
                               [&](const std::string& name) {
                                 return reason == Reason::kGraphNotFound &&
                                        model_.Find(name) == nullptr;
                               }) ||
           std::ranges::any_of(transact->transactions,
                               [&](const Transaction& one) {
                                 return model_.MisfitOf(one) == reason;
                               });
  }
  if (graph == nullptr) return reason == Reason::kGraphNotFound && !creates;
  if (const auto* swap = std::get_if<SwapGraphsCommand>(&command))
    return reason == Reason::kGraphNotFound &&
           model_.Find(Scene::GraphName(swap->other)) == nullptr;
  const EdgeModel& model = graph->second.model;
  if (reason == Reason::kGraphLimit)
    return grows && model.vertices() + 2 * update->updates.size() >
                        state.options.max_vertices;
  if (reason == Reason::kNeighborIndexOff)
    return std::holds_alternative<DeleteVertexCommand>(command) &&
           (graph->first == kDefaultGraphId
                ? state.options.neighbor_index != true
                : !model.options.neighbor_index);
  return reason != Reason::kUnspecified &&
         reason == Misfit(command, model.options);
}

}  // namespace vane::sim
