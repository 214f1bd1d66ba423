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
  options.neighbor_index = !dice.OneIn(5);
  VANE_CHECK(Normalize(&options).ok());
  return options;
}

std::string AnyName(const Scene& scene) {
  return absl::StrCat("g", scene.world.dice.Below(scene.named_graphs));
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

std::pair<std::string, Command> Scene::PickWrite() const {
  Dice& dice = world.dice;
  const int existing = static_cast<int>(ledger.head().graphs().size()) - 1;
  if (named_graphs > 0 && dice.OneIn(existing < named_graphs ? 5 : 30)) {
    const std::string name = AnyName(*this);
    if (!large && dice.OneIn(3)) return {name, DropGraphCommand()};
    const bool same = ledger.head().Find(name) != nullptr && dice.OneIn(2);
    return {name,
            CreateGraphCommand{name, same ? GraphNamed(name).options
                                          : PickGraphOptions(dice, large)}};
  }
  const std::string name = PickGraph();
  const EdgeModel& graph = GraphNamed(name);
  if (dice.OneIn(large ? 40 : 15)) {
    DeleteVertexCommand deletion;
    deletion.vertex.Add(EdgeModel::VertexOf(PickVertex(graph)));
    return {name, deletion};
  }
  if (draining) return {name, UpdateCommand{Drain(graph, 4 * batch)}};
  const size_t count = dice.Below(batch + 1);
  const auto spread = dice.Of<Micros>({8, kSecond / 2, 4 * kSecond});
  return {name, UpdateCommand{graph.RandomUpdates(
                    dice.engine(), count, vertices, percent_deletes,
                    dice.From(servers)->machine().wall(), spread)}};
}

}  // namespace vane::sim
