#include "tests/sim/model.h"

#include <algorithm>

namespace vane::sim {

const EdgeModel::Changes& Expected::ChangesOf(GraphId graph) const {
  static const EdgeModel::Changes none;
  const auto found = changes.find(graph);
  return found == changes.end() ? none : found->second;
}

Reason Misfit(const Command& command, const GraphOptions& graph) {
  if (const auto* update = std::get_if<UpdateCommand>(&command)) {
    const Edges& edges = update->updates;
    if ((!edges.times.empty() && !graph.times) ||
        (!edges.weights.empty() && !graph.weights))
      return Reason::kOptionOff;
    if (!edges.empty() && edges.u.named() != graph.text_ids)
      return Reason::kWrongIdKind;
    for (size_t i = 0; i < edges.size() && !graph.bipartite; ++i) {
      if (edges.u[i] == edges.v[i] && !edges.removes(i))
        return Reason::kSelfLoop;
    }
  } else if (const auto* deletion =
                 std::get_if<DeleteVertexCommand>(&command)) {
    if (graph.bipartite && deletion->sides == Sides::kBoth)
      return Reason::kBipartite;
    if (!graph.directed && deletion->sides != Sides::kBoth)
      return Reason::kOptionOff;
    if (deletion->vertex.named() != graph.text_ids) return Reason::kWrongIdKind;
  } else if (const auto* alter = std::get_if<AlterGraphCommand>(&command)) {
    if (!graph.times) return Reason::kOptionOff;
    if (graph.event_clock && alter->ttl == 0) return Reason::kBadValue;
  }
  return Reason::kUnspecified;
}

const std::pair<const GraphId, ModelGraph>* Model::Find(
    const std::string& name) const {
  for (const auto& graph : graphs_) {
    if (graph.second.name == name) return &graph;
  }
  return nullptr;
}

Expected Model::Apply(const Entry& entry) {
  ++revision_;
  const WriteId& id = entry.id;
  if (id.writer == 0) return Run(entry);
  WriteId& last = writers_[id.writer];
  if (id.sequence <= last.sequence) return {Reason::kSuperseded};
  last.sequence = id.sequence;
  answers_.erase(answers_.lower_bound({id.writer, 0}),
                 answers_.upper_bound({id.writer, id.answered}));
  const auto graph = graphs_.find(entry.graph);
  if (graph == graphs_.end()) return {Reason::kGraphNotFound};
  const Command& command = entry.command;
  const auto* update = std::get_if<UpdateCommand>(&command);
  const bool exact = std::holds_alternative<TransactCommand>(command) ||
                     std::holds_alternative<SwapGraphsCommand>(command) ||
                     (graph->second.model.options.counts_repeats() &&
                      (update != nullptr ||
                       std::holds_alternative<DeleteVertexCommand>(command)));
  if (id.request != 0 && id.request <= last.request) {
    const auto first = answers_.find({id.writer, id.request});
    if (first != answers_.end()) return first->second;
    if (exact) return {Reason::kWriterForgotten};
    return {.outcomes = std::vector<Outcome>(
                update == nullptr ? 0 : update->updates.size())};
  }
  Expected expected = Run(entry);
  if (expected.error != Reason::kUnspecified || id.request == 0)
    return expected;
  last.request = id.request;
  if (exact)
    answers_[{id.writer, id.request}] = {
        .outcomes = expected.outcomes,
        .deleted_edges = expected.deleted_edges,
        .results = expected.results,
        .first_revision = revision_};
  return expected;
}

Expected Model::Run(const Entry& entry) {
  const auto found = graphs_.find(entry.graph);
  if (found == graphs_.end()) return {Reason::kGraphNotFound};
  EdgeModel& model = found->second.model;
  const Command& command = entry.command;
  Expected expected = {Misfit(command, model.options)};
  if (expected.error != Reason::kUnspecified) return expected;
  EdgeModel::Changes* changes = &expected.changes[entry.graph];
  if (const auto* update = std::get_if<UpdateCommand>(&command)) {
    if (found->second.swapped_at != 0 && model.options.times &&
        update->context.now == 0)
      return {Reason::kGraphSwapped};
    for (size_t i = 0; i < update->updates.size(); ++i)
      expected.outcomes.push_back(
          model.Update(update->updates, i, update->context, changes));
  } else if (const auto* deletion =
                 std::get_if<DeleteVertexCommand>(&command)) {
    for (size_t i = 0; i < deletion->vertex.size(); ++i)
      expected.deleted_edges += model.DeleteVertex(
          deletion->vertex[i], deletion->sides, deletion->now, changes);
  } else if (const auto* expiry = std::get_if<ExpireCommand>(&command)) {
    if (!expiry->tombstones) model.Expire(expiry->now, changes);
    std::erase_if(model.tombstones, [&](const auto& tombstone) {
      return expiry->tombstones &&
             tombstone.second.second + model.options.grace.value_or(0) <=
                 expiry->now;
    });
  } else if (const auto* transact = std::get_if<TransactCommand>(&command)) {
    for (const Transaction& transaction : transact->transactions)
      expected.results.push_back(Run(transaction, transact->now, &expected));
  } else if (const auto* alter = std::get_if<AlterGraphCommand>(&command)) {
    model.options.ttl = alter->ttl;
  } else if (const auto* swap = std::get_if<SwapGraphsCommand>(&command)) {
    return Swap(entry.graph, swap->other);
  } else if (const auto* create = std::get_if<CreateGraphCommand>(&command)) {
    if (const auto* there = Find(create->name))
      return {there->second.model.options == create->options
                  ? Reason::kUnspecified
                  : Reason::kGraphExists};
    graphs_[revision_] = {create->name, EdgeModel(create->options)};
    return {.created = true};
  } else {
    graphs_.erase(found);
    return {};
  }
  if (model.options.event_clock) model.Expire(0, changes);
  return expected;
}

Expected Model::Swap(GraphId a, GraphId b) {
  if (!graphs_.contains(b)) return {Reason::kGraphNotFound};
  std::swap(graphs_[a].model, graphs_[b].model);
  graphs_[a].swapped_at = graphs_[b].swapped_at = revision_;
  return {};
}

void Ledger::CutBackTo(uint64_t revision) {
  if (revision == records_.size()) return;
  ++losses_;
  records_.resize(revision);
  head_ = {};
  for (const Record& record : records_) head_.Apply(record.entry);
}

}  // namespace vane::sim
