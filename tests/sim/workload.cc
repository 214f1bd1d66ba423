// What the clients ask for.

#include <algorithm>

#include "core/base/check.h"
#include "core/edges/validate.h"
#include "core/orient/spec.h"
#include "tests/sim/clients.h"

namespace vane::sim {
namespace {

constexpr Micros kSecond = 1'000'000;

GraphOptions PickGraphOptions(Dice& dice, bool large) {
  GraphOptions options = {dice.OneIn(2), dice.OneIn(2), dice.OneIn(2),
                          dice.OneIn(2)};
  if (dice.OneIn(large ? 4 : 2))
    options.ttl = dice.Of<Micros>({0, kSecond / 20, kSecond, 5 * kSecond});
  if (dice.OneIn(2))
    options.algorithm = std::string(dice.From(Algorithms()).name);
  if (dice.OneIn(4)) options.algorithm = kRanksAlgorithm;
  options.neighbor_index = !dice.OneIn(5);
  if (dice.OneIn(2)) {
    options.repeats = static_cast<Repeats>(dice.Below(4));
    if (options.repeats == Repeats::kLatest)
      options.grace = dice.Of<Micros>({0, kSecond / 5, 3 * kSecond});
    options.event_clock = options.ttl != 0 && dice.OneIn(3);
    options.bipartite = dice.OneIn(4);
  }
  VANE_CHECK(Normalize(&options).ok());
  return options;
}

std::string AnyName(const Scene& scene) {
  return Scene::GraphName(scene.world.dice.Below(scene.named_graphs));
}

}  // namespace

std::string Scene::PickGraph() const {
  if (named_graphs > 0 && world.dice.OneIn(20)) return AnyName(*this);
  return world.dice.From(ledger.head().graphs()).second.name;
}

const EdgeModel& Scene::GraphNamed(const std::string& name) const {
  static const EdgeModel none;
  const auto* found = ledger.head().Find(name);
  return found == nullptr ? none : found->second.model;
}

EdgeModel::Id Scene::PickVertex(const EdgeModel& graph) const {
  return graph.TestId(world.dice.Below(world.dice.OneIn(3) ? 2 : vertices));
}

Server* Scene::PickServer() const {
  Server* server = world.dice.From(servers);
  return server->running() ? server : nullptr;
}

void Scene::PickWorkload() {
  Dice& dice = world.dice;
  vertices = large ? 20000 : dice.Of<uint64_t>({2, 4, 12, 40, 300});
  batch = large ? dice.Of<size_t>({30, 1000}) : dice.Of<size_t>({1, 8, 60});
  percent_deletes = dice.Of({0, 0, 30, 60, 100});
  draining = dice.OneIn(4);
}

Edges Scene::Drain(const EdgeModel& graph, size_t count) {
  Edges deletes;
  for (const auto& [pair, value] : graph.edges) {
    if (deletes.size() == count) break;
    deletes.Add(EdgeModel::VertexOf(pair.first),
                EdgeModel::VertexOf(pair.second), true);
  }
  return deletes;
}

Transaction Scene::PickTransaction() const {
  Dice& dice = world.dice;
  Transaction transaction;
  for (uint64_t items = 1 + dice.Below(4); items > 0; --items) {
    const std::string name = PickGraph();
    const EdgeModel& graph = GraphNamed(name);
    const Edges pair =
        graph.RandomUpdates(dice.engine(), 1, vertices, 30,
                            dice.From(servers)->machine().wall(), kSecond / 2);
    EdgeWrite write = {name, pair.u[0].Text(), pair.v[0].Text(),
                       pair.removes(0)};
    if (!pair.times.empty() &&
        (!write.remove || graph.options.repeats == Repeats::kLatest))
      write.time = pair.times[0];
    if (!pair.weights.empty() && !write.remove) write.weight = pair.weights[0];
    if (dice.OneIn(2)) {
      transaction.writes.push_back(write);
      continue;
    }
    Condition& condition =
        transaction.require.emplace_back(Condition{name, write.u, write.v});
    const auto edge = graph.edges.find(graph.Key(pair.u[0], pair.v[0]));
    if (dice.OneIn(4)) {
      condition = {.graph = name,
                   .u = write.u,
                   .degree_below = dice.Below(6),
                   .incoming = dice.OneIn(2)};
    } else if (!large && dice.OneIn(3)) {
      condition.path = dice.OneIn(2);
      condition.max_hops = 1 + dice.Below(4);
    } else if (edge != graph.edges.end() && graph.options.times &&
               dice.OneIn(2)) {
      condition.time = edge->second.first;
      condition.weight = write.weight;
    } else {
      condition.present = dice.OneIn(3);
    }
  }
  return transaction;
}

std::pair<std::string, Command> Scene::PickWrite() const {
  Dice& dice = world.dice;
  const int existing = static_cast<int>(ledger.head().graphs().size()) - 1;
  if (named_graphs > 0 && dice.OneIn(existing < named_graphs ? 5 : 30)) {
    const std::string name = AnyName(*this);
    if (!large && dice.OneIn(3)) return {name, DropGraphCommand()};
    if (const uint64_t other = dice.Below(named_graphs);
        name != GraphName(other) && dice.OneIn(4))
      return {name, SwapGraphsCommand{other}};
    if (dice.OneIn(6))
      return {name, AlterGraphCommand{dice.Of<std::optional<Micros>>(
                        {std::nullopt, 0, kSecond / 20, 2 * kSecond})}};
    const bool same = ledger.head().Find(name) != nullptr && dice.OneIn(2);
    return {name,
            CreateGraphCommand{name, same ? GraphNamed(name).options
                                          : PickGraphOptions(dice, large)}};
  }
  const std::string name = PickGraph();
  const EdgeModel& graph = GraphNamed(name);
  if (dice.OneIn(large ? 40 : 15)) {
    DeleteVertexCommand deletion;
    for (int i = dice.Of({1, 1, 1, 3}); i > 0; --i)
      deletion.vertex.Add(EdgeModel::VertexOf(PickVertex(graph)));
    if (graph.options.directed && !dice.OneIn(3))
      deletion.sides = dice.Of({Sides::kOut, Sides::kIn});
    return {name, deletion};
  }
  if (dice.OneIn(6)) {
    TransactCommand command;
    for (int i = dice.Of({1, 1, 2, 40}); i > 0; --i)
      command.transactions.push_back(PickTransaction());
    return {name, command};
  }
  if (draining) return {name, UpdateCommand{Drain(graph, 4 * batch)}};
  const size_t count = dice.Below(batch + 1);
  const auto spread = dice.Of<Micros>({8, kSecond / 2, 4 * kSecond});
  return {name, UpdateCommand{graph.RandomUpdates(
                    dice.engine(), count, vertices, percent_deletes,
                    dice.From(servers)->machine().wall(), spread)}};
}

}  // namespace vane::sim
