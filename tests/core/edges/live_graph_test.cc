// Every kind of graph against a plain model.

#include "core/edges/live_graph.h"

#include <gtest/gtest.h>

#include "absl/functional/function_ref.h"
#include "core/base/reason.h"
#include "core/edges/edge_scan.h"
#include "core/edges/graph_copy.h"
#include "core/edges/sweep.h"
#include "core/edges/validate.h"
#include "tests/core/edges/edge_model.h"

namespace vane {
namespace {

constexpr uint64_t kTestVertices = 2500;

// Calls `read` until it has done the sorting that its page needs.
template <typename Read>
EdgePage WholePage(Read read) {
  while (true) {
    if (std::optional<EdgePage> page = read()) return *page;
  }
}

class LiveGraphTest : public testing::TestWithParam<int> {
 protected:
  static GraphOptions Kind() {
    const int kind = GetParam();
    GraphOptions options = {.directed = kind % 2 == 1,
                            .text_ids = kind / 2 % 2 == 1,
                            .times = kind / 8 > 0,
                            .weights = kind / 4 % 2 == 1,
                            .algorithm = kind % 3 == 0 ? "k-flips" : "optimal"};
    if (kind / 8 == 2) options.ttl = 400;
    EXPECT_TRUE(Normalize(&options).ok());
    return options;
  }

  void Apply(const Edges& updates, WriteContext context) {
    Effects effects;
    while (effects.outcomes.size() < updates.size())
      graph_->Update(updates, context, 1 + random_() % 900, &effects);
    ASSERT_EQ(effects.outcomes, model_.Update(updates, context));
    if (copy_ != nullptr) copy_->Follow(updates, context);
  }

  void Write(int percent_deletes) {
    now_ += 10;
    Apply(model_.RandomUpdates(random_, random_() % 1500, kTestVertices,
                               percent_deletes, now_, 480),
          {now_});
  }

  // Runs a sweep, and checks it against the edges that `goes` picks. Returns
  // them as it listed them.
  Edges RunSweep(
      Sweep& sweep,
      absl::FunctionRef<bool(const EdgeModel::EdgeMap::value_type&)> goes) {
    const EdgeModel::EdgeMap before = model_.edges;
    EdgeModel::EdgeMap gone;
    std::ranges::copy_if(before, std::inserter(gone, gone.end()), goes);
    std::erase_if(model_.edges, goes);
    Edges listed;
    for (bool more = true; more;) {
      if (random_() % 8 == 0) {
        const Edges pairs = CheckPairs();
        if (sweep.Spares(pairs.u[0])) CheckListing(pairs.u[0], {});
      }
      Edges deletes;
      Effects effects;
      more = sweep.Step(1 + random_() % 700, &deletes, &effects);
      if (copy_ != nullptr) copy_->Follow(deletes, sweep.context());
      deletes.times = effects.times;
      deletes.weights = effects.weights;
      listed.Append(deletes);
    }
    EdgeModel::EdgeMap seen;
    EXPECT_TRUE(model_.Collect(listed, &seen));
    EXPECT_EQ(seen, sweep.listed() ? gone : EdgeModel::EdgeMap());
    return listed;
  }

  void Expire(uint64_t most_listed) {
    if (!model_.options.ttl) return;
    Sweep sweep(graph_, now_ - *model_.options.ttl, most_listed);
    const Edges listed = RunSweep(sweep, [&](const auto& edge) {
      return model_.Expired(edge.second.first, now_);
    });
    for (size_t i = 1; i < listed.size(); ++i)
      ASSERT_LT(std::pair(listed.u[i - 1], listed.v[i - 1]),
                std::pair(listed.u[i], listed.v[i]));
  }

  void DeleteVertex(const EdgeModel::Id& id, uint64_t most_listed) {
    const Vertex vertex = EdgeModel::VertexOf(id);
    Sweep sweep(graph_, &vertex, most_listed);
    const size_t before = model_.edges.size();
    const Edges listed = RunSweep(sweep, [&](const auto& edge) {
      return edge.first.first == id || edge.first.second == id;
    });
    EXPECT_EQ(sweep.edges(), before - model_.edges.size());
    const auto rank = [&](size_t i) {
      return std::tuple(listed.u[i] != vertex, listed.u[i], listed.v[i]);
    };
    for (size_t i = 1; i < listed.size(); ++i) ASSERT_LT(rank(i - 1), rank(i));
  }

  void CheckListing(Vertex vertex, const Listing& listing) {
    std::vector<EdgeModel::Row> rows;
    std::string token;
    do {
      const std::optional<Cursor> start =
          ReadPageToken(vertex, vertex, listing, token);
      ASSERT_TRUE(start);
      const EdgePage page = WholePage([&] {
        return graph_->TryNeighbors(vertex, listing, start.value_or(Cursor()),
                                    1 + random_() % 200);
      });
      for (const EdgeModel::Row& row : EdgeModel::RowsOf(page))
        rows.push_back(row);
      token = MakePageToken(vertex, vertex, listing, page.next);
    } while (!token.empty());
    EXPECT_EQ(rows, model_.Neighbors(vertex, listing));
  }

