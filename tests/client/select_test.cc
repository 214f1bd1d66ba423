// Select through the library, on one server and on shards.

#include <gtest/gtest.h>

#include <deque>
#include <string>

#include "client/client.h"
#include "tests/client/servers.h"
#include "tests/core/query/select_model.h"

namespace vane {
namespace {

// The parameter is the number of shards.
class SelectCallTest : public testing::TestWithParam<int> {
 protected:
  void CheckRandomSelects(uint64_t seed, int vertices, int expressions) {
    SCOPED_TRACE(absl::StrCat("seed ", seed));
    SelectModel model(seed, vertices);
    for (const SelectModel::Graph& graph : model.graphs()) {
      client_.CreateGraph(graph.name, graph.options).value();
      client_.Graph(graph.name).Update(graph.updates).value();
    }
    for (int i = 0; i < expressions && !HasFailure(); ++i)
      model.CheckOneExpression(
          [&](const SelectQuery& query) { return client_.Select(query); });
  }

  std::deque<Child> servers_;
  const Client client_ =
      Client::Create(StartShards(GetParam(), &servers_)).value();
};

TEST_P(SelectCallTest, EqualsAPlainEvaluator) {
  for (int seed = 1000; seed < 1016; ++seed)
    CheckRandomSelects(seed, 8 + seed % 40, 16);
  for (int seed = 2000; seed < 2002; ++seed) CheckRandomSelects(seed, 1400, 12);
}

TEST_P(SelectCallTest, ProbesAHubAndCountsItWithoutListingIt) {
  Edges edges;
  for (int fan = 1; fan <= 40000; ++fan) edges.Add(fan, 0);
  for (int other = 2; other <= 11; ++other) edges.Add(1, other);
  client_.CreateGraph("g", {.directed = true}).value();
  client_.Graph("g").Update(edges).value();
  const SelectAnswer both =
      client_.Select({R"(in(g, "0") & out(g, "1"))"}).value();
  EXPECT_EQ(both.rows.size(), 10);
  EXPECT_LT(both.edges_read, 100);
  const SelectAnswer fans =
      client_.Select({.expression = R"(in(g, "0"))", .totals = true}).value();
  EXPECT_EQ(fans.totals, (SelectTotals{40000, 40000}));
  EXPECT_EQ(fans.edges_read, 0);
  // More sources than one request to a shard takes.
  EXPECT_EQ(client_.Select({R"(out(g, in(g, "0")) & "0")"}).value().rows,
            (std::vector<SelectRow>{{.id = "0", .count = 40000, .via = "1"}}));
}

TEST_P(SelectCallTest, PagesOfLongNamesFitAMessage) {
  constexpr int kPosts = 6000;
  const auto name = [](int i) {
    return absl::StrCat(std::string(1000, 'x'), 10000 + i);
  };
  client_.CreateGraph("g", {.directed = true, .text_ids = true, .times = true})
      .value();
  for (int first = 0; first < kPosts; first += 1000) {
    Edges edges;
    for (int i = first; i < first + 1000; ++i) {
      edges.Add(name(-1), name(i));
      edges.times.push_back(-i);
    }
    client_.Graph("g").Update(edges).value();
  }
  SelectQuery query = {
      "out(g, $me)", {{"me", {name(-1)}}}, SelectOrder::kNewest, kPosts};
  int rows = 0;
  do {
    const SelectAnswer page = client_.Select(query).value();
    for (const SelectRow& row : page.rows) ASSERT_EQ(row.id, name(rows++));
    query.page_token = page.next_page_token;
  } while (!query.page_token.empty());
  EXPECT_EQ(rows, kPosts);
}

TEST_P(SelectCallTest, RefusesAMissingGraph) {
  EXPECT_EQ(ReasonOf(client_.Select({R"(out(default, in(no, "1")))"}).status()),
            v1::ERROR_REASON_GRAPH_NOT_FOUND);
}

INSTANTIATE_TEST_SUITE_P(Shards, SelectCallTest, testing::Values(1, 3));

}  // namespace
}  // namespace vane
