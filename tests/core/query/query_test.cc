#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <memory>
#include <random>
#include <string>

#include "absl/strings/str_format.h"
#include "core/base/reason.h"
#include "core/edges/edge_scan.h"
#include "core/edges/validate.h"
#include "core/query/analysis.h"
#include "core/query/live_neighborhoods.h"
#include "core/query/local.h"
#include "tests/core/query/verifiers.h"

namespace vane::query {
namespace {

// SearchPath with no budget, in the form that Ask() takes.
std::unique_ptr<Search> SearchAnyPath(SearchSpace space, Vertex from, Vertex to,
                                      uint32_t max_hops, Path* answer) {
  return SearchPath(space, from, to, max_hops, answer);
}

// A live graph and its model, which get the same updates.
class QueryTest : public testing::TestWithParam<GraphOptions> {
 protected:
  void SetUp() override { Reset(); }

  void Reset() {
    GraphOptions options = GetParam();
    ASSERT_TRUE(Normalize(&options).ok());
    live_ = std::make_shared<LiveGraph>(options);
    model_ = {options.directed};
  }

  // Both kinds of id are in the order of the model's numbers.
  Vertex Id(int v) {
    if (!GetParam().text_ids) return uint64_t{1} << 63 | v;
    return names_.try_emplace(v, absl::StrFormat("name %06d", v)).first->second;
  }
  static std::vector<int> Numbers(const Vertices& vertices) {
    std::vector<int> numbers(vertices.size());
    for (size_t i = 0; i < numbers.size(); ++i) {
      const Vertex v = vertices[i];
      numbers[i] = v.named() ? std::stoi(v.Text().substr(5))
                             : static_cast<int>(v.number);
    }
    return numbers;
  }

  void Update(int u, int v, bool remove = false) {
    if (u == v) return;
    Edges edge;
    edge.Add(Id(u), Id(v), remove);
    Effects effects;
    live_->Update(edge, {}, 1, &effects);
    if (!model_.directed && v < u) std::swap(u, v);
    model_.arcs.insert({u, v});
    if (remove) model_.arcs.erase({u, v});
  }
  int Below(int bound) { return static_cast<int>(random_() % bound); }
  // Deletes leave indices unused, and let others be reused.
  void Churn(int vertices, int updates) {
    for (int i = 0; i < updates; ++i) {
      if (model_.arcs.empty() || Below(3) > 0) {
        Update(Below(vertices), Below(vertices));
      } else {
        const auto [u, v] =
            *std::next(model_.arcs.begin(), Below(model_.arcs.size()));
        Update(u, v, true);
      }
    }
  }

  template <typename Result, typename Make, typename... Arguments>
  absl::StatusOr<Result> Ask(Make make, Arguments... arguments) {
    LiveNeighborhoods graph(live_.get(), work_limit_);
    values_.Clear();
    Result result = {};
    const absl::Status status =
        Complete(*make({graph, values_}, arguments..., &result));
    if (!status.ok()) return status;
    return result;
  }

  // From a copy that `between_steps` disturbs, or else from an export.
  std::vector<AnswerPart> Analyze(const Analysis& analysis,
                                  const std::function<void()>& between_steps) {
    Progress progress;
    FrozenGraph frozen;
    if (between_steps) {
      LiveCopy copy(live_, analysis.parts());
      do {
        between_steps();
      } while (!copy.Step(3));
      frozen = std::move(copy).Finish(progress);
    } else {
      EdgeCollector collector;
      EdgeScan scan(live_);
      for (Edges edges; scan.Next(100, &edges);)
        EXPECT_TRUE(collector.Add(edges).ok());
      frozen = std::move(collector).Finish(progress);
    }
    Answer answer(analysis, std::move(frozen), progress);
    std::vector<AnswerPart> parts;
    while (answer.Next(&parts.emplace_back())) {
    }
    return parts;
  }

  // Calls `check(graph, parts)` for many random graphs.
  template <typename Check>
  void ForRandomGraphs(const Analysis& analysis, int vertices, Check check) {
    for (int round = 0; round < 60; ++round) {
      SCOPED_TRACE(round);
      Reset();
      Churn(vertices, round * vertices / 8);
      const PlainGraph graph = model_.Undirected();
      check(graph, Analyze(analysis, nullptr));
      check(graph, Analyze(analysis, [&] {
              Churn(2 * vertices, 4);
              live_->Tidy();
            }));
    }
  }

