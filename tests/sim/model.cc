#include "tests/sim/model.h"

#include <algorithm>

namespace vane::sim {
namespace {

Expected ExpectUpdate(EdgeModel& model, const UpdateCommand& command) {
  const Edges& updates = command.updates;
  Expected expected;
  for (size_t i = 0; i < updates.size(); ++i) {
    const EdgeModel::Pair pair = model.Key(updates.u[i], updates.v[i]);
    const auto found = model.edges.find(pair);
    const auto before =
        found == model.edges.end() ? EdgeModel::Value() : found->second;
    const Outcome outcome = model.Update(updates, i, command.context);
    expected.outcomes.push_back(outcome);
    if (Changed(outcome))
      expected.changes.push_back(
          {pair, outcome, updates.removes(i) ? before : model.edges.at(pair)});
  }
  return expected;
}

// The feed gives a vertex's out-edges and then its in-edges, each by id.
Expected ExpectDeletion(EdgeModel& model, Vertex vertex) {
  Expected expected;
  for (const bool incoming : {false, true}) {
    for (const auto& [id, value] : model.Neighbors(vertex, {incoming})) {
      const Vertex other = EdgeModel::VertexOf(id);
      const EdgeModel::Pair pair =
          incoming ? model.Key(other, vertex) : model.Key(vertex, other);
      model.edges.erase(pair);
      expected.changes.push_back({pair, Outcome::kDeleted, value});
    }
  }
  return expected;
}

// The feed gives expired edges in the order of their ids.
Expected ExpectExpiry(EdgeModel& model, Micros now) {
  Expected expected;
  for (const auto& [pair, value] : model.edges) {
    if (model.Expired(value.first, now))
      expected.changes.push_back({pair, Outcome::kExpired, value});
  }
  for (const Change& change : expected.changes) model.edges.erase(change.pair);
  return expected;
}

}  // namespace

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
  if (id.request != 0 && id.request <= last.request &&
      graphs_.contains(entry.graph)) {
    const auto* update = std::get_if<UpdateCommand>(&entry.command);
    return {.outcomes = std::vector<Outcome>(
                update == nullptr ? 0 : update->updates.size())};
  }
  Expected expected = Run(entry);
  if (expected.error == Reason::kUnspecified)
    last.request = std::max(last.request, id.request);
  return expected;
}

Expected Model::Run(const Entry& entry) {
  const auto found = graphs_.find(entry.graph);
  if (found == graphs_.end()) return {Reason::kGraphNotFound};
  EdgeModel& model = found->second.model;
  if (const auto* update = std::get_if<UpdateCommand>(&entry.command))
    return ExpectUpdate(model, *update);
  if (const auto* deletion = std::get_if<DeleteVertexCommand>(&entry.command))
    return ExpectDeletion(model, deletion->vertex[0]);
  if (const auto* expiry = std::get_if<ExpireCommand>(&entry.command))
    return ExpectExpiry(model, expiry->now);
  if (const auto* create = std::get_if<CreateGraphCommand>(&entry.command)) {
    if (const auto* there = Find(create->name))
      return {there->second.model.options == create->options
                  ? Reason::kUnspecified
                  : Reason::kGraphExists};
    graphs_[revision_] = {create->name, EdgeModel(create->options)};
    return {.created = true};
  }
  graphs_.erase(found);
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
