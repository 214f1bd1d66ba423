// The work that algorithms skip must make no difference to their results.

#include <gtest/gtest.h>

#include <deque>
#include <map>
#include <random>
#include <set>

#include "core/orient/endless_cascade.h"
#include "core/orient/engine.h"
#include "tests/core/model.h"

namespace vane {
namespace {

using OutLists = std::map<VertexId, std::set<VertexId>>;

// The flips that the paper's search makes once `u` has gained an edge.
uint64_t ImprovingPathLength(OutLists out, VertexId u, uint64_t depth) {
  const size_t degree = out[u].size();
  for (const auto& [v, list] : out) {
    if (list.size() > degree) return 0;
  }
  std::map<VertexId, uint64_t> distance = {{u, 0}};
  for (std::deque<VertexId> queue = {u}; !queue.empty(); queue.pop_front()) {
    const VertexId v = queue.front();
    if (distance[v] > depth) break;
    if (out[v].size() + 1 < degree) return distance[v];
    for (const VertexId w : out[v]) {
      if (distance.emplace(w, distance[v] + 1).second) queue.push_back(w);
    }
  }
  return 0;
}

TEST(Shortcuts, BfsFlipsAShortestPathWheneverThereIsOne) {
  std::mt19937_64 random(3);
  for (const uint64_t depth : {1, 2, 3, 20}) {
    for (const uint64_t vertices : {12, 40, 90}) {
      const auto engine =
          Engine::Create("bfs:depth=" + std::to_string(depth)).value();
      for (int step = 0; step < 900; ++step) {
        const VertexId u = random() % (1 + random() % vertices);
        const VertexId v = random() % (1 + random() % vertices);
        if (engine->Delete(u, v) || u == v) continue;
        if (step % 97 == 0) engine->Tidy();
        const Batch arcs = ReadAll(*engine->OpenScan());
        OutLists out = {{u, {v}}};
        for (size_t i = 0; i < arcs.size(); ++i)
          out[arcs.u[i]].insert(arcs.v[i]);
        const uint64_t before = engine->Stats().flips;
        ASSERT_TRUE(engine->Insert(u, v));
        ASSERT_EQ(engine->Stats().flips - before,
                  ImprovingPathLength(out, u, depth));
      }
    }
  }
}

TEST(Shortcuts, OnlyACascadeWithNoEndIsProvedEndless) {
  constexpr Index kVertices = 60;
  std::mt19937_64 random(4);
  int long_and_finite = 0;
  for (uint32_t round = 0; round < 60; ++round) {
    const uint32_t bound = 2 + round % 12;
    Graph graph;
    graph.Reserve(kVertices);
    for (VertexId id = 0; id < kVertices; ++id) graph.vertices().Add(id);
    EndlessCascade endless(&graph);
    // Edges come until the bound is too small.
    for (bool proved = false; !proved;) {
      const Index u = 1 + random() % kVertices;
      const Index v = 1 + random() % kVertices;
      if (u == v || graph.Adjacent(u, v)) continue;
      graph.Push(u, v);
      std::vector<Index> over(graph.OutDegree(u) > bound ? 1 : 0, u);
      endless.Begin();
      int steps = 0;
      for (; !over.empty() && steps < 20000; ++steps) {
        const Index w = over.back();
        over.pop_back();
        std::array<Index, kVertices> reached;
        const uint32_t count = graph.FlipAll(w, bound + 1, reached.data());
        over.insert(over.end(), reached.begin(), reached.begin() + count);
        proved = proved || endless.Proved(w, bound);
      }
      ASSERT_EQ(proved, !over.empty());
      ASSERT_EQ(proved, graph.MaxOutDegree() > bound);
      long_and_finite += !proved && steps > 128;
    }
  }
  EXPECT_GT(long_and_finite, 0);
}

}  // namespace

}  // namespace vane