  std::mt19937 random_{1};
  std::map<int, std::string> names_;
  std::shared_ptr<LiveGraph> live_;
  PlainGraph model_;
  VertexValues values_;
  uint64_t work_limit_ = kMaxQuestionWork;
};

TEST_P(QueryTest, PathsAreShortest) {
  for (int round = 0; round < 600; ++round) {
    if (round % 200 == 0) Reset();
    Churn(40, 1);
    const int from = Below(42);
    const int to = Below(42);
    const uint32_t max_hops = 1 + Below(8);
    const Path path = *Ask<Path>(SearchAnyPath, Id(from), Id(to), max_hops);
    const std::vector<int> found = Numbers(path.vertices);
    auto hops = model_.Distances(from);
    if (!hops.contains(to) || !model_.Vertices().contains(to)) {
      ASSERT_TRUE(found.empty());
    } else if (hops[to] > max_hops) {
      ASSERT_TRUE(found.empty() && path.hop_limit_reached);
    } else {
      ASSERT_EQ(found.size(), hops[to] + 1);
      ASSERT_TRUE(found.front() == from && found.back() == to);
      ASSERT_FALSE(path.hop_limit_reached);
      for (size_t i = 1; i < found.size(); ++i)
        ASSERT_TRUE(model_.Neighbors(found[i - 1]).contains(found[i]));
    }
  }
}

TEST_P(QueryTest, LocalCountsMatchTheirDefinitions) {
  for (int round = 0; round < 300; ++round) {
    Churn(25, 2);
    const int u = Below(27);
    const int v = Below(27);
    const uint32_t limit = 1 + Below(12);
    const auto ranked = model_.Suggestions(u);
    const auto got = *Ask<Suggestions>(SearchSuggestions, Id(u), limit);
    ASSERT_EQ(got.counts.size(), std::min<size_t>(limit, ranked.size()));
    for (size_t i = 0; i < got.counts.size(); ++i)
      ASSERT_EQ(std::pair(Numbers(got.vertices)[i], got.counts[i]), ranked[i]);

    const bool incoming = Below(2) == 1;
    Set common = model_.Neighbors(u, incoming);
    std::erase_if(common, [&](int w) {
      return !model_.Neighbors(v, incoming).contains(w);
    });
    ASSERT_EQ(*Ask<uint64_t>(SearchCommonNeighbors, Id(u), Id(v),
                             incoming ? Side::kIn : Side::kOut),
              common.size());

    const auto triangles = *Ask<VertexTriangles>(SearchTriangles, Id(u));
    ASSERT_EQ(triangles.triangles, model_.Undirected().Triangles(u));
    ASSERT_EQ(triangles.neighbors, model_.Undirected().Neighbors(u).size());
  }
}

TEST_P(QueryTest, HubsTakeManyStepsAndMeetTheWorkLimit) {
  constexpr int kSpokes = 5000;
  // 0 and 1 point to a chain of spokes, and each of those to a leaf and to 2.
  for (int v = 10; v < 10 + kSpokes; ++v) {
    for (const int hub : {0, 1}) Update(hub, v);
    if (v > 10) Update(v - 1, v);
    Update(v, v + kSpokes);
    Update(v, 2);
  }
  const auto best = *Ask<Suggestions>(SearchSuggestions, Id(0), 3);
  EXPECT_EQ(Numbers(best.vertices), model_.directed
                                        ? std::vector({2, 5010, 5011})
                                        : std::vector({1, 2, 5010}));
  EXPECT_EQ(best.counts[0], kSpokes);
  EXPECT_EQ(*Ask<uint64_t>(SearchCommonNeighbors, Id(0), Id(1), Side::kOut),
            kSpokes);
  EXPECT_EQ(Ask<VertexTriangles>(SearchTriangles, Id(0))->triangles,
            kSpokes - 1);
  EXPECT_EQ(Ask<Path>(SearchAnyPath, Id(0), Id(2), 2)->vertices.size(), 3);

  work_limit_ = kSpokes + 1;
  for (const absl::Status& status :
       {Ask<Suggestions>(SearchSuggestions, Id(0), 3).status(),
        Ask<uint64_t>(SearchCommonNeighbors, Id(0), Id(1), Side::kOut).status(),
        Ask<VertexTriangles>(SearchTriangles, Id(0)).status(),
        Ask<Path>(SearchAnyPath, Id(0), Id(2), 2).status()})
    EXPECT_EQ(FindReason(status), Reason::kWorkLimit);
}

TEST_P(QueryTest, CountsTriangles) {
  ForRandomGraphs({Analysis::kTriangles}, 20,
                  [](const auto& graph, const auto& parts) {
                    size_t corners = 0;
                    for (const int v : graph.Vertices())
                      corners += graph.Triangles(v);
                    EXPECT_EQ(3 * parts[0].triangles, corners);
                  });
}

TEST_P(QueryTest, FindsCores) {
  ForRandomGraphs(
      {Analysis::kCores}, 20, [](const auto& graph, const auto& parts) {
        std::map<int, uint32_t> cores;
        for (const int v : Numbers(parts[0].vertices))
          ASSERT_TRUE(cores.emplace(v, parts[0].cores[cores.size()]).second);
        EXPECT_EQ(cores, graph.Cores());
      });
}

TEST_P(QueryTest, FindsComponents) {
  ForRandomGraphs(
      {Analysis::kComponents}, 16, [](const auto& graph, const auto& parts) {
        const std::vector<int> vertices = Numbers(parts[0].vertices);
        const std::vector<int> lowest = Numbers(parts[0].lowest);
        EXPECT_THAT(vertices,
                    testing::UnorderedElementsAreArray(graph.Vertices()));
        for (size_t i = 0; i < vertices.size(); ++i)
          EXPECT_EQ(lowest[i], graph.Distances(vertices[i]).begin()->first);
      });
}

TEST_P(QueryTest, FindsTheLargestDensestSet) {
  ForRandomGraphs(
      {Analysis::kDensest}, 10, [](const auto& graph, const auto& parts) {
        const Set densest = graph.Densest();
        EXPECT_THAT(Numbers(parts[0].vertices),
                    testing::UnorderedElementsAreArray(densest));
        EXPECT_EQ(parts[0].edges, graph.Within(densest).arcs.size());
      });
}

TEST_P(QueryTest, FindsDenseGroupsInOrder) {
  ForRandomGraphs(
      {Analysis::kDenseGroups, 2}, 10,
      [](const auto& graph, const auto& parts) {
        const std::vector<Set> groups = graph.DenseGroups();
        ASSERT_EQ(parts.size(), std::clamp<size_t>(groups.size(), 1, 2));
        for (size_t i = 0; i < std::min(parts.size(), groups.size()); ++i) {
          EXPECT_EQ(parts[i].group, i);
          EXPECT_THAT(Numbers(parts[i].vertices),
                      testing::UnorderedElementsAreArray(groups[i]));
          EXPECT_EQ(parts[i].edges, graph.Within(groups[i]).arcs.size());
        }
      });
}

TEST_P(QueryTest, StopsAtAnyReport) {
  for (int i = 0; i < 3000; ++i) Update(Below(1200), Below(1200));
  for (const Analysis::Kind kind :
       {Analysis::kTriangles, Analysis::kCores, Analysis::kComponents,
        Analysis::kDenseGroups}) {
    for (int allowed = 0, reports = 1; reports > allowed - 1; ++allowed) {
      reports = 0;
      Progress progress([&](const char* /*stage*/, double done) {
        EXPECT_TRUE(done >= 0 && done <= 1);
        return ++reports <= allowed;
      });
      LiveCopy copy(live_, {});
      ASSERT_TRUE(copy.Step(SIZE_MAX));
      const Answer answer({kind, 2}, std::move(copy).Finish(progress),
                          progress);
      ASSERT_LE(reports, allowed + 1);
      ASSERT_EQ(progress.stopped(), reports > allowed);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(
    Kinds, QueryTest,
    testing::Values(GraphOptions{}, GraphOptions{.algorithm = "naive"},
                    GraphOptions{.directed = true},
                    GraphOptions{.text_ids = true,
                                 .algorithm = "brodal-fagerberg"},
                    GraphOptions{.directed = true, .text_ids = true}));

}  // namespace
}  // namespace vane::query
