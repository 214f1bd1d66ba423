// What holds for every algorithm in the registry.

#include <gtest/gtest.h>

#include <random>

#include "core/orient/engine.h"
#include "core/orient/spec.h"
#include "tests/core/model.h"

namespace vane {
namespace {

std::vector<std::string> Specs() {
  std::vector<std::string> specs = {"bfs:depth=1",
                                    "descending:fit=4",
                                    "random-path:depth=2,repeats=1,seed=9",
                                    "k-flips:k=1",
                                    "k-flips:k=4,prune=1",
                                    "brodal-fagerberg:growth=1",
                                    "brodal-fagerberg:bound=6"};
  for (const AlgorithmInfo& info : Algorithms()) specs.emplace_back(info.name);
  return specs;
}

class EveryAlgorithm : public testing::TestWithParam<std::string> {
 protected:
  // Spreads small numbers over all 64 bits, 0 and the largest id included.
  static VertexId Id(uint64_t n) { return n % 2 == 0 ? n << 32 : ~(n - 1); }
  bool optimal() const {
    return GetParam() == "optimal" || GetParam() == "egalitarian";
  }

  void Step(uint64_t a, uint64_t b, bool remove) {
    const VertexId u = Id(a);
    const VertexId v = Id(b);
    ASSERT_EQ(remove ? engine_->Delete(u, v) : engine_->Insert(u, v),
              model_.Update(u, v, remove));
    ASSERT_EQ(engine_->Adjacent(v, u), model_.Adjacent(u, v));
    ASSERT_EQ(engine_->Degree(u), model_.Neighbors(u).size());
    CheckOrientation();
    if (optimal() && random_() % 3 == 0) CheckOptimal();
  }

  void CheckOrientation() {
    const Batch oriented = ReadAll(*engine_->OpenScan());
    ASSERT_EQ(oriented.size(), model_.edges.size());
    ASSERT_EQ(Undirected(oriented), model_.edges);
    std::map<VertexId, size_t> out_degrees;
    for (const VertexId u : oriented.u) ++out_degrees[u];
    std::vector<uint64_t> histogram = {model_.neighbors.size() -
                                       out_degrees.size()};
    for (const auto& [u, degree] : out_degrees) {
      histogram.resize(std::max(histogram.size(), degree + 1));
      ++histogram[degree];
    }
    const GraphStats stats = engine_->Stats();
    ASSERT_EQ(stats.out_degree_histogram, histogram);
    ASSERT_EQ(stats.max_out_degree, histogram.size() - 1);
    ASSERT_EQ(stats.vertices, model_.neighbors.size());
    ASSERT_EQ(stats.edges, model_.edges.size());
    ASSERT_LE(stats.lower_bound, stats.max_out_degree);
    ASSERT_GE(stats.lower_bound * stats.vertices, stats.edges);
  }

  // A witness counted against the model proves the optimum by itself.
  void CheckWitness() {
    const DenseSet dense = engine_->DenseSubgraph().value();
    const std::set<VertexId> members(dense.vertices.begin(),
                                     dense.vertices.end());
    uint64_t inside = 0;
    for (const auto& [u, v] : model_.edges)
      inside += members.contains(u) && members.contains(v);
    for (const VertexId v : members) ASSERT_TRUE(model_.neighbors.contains(v));
    ASSERT_EQ(dense.edges, inside);
    ASSERT_EQ(engine_->Stats().lower_bound, engine_->max_out_degree());
    if (model_.edges.empty()) return;
    ASSERT_GT(inside, (engine_->max_out_degree() - 1) * members.size());
  }

  void CheckOptimal() {
    const size_t optimum = model_.Optimum();
    ASSERT_LE(engine_->Stats().lower_bound, optimum);
    engine_->Settle();
    ASSERT_EQ(engine_->max_out_degree(), optimum);
    CheckWitness();
  }

  void Drain() {
    std::vector<std::pair<VertexId, VertexId>> edges(model_.edges.begin(),
                                                     model_.edges.end());
    std::shuffle(edges.begin(), edges.end(), random_);
    const auto number = [](VertexId id) {
      return id >> 63 ? ~id + 1 : id >> 32;
    };
    for (const auto& [u, v] : edges)
      ASSERT_NO_FATAL_FAILURE(Step(number(v), number(u), true));
    ASSERT_EQ(engine_->vertices(), 0);
  }

  // Low numbers are drawn more often, which makes a dense core and hubs.
  Batch RandomBatch(size_t size, uint64_t vertices, int percent_removals) {
    Batch batch;
    for (size_t i = 0; i < size; ++i) {
      const VertexId u = Id(random_() % (1 + random_() % vertices));
      const VertexId v = Id(random_() % (1 + random_() % vertices));
      const bool remove = static_cast<int>(random_() % 100) < percent_removals;
      const auto near = model_.edges.lower_bound({u, v});
      if (remove && near != model_.edges.end()) {
        batch.Add(near->second, near->first, true);
      } else {
        batch.Add(u, v, remove);
      }
    }
    return batch;
  }

