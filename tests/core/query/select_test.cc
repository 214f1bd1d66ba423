// Select against a plain evaluator, and what it reads and refuses.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "tests/core/query/select_graphs.h"
#include "tests/core/query/select_model.h"

namespace vane {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

void CheckRandomSelects(uint64_t seed, int vertices, int expressions) {
  SCOPED_TRACE(absl::StrCat("seed ", seed));
  SelectModel model(seed, vertices);
  SelectGraphs graphs;
  for (const SelectModel::Graph& graph : model.graphs())
    graphs.Add(graph.name, graph.options, graph.updates);
  for (int i = 0; i < expressions && !testing::Test::HasFailure(); ++i)
    model.CheckOneExpression(
        [&](const SelectQuery& query) { return graphs.Select(query); });
}

TEST(SelectModelTest, SmallGraphs) {
  for (int seed = 0; seed < 120; ++seed)
    CheckRandomSelects(seed, 6 + seed % 60, 40);
}

TEST(SelectModelTest, GraphsWithHubs) {
  for (int seed = 0; seed < 12; ++seed) CheckRandomSelects(seed, 1400, 40);
}

TEST(SelectModelTest, HubsThatTakeSeveralSteps) {
  for (int seed = 0; seed < 3; ++seed) CheckRandomSelects(seed, 10000, 12);
}

std::vector<std::string> IdsIn(const absl::StatusOr<SelectAnswer>& answer) {
  std::vector<std::string> ids;
  for (const SelectRow& row : answer.value().rows) ids.push_back(row.id);
  return ids;
}

// 0 has 30,000 followers, one at each microsecond, and 1 follows 2 to 11 too.
class SelectHubTest : public testing::Test {
 protected:
  static constexpr int kFans = 30000;

  SelectHubTest() {
    Edges edges;
    for (int i = 1; i <= kFans + 10; ++i) {
      i <= kFans ? edges.Add(i, 0) : edges.Add(1, i - kFans + 1);
      edges.times.push_back(i);
      edges.weights.push_back(0.1);
    }
    graphs_.Add("g", {.directed = true, .times = true, .weights = true}, edges);
  }

