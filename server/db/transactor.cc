#include "server/db/transactor.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"
#include "core/graph/graph.h"
#include "core/query/live_neighborhoods.h"

namespace vane {
namespace {

absl::Status CheckShape(const Condition& condition) {
  const bool about_edge =
      condition.present || condition.time || condition.weight;
  if (int{about_edge} + int{condition.degree_below.has_value()} +
          int{condition.path.has_value()} !=
      1)
    return Error(Reason::kBadValue,
                 "it must test just one thing: an edge (present, time, "
                 "weight), degree_below or path");
  if (condition.present == false && (condition.time || condition.weight))
    return Error(Reason::kBadValue,
                 "an edge that is absent has no time or weight");
  if (condition.degree_below ? !condition.v.empty() : condition.incoming)
    return Error(Reason::kBadValue,
                 "degree_below takes u and no v, and only it takes incoming");
  if (!condition.path && condition.max_hops != 0)
    return Error(Reason::kBadValue, "only path takes max_hops");
  return absl::OkStatus();
}

template <typename Item>
absl::StatusOr<BoundItem> BindPair(const State& state, const Item& item,
                                   const std::string& v) {
  BoundItem bound = {state.catalog.Find(item.graph)};
  if (bound.graph == nullptr) return GraphNotFound(item.graph);
  const GraphOptions& options = bound.graph->options;
  VANE_ASSIGN_OR_RETURN(const Vertex first, ParseId(options, item.u));
  VANE_ASSIGN_OR_RETURN(const Vertex second, ParseId(options, v));
  bound.pair.Add(first, second);
  if (item.time) bound.pair.times = {*item.time};
  if (item.weight) bound.pair.weights = {*item.weight};
  VANE_RETURN_IF_ERROR(ValidateUpdates(bound.pair));
  VANE_RETURN_IF_ERROR(CheckColumns(options, bound.pair));
  return bound;
}

absl::Status CheckOneShard(Shard shard, const BoundItem& bound) {
  absl::Status here = CheckShard(shard, bound.pair, bound.graph->options);
  if (here.ok()) return here;
  return Error(
      Reason::kWrongShard,
      absl::StrCat("one shard must hold all the pairs of a transaction, but ",
                   here.message()));
}

absl::StatusOr<BoundItem> BindItem(const State& state,
                                   const Condition& condition) {
  VANE_RETURN_IF_ERROR(CheckShape(condition));
  VANE_ASSIGN_OR_RETURN(
      BoundItem bound,
      BindPair(state, condition,
               condition.degree_below ? condition.u : condition.v));
  if ((condition.degree_below || condition.path) &&
      state.options.shard.count > 1)
    return Error(Reason::kWrongShard,
                 "a degree or a path needs several shards, and a transaction "
                 "runs on one");
  VANE_RETURN_IF_ERROR(CheckOneShard(state.options.shard, bound));
  if (condition.path) VANE_RETURN_IF_ERROR(CheckNotBipartite(*bound.graph));
  // The default graph's index is up to each replica, so only admission asks for
  // it.
  if (condition.path && bound.graph->id != kDefaultGraphId)
    VANE_RETURN_IF_ERROR(CheckNeighborIndex(*bound.graph));
  return bound;
}

absl::StatusOr<BoundItem> BindItem(const State& state, const EdgeWrite& write) {
  VANE_ASSIGN_OR_RETURN(BoundItem bound, BindPair(state, write, write.v));
  if (write.remove) bound.pair.remove = {1};
  if (write.remove &&
      (write.weight ||
       (write.time && bound.graph->options.repeats != Repeats::kLatest)))
    return Error(
        Reason::kOptionOff,
        "a delete takes no weight, and a time only under --repeats=latest");
  VANE_RETURN_IF_ERROR(CheckSelfLoops(bound.graph->options, bound.pair));
  VANE_RETURN_IF_ERROR(CheckOneShard(state.options.shard, bound));
  return bound;
}

template <typename Item>
absl::Status BindAll(const State& state, const std::vector<Item>& items,
                     const char* kind, std::vector<BoundItem>* all) {
  all->reserve(items.size());
  for (const Item& item : items) {
    absl::StatusOr<BoundItem> bound = BindItem(state, item);
    if (!bound.ok())
      return Error(
          FindReason(bound.status()),
          absl::StrCat(kind, " ", all->size(), ": ", bound.status().message()));
    all->push_back(*std::move(bound));
  }
  return absl::OkStatus();
}

absl::Status CheckSumsOfWrites(const std::vector<BoundItem>& writes) {
  std::map<GraphId, std::pair<const LiveGraph*, Edges>> by_graph;
  for (const auto& [graph, pair] : writes) {
    if (!graph->options.counts_repeats()) continue;
    auto& [live, updates] = by_graph[graph->id];
    live = graph->live.get();
    updates.Add(pair.u[0], pair.v[0], pair.removes(0));
    updates.weights.push_back(pair.weights.empty() ? 1 : pair.weights[0]);
  }
  for (const auto& [id, part] : by_graph)
    VANE_RETURN_IF_ERROR(part.first->CheckSums(part.second));
  return absl::OkStatus();
}

}  // namespace

GraphSet GraphsOf(const std::vector<Transaction>& transactions) {
  GraphSet graphs;
  const auto add = [&graphs](const auto& items) {
    for (const auto& item : items) {
      if (graphs.size() <= kMaxTransactionGraphs) graphs.Add(item.graph);
    }
  };
  for (const Transaction& transaction : transactions) {
    add(transaction.require);
    add(transaction.writes);
  }
  return graphs;
}

absl::StatusOr<BoundTransaction> Bind(const State& state,
                                      const Transaction& transaction) {
  BoundTransaction bound;
  VANE_RETURN_IF_ERROR(
      BindAll(state, transaction.require, "condition", &bound.require));
  VANE_RETURN_IF_ERROR(
      BindAll(state, transaction.writes, "write", &bound.writes));
  return bound;
}

TransactionResult Transactor::Run(const Transaction& transaction) {
  const absl::StatusOr<BoundTransaction> bound = Bind(state_, transaction);
  if (!bound.ok()) return {.error = bound.status()};
  for (uint32_t i = 0; i < bound->require.size(); ++i) {
    const absl::StatusOr<bool> holds =
        Holds(transaction.require[i], bound->require[i]);
    if (!holds.ok()) return {.error = holds.status()};
    if (!*holds) return {.failed = i};
  }
  TransactionResult result = {.error = CheckSumsOfWrites(bound->writes)};
  if (!result.error.ok()) return result;
  const WriteContext context = {.now = now_, .ends_past_deadlines = true};
  for (const auto& [graph, pair] : bound->writes) {
    Effects effects;
    graph->live->Update(pair, context, 1, &effects);
    RecordChanges(state_, *graph, revision_, pair, context, effects);
    result.outcomes.push_back(effects.outcomes[0]);
  }
  return result;
}

absl::StatusOr<bool> Transactor::Holds(const Condition& condition,
                                       const BoundItem& bound) {
  const LiveGraph& graph = *bound.graph->live;
  if (condition.degree_below)
    return graph.Degree(bound.pair.u[0], condition.incoming) <
           *condition.degree_below;
  if (condition.path) {
    VANE_ASSIGN_OR_RETURN(
        const bool found,
        HasPath(bound, condition.max_hops == 0 ? kDefaultMaxHops
                                               : condition.max_hops));
    return found == *condition.path;
  }
  ++bound.graph->queries;
  if (!condition.time && !condition.weight)
    return graph.Adjacent(bound.pair.u[0], bound.pair.v[0]) ==
           condition.present;
  const EdgeValues values = graph.Get(bound.pair);
  return values.adjacent[0] != 0 &&
         (!condition.time || values.times[0] == *condition.time) &&
         (!condition.weight || values.weights[0] == *condition.weight);
}

absl::StatusOr<bool> Transactor::HasPath(const BoundItem& ends,
                                         uint32_t max_hops) {
  const LiveGraph& live = *ends.graph->live;
  // Another replica, or an earlier run, had the default graph's index on. This
  // one goes when the graph is next tidied.
  Graph& lists = live.engine().graph();
  if (live.logs() == nullptr && lists.neighbors() == nullptr)
    lists.BuildNeighborIndex();
  if (!state_.path_scratch) state_.path_scratch.emplace();
  State::PathScratch& scratch = *state_.path_scratch;
  scratch.last_used = state_.environment.SteadyNow();
  scratch.booking =
      state_.memory.Book(MemoryLedger::kScratch,
                         std::max<uint64_t>(scratch.booking.bytes(),
                                            sizeof(Index) * lists.slots()));
  scratch.values.Clear();
  query::LiveNeighborhoods neighborhoods(&live);
  Path path;
  VANE_RETURN_IF_ERROR(query::Complete(
      *query::SearchPath({neighborhoods, scratch.values}, ends.pair.u[0],
                         ends.pair.v[0], max_hops, &path, &work_left_)));
  return !path.vertices.empty();
}

}  // namespace vane
