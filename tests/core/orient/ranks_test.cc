// The ranks of `egalitarian`, against maximum flow.

#include <gtest/gtest.h>

#include <cstdlib>
#include <fstream>
#include <random>

#include "core/formats/reader.h"
#include "core/orient/engine.h"
#include "core/solve/push_relabel.h"
#include "tests/core/model.h"
#include "tests/core/rank_model.h"

namespace vane {
namespace {

class RanksTest : public testing::Test {
 protected:
  void Start(bool defer) {
    model_ = {};
    engine_ = Engine::Create("egalitarian", {.defer_ranks = defer}).value();
  }

  // Half the seeds draw low numbers more often, which makes many ranks.
  void AddUpdate(uint64_t vertices, bool skewed, uint64_t percent_removals,
                 Batch* batch) {
    const auto draw = [&] {
      return random_() % (skewed ? 1 + random_() % vertices : vertices);
    };
    std::pair<VertexId, VertexId> edge = {draw(), draw()};
    const bool remove =
        !model_.edges.empty() && random_() % 100 < percent_removals;
    if (remove)
      edge = *std::next(model_.edges.begin(), random_() % model_.edges.size());
    batch->Add(edge.first, edge.second, remove);
    model_.Update(edge.first, edge.second, remove);
  }

  void Check(uint64_t vertices) {
    ModelRanks<VertexId> ranks =
        RanksByFlow<VertexId>({model_.edges.begin(), model_.edges.end()});
    uint32_t highest = 0;
    for (VertexId v = 0; v < vertices; ++v) {
      ASSERT_EQ(engine_->DensityRank(v), ranks[v]) << "vertex " << v;
      highest = std::max(highest, ranks[v]);
    }
    ASSERT_EQ(engine_->max_out_degree(), highest);
    ASSERT_EQ(engine_->Stats().lower_bound, highest);
  }

