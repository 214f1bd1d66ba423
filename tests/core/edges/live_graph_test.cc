// Every kind of graph against a plain model.

#include "core/edges/live_graph.h"

#include <gtest/gtest.h>

#include "core/base/reason.h"
#include "core/edges/edge_scan.h"
#include "core/edges/graph_copy.h"
#include "core/edges/validate.h"
#include "tests/core/edges/edge_model.h"

namespace vane {
namespace {

constexpr uint64_t kTestVertices = 900;

class LiveGraphTest : public testing::TestWithParam<int> {
 protected:
  static GraphOptions Kind() {
    const int kind = GetParam();
    GraphOptions options = {.directed = kind % 2 == 1,
                            .text_ids = kind / 2 % 2 == 1,
                            .times = kind / 4 >= 2,
                            .weights = kind / 4 % 2 == 1,
                            .algorithm = kind % 3 == 0 ? "k-flips" : "optimal"};
    if (kind / 4 == 3) options.ttl = 400;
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

  void CheckListing(Vertex vertex, const Listing& listing) {
    std::vector<EdgeModel::Row> rows;
    std::string token;
    do {
      const std::optional<Cursor> start =
          ReadPageToken(vertex, vertex, listing, token);
      ASSERT_TRUE(start);
      const EdgePage page = graph_->Neighbors(
          vertex, listing, start.value_or(Cursor()), 1 + random_() % 200);
      for (const EdgeModel::Row& row : EdgeModel::RowsOf(page))
        rows.push_back(row);
      token = MakePageToken(vertex, vertex, listing, page.next);
    } while (!token.empty());
    EXPECT_EQ(rows, model_.Neighbors(vertex, listing));
  }

  void CheckReads() {
    ASSERT_EQ(graph_->edges(), model_.edges.size());
    ASSERT_EQ(graph_->vertices(), model_.vertices());
    const Edges pairs =
        model_.RandomUpdates(random_, 100, kTestVertices + 50, 0, 0, 0);
    const EdgeValues values = graph_->Get(pairs);
    std::vector<uint8_t> adjacent(pairs.size());
    graph_->Adjacent(pairs, adjacent.data());
    EXPECT_EQ(adjacent, values.adjacent);
    for (size_t i = 0; i < pairs.size(); ++i) {
      const auto found = model_.edges.find(model_.Key(pairs.u[i], pairs.v[i]));
      ASSERT_EQ(adjacent[i], found != model_.edges.end());
      EXPECT_EQ(EdgeModel::ValueAt(values, i),
                adjacent[i] ? found->second : EdgeModel::Value());
    }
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
    for (int i = 0; i < 2; ++i)
      Apply(graph_->NextExpired(now_, 100), {now_, /*expiry=*/true});
    graph_->RewindExpired();
    if (round % 7 == 0) graph_->Tidy();
    CheckReads();
  }
  for (uint64_t i = 0; i < kTestVertices; ++i) {
    const EdgeModel::Id id = model_.TestId(i);
    const Vertex vertex = EdgeModel::VertexOf(id);
    while (graph_->Has(vertex)) Apply(graph_->DeletesOf(vertex, 50), {now_});
  }
  EXPECT_TRUE(model_.edges.empty());
  EXPECT_EQ(graph_->vertices(), 0);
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
  while ((copy = copy_->Step(1400)) == nullptr) Write(50);
  graph_ = copy;
  CheckReads();
}

TEST_P(LiveGraphTest, CommonNeighborsMatchTheModel) {
  for (int round = 0; round < 6; ++round) Write(10);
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
    const EdgePage page = graph_->CommonNeighbors(u, v, true, *next, 37);
    for (const auto& row : EdgeModel::RowsOf(page)) found.push_back(row.first);
    next = page.next;
  }
  EXPECT_GT(found.size(), 50);
  EXPECT_EQ(found, expected);
}

INSTANTIATE_TEST_SUITE_P(Kinds, LiveGraphTest, testing::Range(0, 16));

TEST(LiveGraph, APageEndsAtTheLimitOnNames) {
  LiveGraph graph({.text_ids = true});
  Edges star;
  for (int i = 0; i < 3000; ++i) star.Add("hub", absl::StrFormat("%01024d", i));
  Effects effects;
  graph.Update(star, {}, star.size(), &effects);
  const EdgePage first = graph.Neighbors("hub", {}, {}, 3000);
  EXPECT_EQ(first.neighbors.names.text.size(), kMaxBatchNameBytes);
  const EdgePage second =
      graph.Neighbors("hub", {}, first.next.value_or(Cursor()), 3000);
  EXPECT_EQ(first.neighbors.size() + second.neighbors.size(), 3000);
  EXPECT_FALSE(second.next);
}

TEST(LiveGraph, AVertexIsDeletedWithoutBuildingTheIndex) {
  LiveGraph graph({.neighbor_index = false});
  Edges edges;
  for (VertexId i = 1; i < 5000; ++i) edges.Add(i, i % 7 == 0 ? 0 : i + 1);
  Effects effects;
  graph.Update(edges, {}, edges.size(), &effects);
  const uint64_t before = graph.memory_bytes();
  EXPECT_EQ(graph.DeletesOf(0, 1).size(), 714);
  EXPECT_EQ(graph.memory_bytes(), before);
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