  SelectGraphs graphs_;
};

TEST_F(SelectHubTest, ProbesTheHubFromEitherSide) {
  for (const char* text :
       {R"(out(g, "1") & in(g, "0"))", R"(in(g, "0") & out(g, "1"))",
        R"(out(g, "1") - (out(g, "1") - in(g, "0")))"}) {
    const SelectAnswer answer =
        graphs_.Select({.expression = text, .explain = true}).value();
    EXPECT_EQ(answer.rows.size(), 10) << text;
    EXPECT_LT(answer.edges_read, 50) << text;
    EXPECT_THAT(answer.plan,
                testing::Contains(StartsWith(R"(probe in(g, "0"))")));
  }
}

TEST_F(SelectHubTest, APageOfAHubReadsLittle) {
  for (const SelectOrder order : {SelectOrder::kId, SelectOrder::kNewest}) {
    const auto answer =
        graphs_.Select({.expression = R"(in(g, "0") - "2" - "29999")",
                        .order = order,
                        .limit = 2});
    EXPECT_THAT(IdsIn(answer), order == SelectOrder::kId
                                   ? ElementsAre("1", "3")
                                   : ElementsAre("30000", "29998"));
    EXPECT_LT(answer->edges_read, 50);
  }
}

TEST_F(SelectHubTest, TotalsReadNoEdgeAndFollowWrites) {
  std::mt19937 random(1);
  std::map<int, std::pair<Micros, double>> fans;
  for (int i = 1; i <= kFans; ++i) fans[i] = {i, 0.1};
  for (int round = 0; round < 30; ++round) {
    const SelectAnswer answer =
        graphs_
            .Select({.expression = R"(in(g, "0", since=0.0001, until=0.029))",
                     .totals = true})
            .value();
    uint64_t count = 0;
    Sum weight;
    for (const auto& [fan, edge] : fans) {
      if (edge.first < 100 || edge.first >= 29000) continue;
      ++count;
      weight.Add(edge.second);
    }
    ASSERT_EQ(answer.totals, (SelectTotals{count, count, weight.value()}));
    ASSERT_EQ(answer.edges_read, 0);
    // Runs of deletes merge chunks, and runs of inserts split them.
    Edges updates;
    const int first = 1 + static_cast<int>(random() % (kFans - 1000));
    const auto time = static_cast<Micros>(random() % kFans);
    for (int fan = first; fan < first + 30 * round; ++fan) {
      updates.Add(fan, 0, round % 2 == 0);
      updates.times.push_back(time + fan % 3);
      updates.weights.push_back(fan);
      fans[fan] = {time + fan % 3, fan};
      if (round % 2 == 0) fans.erase(fan);
    }
    graphs_.Update("g", updates);
  }
}

TEST_F(SelectHubTest, RunsInStepsWithinItsAllowance) {
  const SelectQuery query = {.expression = R"(out(g, in(g, "0")))",
                             .order = SelectOrder::kCount};
  int steps = 0;
  EXPECT_EQ(graphs_.Select(query, {}, &steps)->rows[0].count, kFans);
  EXPECT_GT(steps, 3 * kFans / 5000);
  steps = 0;
  const absl::Status work =
      graphs_.Select(query, {.work = 20000}, &steps).status();
  EXPECT_EQ(FindReason(work), Reason::kWorkLimit);
  EXPECT_EQ(steps, 0) << "the degrees show that it cannot be done";
  EXPECT_THAT(graphs_.Select(query, {.bytes = 1 << 20}).status().message(),
              HasSubstr("more than 1 MiB of memory"));
}

TEST(SelectTest, ATimelineReadsNoMoreOfLongLogs) {
  std::vector<uint64_t> edges_read;
  for (const int posts : {30, 900}) {
    Edges edges;
    SelectQuery query = {.expression = "out(posts, $authors)",
                         .order = SelectOrder::kNewest,
                         .limit = 20};
    for (int i = 0; i < 40 * posts; ++i) {
      edges.Add(i % 40, 100 + i);
      edges.times.push_back(i / 7);
      if (i < 40) query.params["authors"].push_back(absl::StrCat(i));
    }
    SelectGraphs graphs;
    graphs.Add("posts", {.directed = true, .times = true}, edges);
    edges_read.push_back(graphs.Select(query)->edges_read);
  }
  EXPECT_LT(edges_read[0], 120);
  EXPECT_LT(edges_read[1], 120);
}

TEST(SelectTest, ATotalDoesNotDependOnTheOrderOfItsTerms) {
  Edges edges;
  for (const double weight : {0.1, 1e15, 0.2, -1e15, 1e308, 1e308}) {
    edges.Add(edges.size() + 1, 0);
    edges.weights.push_back(weight);
  }
  SelectGraphs graphs;
  graphs.Add("g", {.directed = true, .weights = true}, edges);
  std::vector<std::string> from = {"1", "2", "3", "4"};
  do {
    EXPECT_EQ(graphs.Select({"out(g, $v)", {{"v", from}}})->rows[0].weight,
              0.1 + 0.2);
  } while (std::ranges::next_permutation(from).found);
  EXPECT_EQ(FindReason(graphs.Select({R"(out(g, "5" + "6"))"}).status()),
            Reason::kSumNotFinite);
}

TEST(SelectTest, MinRankGoesByTheSideThatIsReached) {
  // 1 to 6 each point to 11 to 16, which has rank 3. The rest has rank 1.
  Edges edges;
  for (int i = 0; i < 36; ++i) edges.Add(1 + i / 6, 11 + i % 6);
  for (const auto& [u, v] : {std::pair(1, 20), {1, 2}, {11, 12}})
    edges.Add(u, v);
  SelectGraphs graphs;
  graphs.Add("g", {.directed = true, .algorithm = "egalitarian"}, edges);
  EXPECT_THAT(IdsIn(graphs.Select({R"(out(g, "1", min_rank=3))"})),
              ElementsAre("11", "12", "13", "14", "15", "16"));
  EXPECT_THAT(IdsIn(graphs.Select({R"("11" + "6" & in(g, "12", min_rank=2))"})),
              ElementsAre("6"));
  EXPECT_EQ(
      graphs
          .Select({.expression = R"(out(g, "1", min_rank=4))", .totals = true})
          ->totals->vertices,
      0);
}

TEST(SelectTest, RefusalsSayWhereAndWhy) {
  SelectGraphs graphs;
  graphs.Add("g", {}, {});
  graphs.Add("text", {.text_ids = true}, {});
  graphs.Add("bare", {.neighbor_index = false}, {});
  graphs.Add("two", {.bipartite = true}, {});
  std::string terms = "$a";
  for (size_t i = 0; i < kMaxSelectTerms; ++i) terms += "+$a";
  const struct {
    std::string text;
    Reason reason;
    const char* message;
  } cases[] = {
      {"", Reason::kBadValue,
       "character 1 of the expression, its end: expected out("},
      {"out(g $a)", Reason::kBadValue,
       R"x(at character 7 of the expression, before "$a)": expected ",")x"},
      {"\"é\" $a", Reason::kBadValue, "character 5 "},
      {"($a", Reason::kBadValue, R"x(or ")")x"},
      {"\"a", Reason::kBadValue, "a closing quote"},
      {"\"a\\", Reason::kBadValue, "after a backslash"},
      {"\"\"", Reason::kBadName, "ids of 1 to 1024 bytes"},
      {"$b", Reason::kBadValue, "no value is given for the parameter b"},
      {"out(g, $a, sinse=1)", Reason::kBadValue, "expected since, until"},
      {"out(g, $a, since=1, since=2)", Reason::kBadValue, "at most once"},
      {"out(g, $a, since=soon)", Reason::kBadValue, "character 18 "},
      {"out(g, $a, since=$many)", Reason::kBadValue, "exactly one value"},
      {"out(g, $a, newest=0)", Reason::kBadValue, "from 1 to 65536"},
      {"out(g, $a, max_degree=$code)", Reason::kBadValue, "a whole number"},
      {"out(g, $code)", Reason::kWrongIdKind, "ids are numbers"},
      {"out(g, out(text, $a))", Reason::kWrongIdKind, "text has text ids"},
      {"out(g, $a, since=1)", Reason::kOptionOff, "keeps no times"},
      {"out(g, $a, newest=1)", Reason::kOptionOff, "keeps no times"},
      {"out(g, $a, min_rank=1)", Reason::kOptionOff, "ranks"},
      {"out(bare, $a)", Reason::kNeighborIndexOff, "out(bare, $a): "},
      {"out(two, out(two, $a))", Reason::kBipartite, "graph two"},
      {"out(two, $a) + $a & in(two, $a)", Reason::kBipartite, "graph two"},
      {std::string(33, '(') + "$a", Reason::kBatchTooLarge, "32 levels"},
      {terms, Reason::kBatchTooLarge, "256 terms"},
      {"$many + $many", Reason::kBatchTooLarge, "65536 ids"},
      {std::string(8193, ' '), Reason::kBatchTooLarge, "8192 bytes"},
  };
  SelectQuery query = {.params = {{"a", {"1"}}, {"code", {"1) + out(g, $a"}}}};
  query.params["many"].assign(40000, "1");
  for (const auto& [text, reason, message] : cases) {
    query.expression = text;
    const absl::Status status = graphs.Select(query).status();
    EXPECT_EQ(FindReason(status), reason) << text;
    EXPECT_THAT(status.message(), HasSubstr(message)) << text;
  }
  query.expression = "out(two, in(two, out(two, $a)) - $a)";
  EXPECT_TRUE(graphs.Select(query).ok());
}

TEST_F(SelectHubTest, ATokenServesOnlyItsOwnQuery) {
  SelectQuery query = {"in(g, $v)", {{"v", {"0"}}}, SelectOrder::kNewest, 1};
  query.page_token = graphs_.Select(query)->next_page_token;
  std::vector<SelectQuery> others(5, query);
  others[0].params["v"] = {"2"};
  others[1].order = SelectOrder::kCount;
  others[2].expression = "out(g, $v)";
  others[3].page_token[15] ^= 1;
  others[4].page_token.resize(24);
  for (const SelectQuery& other : others)
    EXPECT_EQ(FindReason(graphs_.Select(other).status()),
              Reason::kBadPageToken);
  query.expression = "in( g, $v, since=0 )";
  EXPECT_THAT(IdsIn(graphs_.Select(query)), ElementsAre("29999"));
}

}  // namespace
}  // namespace vane