  std::mt19937_64 random_{11};
  Model model_;
  std::unique_ptr<Engine> engine_;
};

TEST_F(RanksTest, AreExactAfterEveryUpdate) {
  for (int seed = 0; seed < 12; ++seed) {
    Start(false);
    const uint64_t vertices = 4 + 3 * seed;
    for (int i = 0; i < 450; ++i) {
      Batch one;
      AddUpdate(vertices, seed % 2 == 1,
                i < 150   ? 10
                : i < 300 ? 50
                          : 85,
                &one);
      engine_->Update(one.view());
      ASSERT_NO_FATAL_FAILURE(Check(vertices)) << seed << ", update " << i;
    }
  }
}

TEST_F(RanksTest, AreExactAfterBatchesWhoseRepairsPauseAndAreInterrupted) {
  for (int seed = 0; seed < 8; ++seed) {
    Start(true);
    const uint64_t vertices = 10 + 12 * seed;
    for (int round = 0; round < 60; ++round) {
      Batch batch;
      for (uint64_t i = random_() % 120; i > 0; --i)
        AddUpdate(vertices, seed % 2 == 1, round % 20 < 12 ? 20 : 90, &batch);
      engine_->Update(batch.view());
      if (random_() % 4 == 0) {
        engine_->Work(static_cast<int64_t>(random_() % 200));
        continue;
      }
      while (!engine_->settled()) engine_->Work(1);
      if (round % 3 == 0) engine_->Tidy();
      ASSERT_NO_FATAL_FAILURE(Check(vertices)) << seed << ", round " << round;
    }
  }
}

TEST_F(RanksTest, ComeBackFromASavedOrientationWithNoFlip) {
  Start(false);
  Batch batch;
  for (int i = 0; i < 1500; ++i) AddUpdate(150, true, 20, &batch);
  engine_->Update(batch.view());
  const Batch saved = ReadAll(*engine_->OpenScan());
  engine_ = Engine::Create("egalitarian").value();
  engine_->RestoreDistinct(saved.view());
  engine_->Settle();
  Check(150);
  EXPECT_EQ(engine_->Stats().flips, 0);

  // Any other orientation is repaired.
  engine_ = Engine::Create("egalitarian").value();
  engine_->RestoreDistinct({saved.v, saved.u, {}});
  engine_->Settle();
  Check(150);
}

TEST_F(RanksTest, AHubWithManyInEdgesRisesAndFalls) {
  Start(false);
  for (const bool remove : {false, true, false}) {
    Batch batch;
    for (VertexId leaf = 20; leaf < 900; ++leaf) {
      batch.Add(leaf % 2, leaf, remove && leaf % 11 != 0);
      model_.Update(leaf % 2, leaf, remove && leaf % 11 != 0);
      if (leaf % 4 == 0) AddUpdate(20, false, remove ? 60 : 5, &batch);
      if (leaf % 100 != 99) continue;
      engine_->Update(std::exchange(batch, {}).view());
      ASSERT_NO_FATAL_FAILURE(Check(900));
    }
  }
}

TEST_F(RanksTest, ASearchAcrossAWholeRankTakesManySteps) {
  constexpr VertexId kRing = 50'000;
  Start(true);
  Batch ring;
  for (VertexId v = 0; v < kRing; ++v) ring.Add(v, (v + 1) % kRing);
  engine_->Update(ring.view());
  engine_->Settle();
  // A chord makes the whole ring denser than 1.
  for (const bool remove : {false, true}) {
    remove ? engine_->Delete(0, kRing / 2) : engine_->Insert(0, kRing / 2);
    int steps = 0;
    for (; !engine_->settled(); ++steps) engine_->Work(1000);
    EXPECT_GT(steps, kRing / 1000);
    for (VertexId v = 0; v < kRing; ++v)
      ASSERT_EQ(engine_->DensityRank(v), remove ? 1 : 2);
  }
}

// For graphs too large for RanksByFlow(). It shares no code with the engine
// either. After a maximum flow, the smallest best set is all that the vertices
// over the cap reach. The sets are nested, so each flow runs within the last.
void CheckByPushRelabel(const EdgeSet& all, const Engine& engine) {
  Batch edges;
  for (const auto& [u, v] : all) edges.Add(u, v);
  const StaticGraph graph = StaticGraph::Create(edges.view()).value();
  std::vector<uint32_t> ranks(graph.vertices());
  std::vector<Edge> arcs = graph.edges;
  for (uint32_t k = 1; !arcs.empty(); ++k) {
    PushRelabel flow(graph.vertices(), arcs, 1);
    flow.Fit(k - 1, [] { return true; });
    arcs = flow.Arcs();
    std::vector<std::vector<uint32_t>> out(graph.vertices());
    for (const Edge arc : arcs) out[arc.u].push_back(arc.v);
    std::vector<uint32_t> reached;
    const auto reach = [&](uint32_t v) {
      if (std::exchange(ranks[v], k) != k) reached.push_back(v);
    };
    for (uint32_t v = 0; v < graph.vertices(); ++v) {
      if (out[v].size() >= k) reach(v);
    }
    for (size_t i = 0; i < reached.size(); ++i)
      std::ranges::for_each(out[reached[i]], reach);
    std::erase_if(arcs, [&](Edge arc) { return ranks[arc.u] != k; });
  }
  for (uint32_t v = 0; v < graph.vertices(); ++v)
    ASSERT_EQ(engine.DensityRank(graph.ids[v]), ranks[v]) << graph.ids[v];
}

TEST_F(RanksTest, AreExactAtCheckpointsOfRealGraphs) {
  const char* folder = std::getenv("VANE_DATA");
  if (folder == nullptr) GTEST_SKIP() << "VANE_DATA is not set";
  std::ifstream table(std::string(folder) + "/expected.tsv");
  std::string file, rest;
  int graphs = 0;
  for (std::getline(table, rest); table >> file; ++graphs) {
    SCOPED_TRACE(file);
    uint64_t vertices = 0, edge_count = 0, optimum = 0;
    std::getline(table >> vertices >> edge_count >> optimum, rest);
    const auto reader =
        Reader::Open(std::string(folder) + "/" + file, {}).value();
    Batch updates;
    for (Batch part; reader->Next(4096, &part).value();)
      updates.Append(part.view());
    Start(false);
    EdgeSet edges;
    const auto apply = [&](BatchView batch) {
      for (size_t i = 0; i < batch.size(); i += 500)
        engine_->Update(batch.Slice(i, 500));
      for (size_t i = 0; i < batch.size(); ++i) {
        if (batch.removes(i)) {
          edges.erase(std::minmax(batch.u[i], batch.v[i]));
        } else if (batch.u[i] != batch.v[i]) {
          edges.insert(std::minmax(batch.u[i], batch.v[i]));
        }
      }
      CheckByPushRelabel(edges, *engine_);
    };
    apply(updates.view().Slice(0, updates.size() / 3));
    apply(updates.view().Slice(updates.size() / 3, SIZE_MAX));
    EXPECT_EQ(engine_->max_out_degree(), optimum);
    Batch deletes;
    for (const auto& [u, v] : edges) {
      if (random_() % 3 != 0) deletes.Add(u, v, true);
    }
    apply(deletes.view());
  }
  EXPECT_GT(graphs, 0);
}

}  // namespace
}  // namespace vane