  void Apply(const Batch& batch) {
    std::vector<uint8_t> changed(batch.size());
    engine_->Update(batch.view(), changed.data());
    ASSERT_EQ(changed, model_.Update(batch));
  }

  void CheckNeighbors(VertexId u, VertexId v, size_t limit) {
    std::vector<VertexId> all, common, expected;
    for (std::optional<VertexId> from = 0; from;) {
      const NeighborPage page = engine_->Neighbors(u, *from, limit).value();
      ASSERT_LE(page.neighbors.size(), limit);
      all.insert(all.end(), page.neighbors.begin(), page.neighbors.end());
      from = page.next;
    }
    ASSERT_EQ(all, model_.Neighbors(u));
    for (std::optional<VertexId> from = 0; from;) {
      const NeighborPage page =
          engine_->CommonNeighbors(u, v, *from, limit).value();
      common.insert(common.end(), page.neighbors.begin(), page.neighbors.end());
      from = page.next;
    }
    std::copy_if(all.begin(), all.end(), std::back_inserter(expected),
                 [&](VertexId w) { return model_.Adjacent(v, w); });
    ASSERT_EQ(common, expected);
  }

  std::mt19937_64 random_{7};
  Model model_;
  std::unique_ptr<Engine> engine_ =
      Engine::Create(GetParam(), {.neighbor_index = true}).value();
};

TEST_P(EveryAlgorithm, RandomUpdatesMatchTheModel) {
  for (const uint64_t vertices : {2, 5, 12, 24}) {
    for (int i = 0; i < 900; ++i) {
      const bool remove = random_() % 100 < (i / 300 == 1 ? 80 : 25);
      ASSERT_NO_FATAL_FAILURE(
          Step(random_() % vertices, random_() % vertices, remove));
    }
    Drain();
  }
}

TEST_P(EveryAlgorithm, StarsCliquesAndCycles) {
  for (uint64_t i = 1; i < 80; ++i) ASSERT_NO_FATAL_FAILURE(Step(0, i, false));
  Drain();
  for (uint64_t i = 0; i < 16 * uint64_t{16}; ++i)
    ASSERT_NO_FATAL_FAILURE(Step(i / 16, i % 16, false));
  Drain();
  for (uint64_t i = 0; i < 60; ++i)
    ASSERT_NO_FATAL_FAILURE(Step(i, (i + 1) % 60, false));
  for (int i = 0; i < 40; ++i) ASSERT_NO_FATAL_FAILURE(Step(0, 30, i % 2 == 1));
  Drain();
}

TEST_P(EveryAlgorithm, BatchesThroughGrowthDrainAndTidy) {
  for (int round = 0; round < 30; ++round) {
    ASSERT_NO_FATAL_FAILURE(Apply(
        RandomBatch(1500, round < 20 ? 1500 : 90, round / 10 == 1 ? 100 : 15)));
    const Batch pairs = RandomBatch(300, 1500, 50);
    std::vector<uint8_t> adjacent(pairs.size());
    engine_->Adjacent(pairs.view(), adjacent.data());
    for (size_t i = 0; i < pairs.size(); ++i)
      ASSERT_EQ(adjacent[i], model_.Adjacent(pairs.u[i], pairs.v[i]));
    engine_->Work(50);
    if (round % 2 == 0) engine_->Tidy();
    if (round % 3 != 2) continue;
    if (optimal()) CheckWitness();
    CheckNeighbors(Id(round % 5), Id(1), 7);
    ASSERT_NO_FATAL_FAILURE(CheckOrientation());
  }
}

TEST_P(EveryAlgorithm, ScansReadOneMomentWhileUpdatesGoOn) {
  Apply(RandomBatch(2000, 400, 0));
  for (const int removals : {10, 50, 100}) {
    const EdgeSet expected = model_.edges;
    const auto scan = engine_->OpenScan();
    const auto stalled = engine_->OpenScan();
    Batch read;
    for (Batch part; scan->Next(1 + random_() % 30, &part);) {
      read.Append(part.view());
      Apply(RandomBatch(20, 600, removals));
      engine_->Settle();
      engine_->Tidy();
    }
    EXPECT_EQ(read.size(), expected.size());
    EXPECT_EQ(Undirected(read), expected);
    EXPECT_EQ(Undirected(ReadAll(*stalled)), expected);
  }
}

TEST_P(EveryAlgorithm, RestoreKeepsTheOrientationAndGoesOn) {
  Apply(RandomBatch(2000, 100, 20));
  const std::vector<uint64_t> histogram = engine_->Stats().out_degree_histogram;
  const Batch oriented = ReadAll(*engine_->OpenScan());
  engine_ = Engine::Create(GetParam()).value();
  engine_->Restore(oriented.view());
  EXPECT_EQ(engine_->Stats().out_degree_histogram, histogram);
  Apply(RandomBatch(2000, 100, 70));
  // With no index, as when a log is replayed by a server that lacks one.
  EXPECT_EQ(engine_->DeleteVertex(Id(1)), model_.Neighbors(Id(1)).size());
  for (const VertexId w : model_.Neighbors(Id(1)))
    model_.Update(Id(1), w, true);
  EXPECT_FALSE(engine_->Neighbors(Id(2), 0, 1).ok());
  CheckOrientation();
  if (optimal()) CheckOptimal();
}

TEST_P(EveryAlgorithm, HubsArePagedAndDeleted) {
  Batch hubs;
  for (uint64_t i = 3; i < 2500; ++i) hubs.Add(Id(i % 3), Id(i + 5000));
  for (uint64_t i = 3; i < 1500; ++i) hubs.Add(Id(i + 5000), Id(0));
  Apply(hubs);
  for (const size_t limit : {50, 1024, 5000})
    CheckNeighbors(Id(0), Id(1), limit);
  for (const uint64_t hub : {2, 0, 2}) {
    EXPECT_EQ(engine_->DeleteVertex(Id(hub)), model_.Neighbors(Id(hub)).size());
    for (const VertexId w : model_.Neighbors(Id(hub)))
      model_.Update(Id(hub), w, true);
    engine_->Tidy();
    CheckNeighbors(Id(1), Id(0), 100);
    CheckNeighbors(Id(hub), Id(1), 100);
    CheckOrientation();
  }
}

TEST_P(EveryAlgorithm, NeighborsSurviveBecomingAHubAndBack) {
  for (const bool remove : {false, true, false}) {
    Batch spokes = RandomBatch(600, 700, 30);
    for (uint64_t i = 2; i < 700; ++i) {
      if (!remove || i % 9 != 0)
        spokes.Add(Id(i % 2 * i), Id((1 - i % 2) * i), remove);
    }
    Apply(spokes);
    for (uint64_t i = 0; i < 700; ++i)
      ASSERT_NO_FATAL_FAILURE(CheckNeighbors(Id(i), Id(0), 200));
  }
}

TEST_P(EveryAlgorithm, AnIndexBuiltLateFindsHubsAndOrdinaryVertices) {
  engine_ = Engine::Create(GetParam()).value();
  Batch edges = RandomBatch(3000, 900, 0);
  for (uint64_t i = 1; i < 900; ++i) edges.Add(Id(0), Id(i));
  Apply(edges);
  for (const uint64_t n : {5, 0, 1}) {
    EXPECT_EQ(engine_->DeleteVertex(Id(n)), model_.Neighbors(Id(n)).size());
    for (const VertexId w : model_.Neighbors(Id(n)))
      model_.Update(Id(n), w, true);
  }
  CheckOrientation();
}

TEST_P(EveryAlgorithm, AHubKeepsAShortList) {
  Batch star;
  for (VertexId leaf = 1; leaf <= 20000; ++leaf) star.Add(0, leaf);
  engine_->Update(star.view());
  EXPECT_EQ(engine_->Degree(0), 20000);
  EXPECT_LE(engine_->max_out_degree(), 6);
}

// A grid needs 2 and leaves almost no room, so late searches cross all of it.
TEST(Optimal, ALargeFullGraphDefersItsSearchesAndSettles) {
  constexpr VertexId kSide = 400;
  std::vector<std::pair<VertexId, VertexId>> edges;
  for (VertexId v = 0; v < kSide * kSide; ++v) {
    if (v % kSide > 0) edges.emplace_back(v - 1, v);
    if (v >= kSide) edges.emplace_back(v - kSide, v);
  }
  std::shuffle(edges.begin(), edges.end(), std::mt19937(1));
  const auto engine = Engine::Create("optimal").value();
  uint32_t highest = 0;
  for (const auto& [u, v] : edges) {
    engine->Insert(u, v);
    highest = std::max(highest, engine->max_out_degree());
  }
  EXPECT_EQ(highest, 3);
  engine->Settle();
  EXPECT_EQ(engine->max_out_degree(), 2);
  EXPECT_EQ(engine->Stats().lower_bound, 2);
  for (const auto& [u, v] : edges) ASSERT_TRUE(engine->Adjacent(u, v));
}

INSTANTIATE_TEST_SUITE_P(Registry, EveryAlgorithm, testing::ValuesIn(Specs()));

}  // namespace

}  // namespace vane
