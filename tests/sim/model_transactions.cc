// What a transaction must decide and do.

#include <set>

#include "absl/strings/numbers.h"
#include "tests/sim/model.h"

namespace vane::sim {
namespace {

// Nothing if the graph's ids are numbers, and this is none.
std::optional<Vertex> VertexOf(const GraphOptions& graph,
                               const std::string& id) {
  if (graph.text_ids) return Vertex(id);
  VertexId number = 0;
  if (id.find_first_not_of("0123456789") != std::string::npos ||
      !absl::SimpleAtoi(id, &number))
    return std::nullopt;
  return Vertex(number);
}

// Empty if an id does not suit the graph.
template <typename Item>
Edges PairOf(const GraphOptions& graph, const Item& item, bool remove) {
  const std::optional<Vertex> u = VertexOf(graph, item.u);
  const std::optional<Vertex> v =
      VertexOf(graph, item.v.empty() ? item.u : item.v);
  Edges pair;
  if (!u || !v) return pair;
  pair.Add(*u, *v, remove);
  if (item.time) pair.times = {*item.time};
  if (item.weight) pair.weights = {*item.weight};
  return pair;
}

bool HasPath(const EdgeModel& graph, const EdgeModel::Id& from,
             const EdgeModel::Id& to, uint32_t hops) {
  std::set<EdgeModel::Id> reached = {from};
  bool has_edge = false;
  for (; hops > 0; --hops) {
    const std::set<EdgeModel::Id> before = reached;
    for (const auto& [pair, value] : graph.edges) {
      has_edge |= pair.first == from || pair.second == from;
      if (before.contains(pair.first)) reached.insert(pair.second);
      if (!graph.options.directed && before.contains(pair.second))
        reached.insert(pair.first);
    }
  }
  return has_edge && reached.contains(to);
}

}  // namespace

Reason Model::MisfitOf(const Transaction& transaction) const {
  const auto misfit = [this](const auto& item, bool remove) {
    const auto* graph = Find(item.graph);
    if (graph == nullptr) return Reason::kGraphNotFound;
    const GraphOptions& options = graph->second.model.options;
    const Edges pair = PairOf(options, item, remove);
    return pair.empty() ? Reason::kWrongIdKind
                        : Misfit(UpdateCommand{pair}, options);
  };
  for (const Condition& condition : transaction.require) {
    if (const Reason reason = misfit(condition, true); reason != Reason())
      return reason;
    const GraphOptions& options = Find(condition.graph)->second.model.options;
    if (condition.path && options.bipartite) return Reason::kBipartite;
    if (condition.path && !options.neighbor_index)
      return Reason::kNeighborIndexOff;
  }
  for (const EdgeWrite& write : transaction.writes) {
    if (const Reason reason = misfit(write, write.remove); reason != Reason())
      return reason;
    if (write.remove && write.time &&
        Find(write.graph)->second.model.options.repeats != Repeats::kLatest)
      return Reason::kOptionOff;
  }
  return Reason::kUnspecified;
}

bool Model::Holds(const Condition& condition) const {
  const EdgeModel& graph = Find(condition.graph)->second.model;
  const Edges pair = PairOf(graph.options, condition, false);
  if (condition.degree_below)
    return graph.Neighbors(pair.u[0], {condition.incoming}).size() <
           *condition.degree_below;
  if (condition.path)
    return HasPath(graph, EdgeModel::IdOf(pair.u[0]),
                   EdgeModel::IdOf(pair.v[0]),
                   condition.max_hops) == *condition.path;
  const auto edge = graph.edges.find(graph.Key(pair.u[0], pair.v[0]));
  if (edge == graph.edges.end()) return condition.present == false;
  const auto [time, weight] = edge->second;
  return condition.present != false && condition.time.value_or(time) == time &&
         condition.weight.value_or(weight) == weight;
}

TransactionResult Model::Run(const Transaction& transaction, Micros now,
                             Expected* expected) {
  if (const Reason reason = MisfitOf(transaction); reason != Reason())
    return {.error = Error(reason, "")};
  for (uint32_t i = 0; i < transaction.require.size(); ++i) {
    if (!Holds(transaction.require[i])) return {.failed = i};
  }
  TransactionResult result;
  for (const EdgeWrite& write : transaction.writes) {
    const GraphId id = Find(write.graph)->first;
    EdgeModel& graph = graphs_[id].model;
    result.outcomes.push_back(graph.Update(
        PairOf(graph.options, write, write.remove), 0,
        {.now = now, .ends_past_deadlines = true}, &expected->changes[id]));
  }
  for (auto& [id, graph] : graphs_) {
    if (graph.model.options.event_clock)
      graph.model.Expire(0, &expected->changes[id]);
  }
  return result;
}

}  // namespace vane::sim
