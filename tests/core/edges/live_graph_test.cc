// Every kind of graph against a plain model.

#include "core/edges/live_graph.h"

#include <gtest/gtest.h>

#include "core/base/reason.h"
#include "core/edges/edge_scan.h"
#include "tests/core/edges/live_graph_fixture.h"

namespace vane {
namespace {

using EveryKindTest = LiveGraphTest;

TEST_P(EveryKindTest, ReadsMatchTheModelAsItFillsAndDrains) {
  for (int round = 0; round < 20; ++round) {
    Write(round < 8 ? 5 : 97);
    if (!model_.options.needs_level_3())
      Apply(graph_->Expired(now_, 10, 100), {now_, /*expiry=*/true});
    if (model_.options.times && round % 10 == 9) {
      model_.options.ttl =
          round == 9 ? std::nullopt : std::optional<Micros>(10 * round);
      while (!graph_->SetTtl(model_.options.ttl, 100)) continue;
    }
    if (round % 3 == 0) Expire(round % 2 == 0 ? 10 : UINT64_MAX);
    if (round % 7 == 0) graph_->Tidy();
    CheckReads();
  }
  for (uint64_t i = 0; i < 6; ++i) {
    DeleteVertex(model_.TestId(i), i % 2 == 0 ? UINT64_MAX : 0);
    CheckReads();
  }
  Edges rest;
  for (const auto& [pair, value] : model_.edges)
    rest.Add(EdgeModel::VertexOf(pair.first), EdgeModel::VertexOf(pair.second),
             true);
  Apply(rest, {.now = now_, .overwrite = true});
  EXPECT_EQ(graph_->vertices(), 0);
}

// A few vertices are joined to all others and to each other. Their times
// repeat, and need every width, as do their weights.
TEST_P(LiveGraphTest, HubsMatchTheModelAsTheyComeAndGo) {
  const Micros lives[] = {0,    0,         0,       0,           1,
                          1000, 3'000'000, 1 << 30, kMaxTime / 2};
  const double weights[] = {1, 1, 2.5, 0.1, -0.0, 1e300};
  for (int round = 0; round < 18; ++round) {
    Edges updates;
    while (updates.size() < 2500) {
      uint64_t u = random_() % 3;
      uint64_t v = random_() % (random_() % 50 == 0 ? 3 : kTestVertices);
      if (u == v) continue;
      if (random_() % 3 == 0) std::swap(u, v);
      updates.Add(EdgeModel::VertexOf(model_.TestId(u)),
                  EdgeModel::VertexOf(model_.TestId(v)),
                  round % 12 >= 5 && random_() % 20 > 0);
      if (model_.options.times)
        updates.times.push_back(lives[random_() % (1 + round % 9)] *
                                static_cast<Micros>(random_() % 3));
      if (model_.options.weights)
        updates.weights.push_back(
            weights[random_() %
                    (1 + round % (model_.options.counts_repeats() ? 3 : 6))]);
    }
    Apply(updates, {});
    const EdgeModel::Id hub = model_.TestId(0);
    CheckListing(EdgeModel::VertexOf(hub), {});
    CheckListing(EdgeModel::VertexOf(hub), {.newest = model_.options.times});
    CheckReads();
    if (round == 15) DeleteVertex(model_.TestId(1), UINT64_MAX);
    if (round == 16) DeleteVertex(model_.TestId(2), 0);
  }
  now_ = 1000;
  Expire(UINT64_MAX);
  CheckReads();
}

TEST_P(LiveGraphTest, ScansSeeOneRevisionWhileWritesGoOn) {
  for (int round = 0; round < 6; ++round) Write(10);
  const EdgeModel before = model_;
  auto exporting = std::make_unique<EdgeScan>(graph_);
  auto saving = std::make_unique<EdgeScan>(graph_);
  const auto restored = std::make_shared<LiveGraph>(Kind());
  EdgeModel::EventSet exported;
  for (int round = 0; exporting != nullptr || saving != nullptr; ++round) {
    Write(round % 8 < 6 ? 95 : 10);
    ASSERT_EQ(graph_->vertices(), model_.vertices());
    if (Edges edges; exporting != nullptr && exporting->Next(400, &edges)) {
      model_.Collect(edges, &exported);
    } else {
      exporting.reset();
    }
    if (Chunk chunk; saving != nullptr && saving->Extend(250, &chunk)) {
      ASSERT_TRUE(restored->Restore(chunk, GetParam() % 2 == 0));
    } else {
      saving.reset();
    }
  }
  EXPECT_TRUE(exported == before.Events());
  CheckReads();
  graph_ = restored;
  model_ = before;
  CheckReads();
}

TEST_P(LiveGraphTest, ACopyCatchesUpWithTheWrites) {
  for (int round = 0; round < 5; ++round) Write(10);
  copy_ = std::make_unique<GraphCopy>(graph_);
  std::shared_ptr<LiveGraph> copy;
  while ((copy = copy_->Step(1400)) == nullptr) {
    Write(50);
    Expire(UINT64_MAX);
  }
  graph_ = copy;
  copy_.reset();
  Write(50);
  CheckReads();
}

TEST_P(LiveGraphTest, CommonNeighborsMatchTheModel) {
  for (int round = 0; round < 12; ++round) Write(10);
  const EdgeModel::Id ids[] = {model_.TestId(0), model_.TestId(1)};
  const Vertex u = EdgeModel::VertexOf(ids[0]);
  const Vertex v = EdgeModel::VertexOf(ids[1]);
  std::vector<EdgeModel::Id> expected;
  for (const auto& [id, value] : model_.Neighbors(u, {true})) {
    if (model_.edges.contains(model_.Key(EdgeModel::VertexOf(id), v)))
      expected.push_back(id);
  }
  std::vector<EdgeModel::Id> found;
  for (std::optional<Cursor> next = Cursor(); next;) {
    const EdgePage page = WholePage([&] {
      return graph_->TryCommonNeighbors(u, v, true, next.value_or(Cursor()),
                                        37);
    });
    for (const auto& row : EdgeModel::RowsOf(page)) found.push_back(row.first);
    next = page.next;
  }
  EXPECT_GT(found.size(), 50);
  EXPECT_EQ(found, expected);
}

TEST(LiveGraph, UnderLatestAnyOrderAndRepetitionGivesOneGraph) {
  std::mt19937_64 random(1);
  GraphOptions options = {
      .text_ids = true, .weights = true, .repeats = Repeats::kLatest};
  ASSERT_TRUE(Normalize(&options).ok());
  const EdgeModel model(options);
  Edges events;
  while (events.times.empty() || events.weights.empty())
    events = model.RandomUpdates(random, 900, 9, 40, 0, 16);
  std::set<EdgeModel::EventSet> graphs;
  for (int round = 0; round < 20; ++round) {
    std::vector<size_t> order(events.size() + events.size() * round / 10);
    for (size_t i = 0; i < order.size(); ++i)
      order[i] = i < events.size() ? i : random() % events.size();
    std::shuffle(order.begin(), order.end(), random);
    Edges shuffled;
    for (const size_t i : order) shuffled.AddFrom(events, i);
    const auto graph = std::make_shared<LiveGraph>(options);
    for (Effects effects; effects.outcomes.size() < shuffled.size();)
      graph->Update(shuffled, {1000}, 1 + random() % 700, &effects);
    EdgeModel::EventSet exported;
    EdgeScan scan(graph);
    for (Edges edges; scan.Next(100, &edges);) model.Collect(edges, &exported);
    EXPECT_FALSE(exported.empty());
    graphs.insert(exported);
  }
  EXPECT_EQ(graphs.size(), 1);
}

TEST(LiveGraph, DeletesOfUnknownVerticesTakeNothingBesideInserts) {
  for (const bool weights : {false, true}) {
    LiveGraph graph({.directed = true, .weights = weights});
    Edges updates;
    for (VertexId i = 0; i < 20000; ++i) {
      updates.Add(2 * i, 2 * i + 1);
      updates.Add(2 * i, UINT64_MAX, true);
    }
    Effects effects;
    graph.Update(updates, {}, updates.size(), &effects);
    EXPECT_EQ(std::ranges::count(effects.outcomes, Outcome::kDeleted), 0);
    EXPECT_EQ(graph.events(), 20000);
  }
}

TEST(LiveGraph, ASumThatWouldNotBeFiniteIsRefused) {
  for (const Repeats rule : {Repeats::kAdd, Repeats::kKeep}) {
    LiveGraph graph({.times = true, .weights = true, .repeats = rule});
    Edges large = {{{1, 3}}, {{2, 4}}, {}, {}, {1e308, 1e308}};
    ASSERT_TRUE(graph.CheckSums(large).ok());
    Effects effects;
    graph.Update(large, {}, 2, &effects);
    EXPECT_EQ(FindReason(graph.CheckSums({{{2}}, {{1}}, {}, {}, {1e308}})),
              Reason::kSumNotFinite);
    EXPECT_EQ(FindReason(graph.CheckSums(
                  {{{5, 5}}, {{6, 6}}, {}, {}, {1e308, 1e308}})),
              Reason::kSumNotFinite);
    EXPECT_TRUE(
        graph.CheckSums({{{1, 1}}, {{2, 2}}, {1, 0}, {}, {0, 1e308}}).ok());
  }
}

INSTANTIATE_TEST_SUITE_P(Kinds, EveryKindTest, testing::Range(0, 96));
// The slower tests take every option under every rule, but not every
// combination.
INSTANTIATE_TEST_SUITE_P(Kinds, LiveGraphTest,
                         testing::Values(0, 1, 2, 7, 8, 11, 13, 14, 17, 20, 23,
                                         26, 35, 40, 45, 50, 57, 65, 70, 72, 77,
                                         83, 90, 92, 95));

TEST(LiveGraph, APageEndsAtTheLimitOnNames) {
  LiveGraph graph({.text_ids = true});
  Edges star;
  for (int i = 0; i < 3000; ++i) star.Add("hub", absl::StrFormat("%01024d", i));
  Effects effects;
  graph.Update(star, {}, star.size(), &effects);
  const EdgePage first =
      WholePage([&] { return graph.TryNeighbors("hub", {}, {}, 3000); });
  EXPECT_EQ(first.neighbors.names.text.size(), kMaxBatchNameBytes);
  const EdgePage second = WholePage([&] {
    return graph.TryNeighbors("hub", {}, first.next.value_or(Cursor()), 3000);
  });
  EXPECT_EQ(first.neighbors.size() + second.neighbors.size(), 3000);
  EXPECT_FALSE(second.next);
}

TEST(LiveGraph, AVertexIsDeletedWithoutBuildingTheIndex) {
  for (const bool directed : {false, true}) {
    const auto graph = std::make_shared<LiveGraph>(
        GraphOptions{.directed = directed, .neighbor_index = false});
    Edges edges;
    for (VertexId i = 1; i < 5000; ++i) edges.Add(i, i % 7 == 0 ? 0 : i + 1);
    Effects effects;
    graph->Update(edges, {}, edges.size(), &effects);
    const uint64_t before = graph->memory_bytes();
    const Vertex hub = 0;
    Sweep sweep(graph, hub, Sides::kBoth, 0, UINT64_MAX);
    while (sweep.Step(100, &edges, &effects))
      EXPECT_LE(graph->memory_bytes(), before);
    EXPECT_EQ(graph->edges(), 4999 - 714);
    EXPECT_FALSE(graph->Has(hub));
  }
}

TEST(LiveGraph, ASweepLowersTheOutDegreeOnlyAtItsEnd) {
  const auto graph =
      std::make_shared<LiveGraph>(GraphOptions{.times = true, .ttl = 100});
  // A clique of 41, of which one of 11 is left.
  Edges edges;
  for (VertexId v = 0; v < 41; ++v) {
    for (VertexId u = 0; u < v; ++u) {
      edges.Add(u, v);
      edges.times.push_back(v < 11 ? 2 : 1);
    }
  }
  Effects effects;
  graph->Update(edges, {}, edges.size(), &effects);
  graph->engine().Settle();
  const GraphStats before = graph->Stats();
  EXPECT_EQ(before.max_out_degree, 20);
  Sweep sweep(graph, Micros{1}, 0);
  while (sweep.Step(50, &edges, &effects))
    EXPECT_EQ(graph->Stats().flips, before.flips);
  graph->engine().Settle();
  EXPECT_EQ(graph->edges(), 55);
  EXPECT_EQ(graph->Stats().max_out_degree, 5);
}

TEST(Validate, NamesAreWellFormedUtf8) {
  for (const char* good : {"a", "\xc3\xa9", "\xf4\x8f\xbf\xbf", "\xef\xbf\xbd"})
    EXPECT_TRUE(IsValidName(good)) << good;
  for (const char* bad : {"", "\x80", "\xc3", "\xc0\xaf", "\xed\xa0\x80",
                          "\xf4\x90\x80\x80", "\xe2\x82z", "\xff"})
    EXPECT_FALSE(IsValidName(bad)) << bad;
  EXPECT_TRUE(IsValidName(std::string(kMaxNameBytes, 'x')));
  Edges edges;
  edges.Add("a", std::string(kMaxNameBytes + 1, 'x'));
  EXPECT_EQ(FindReason(ValidatePairs(edges)), Reason::kBadName);
}

TEST(PageTokens, HoldOnlyForTheirQuery) {
  for (const VertexId next : {VertexId{0}, VertexId{7}, VertexId{UINT64_MAX}}) {
    const std::string token = MakePageToken(1, 2, {}, Cursor{next});
    EXPECT_EQ(ReadPageToken(2, 1, {}, token), Cursor{next});
    EXPECT_EQ(ReadPageToken(1, 3, {}, token), std::nullopt);
    EXPECT_EQ(ReadPageToken(1, 2, {.incoming = true}, token), std::nullopt);
    EXPECT_EQ(ReadPageToken(1, 2, {.newest = true}, token), std::nullopt);
  }
  // Release 1 gave this token, and tokens do not expire.
  EXPECT_EQ(ReadPageToken(1, 1, {}, "0000000000000003f0b21fb5"), Cursor{3});
}

}  // namespace
}  // namespace vane