  // Returns the pairs that it tried.
  Edges CheckPairs() {
    Edges pairs =
        model_.RandomUpdates(random_, 100, kTestVertices + 50, 0, 0, 0);
    const EdgeValues values = graph_->Get(pairs);
    std::vector<uint8_t> adjacent(pairs.size());
    graph_->Adjacent(pairs, adjacent.data());
    EXPECT_EQ(adjacent, values.adjacent);
    for (size_t i = 0; i < pairs.size(); ++i) {
      const auto found = model_.edges.find(model_.Key(pairs.u[i], pairs.v[i]));
      const bool there = found != model_.edges.end();
      EXPECT_EQ(adjacent[i], there);
      EXPECT_EQ(EdgeModel::ValueAt(values, i),
                there ? found->second : EdgeModel::Value());
    }
    return pairs;
  }

  void CheckReads() {
    ASSERT_EQ(graph_->edges(), model_.edges.size());
    ASSERT_EQ(graph_->vertices(), model_.vertices());
    if (model_.options.ttl) {
      std::optional<Micros> first;
      for (const auto& [pair, value] : model_.edges)
        first = std::min(first.value_or(INT64_MAX),
                         value.first + *model_.options.ttl);
      EXPECT_EQ(graph_->next_deadline(), first);
    }
    const Edges pairs = CheckPairs();
    const bool incoming = random_() % 2 == 0;
    for (const Vertex vertex : {pairs.u[0], pairs.v[0]}) {
      EXPECT_EQ(graph_->Degree(vertex, incoming),
                model_.Neighbors(vertex, {incoming}).size());
      CheckListing(vertex, {incoming});
      if (!model_.options.times) continue;
      CheckListing(vertex, {incoming, true});
      CheckListing(vertex, {incoming, true, now_ - 240, now_ + 60});
    }
  }

  std::mt19937_64 random_{static_cast<uint64_t>(GetParam())};
  EdgeModel model_{Kind()};
  std::shared_ptr<LiveGraph> graph_ = std::make_shared<LiveGraph>(Kind());
  std::unique_ptr<GraphCopy> copy_;
  Micros now_ = 0;
};

TEST_P(LiveGraphTest, ReadsMatchTheModelAsItFillsAndDrains) {
  for (int round = 0; round < 40; ++round) {
    Write(round < 15 ? 5 : 97);
    Apply(graph_->Expired(now_, 10, 100), {now_, /*expiry=*/true});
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
  Apply(rest, {now_});
  EXPECT_EQ(graph_->vertices(), 0);
}

// A few vertices are joined to all others and to each other. Their times
// repeat, and need every width, as do their weights.
TEST_P(LiveGraphTest, HubsMatchTheModelAsTheyComeAndGo) {
  const Micros lives[] = {0,    0,         0,       0,           1,
                          1000, 3'000'000, 1 << 30, kMaxTime / 2};
  const double weights[] = {1, 1, 2.5, 0.1, -0.0, 1e300};
  for (int round = 0; round < 24; ++round) {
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
        updates.weights.push_back(weights[random_() % (1 + round % 6)]);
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
  const EdgeModel::EdgeMap before = model_.edges;
  auto exporting = std::make_unique<EdgeScan>(graph_);
  auto saving = std::make_unique<EdgeScan>(graph_);
  const auto restored = std::make_shared<LiveGraph>(Kind());
  EdgeModel::EdgeMap exported;
  for (int round = 0; exporting != nullptr || saving != nullptr; ++round) {
    Write(round % 8 < 6 ? 95 : 10);
    ASSERT_EQ(graph_->vertices(), model_.vertices());
    if (Edges edges; exporting != nullptr && exporting->Next(400, &edges)) {
      ASSERT_TRUE(model_.Collect(edges, &exported));
    } else {
      exporting.reset();
    }
    if (Chunk chunk; saving != nullptr && saving->Extend(250, &chunk)) {
      ASSERT_TRUE(restored->Restore(chunk, GetParam() % 2 == 0));
    } else {
      saving.reset();
    }
  }
  EXPECT_EQ(exported, before);
  CheckReads();
  graph_ = restored;
  model_.edges = before;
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

INSTANTIATE_TEST_SUITE_P(Kinds, LiveGraphTest, testing::Range(0, 24));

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
    Sweep sweep(graph, &hub, UINT64_MAX);
    while (sweep.Step(100, &edges, &effects))
      EXPECT_LE(graph->memory_bytes(), before);
    EXPECT_EQ(graph->edges(), 4999 - 714);
    EXPECT_FALSE(graph->Has(hub));
  }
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
