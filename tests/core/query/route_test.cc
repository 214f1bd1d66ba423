// Paths and cycles, against a search of every simple route.

#include "core/query/route.h"

#include <gmock/gmock.h>

#include <optional>
#include <set>

#include "core/base/reason.h"
#include "core/query/live_neighborhoods.h"
#include "tests/core/query/event_model.h"

namespace vane::query {
namespace {

// Tries every way on from `route`, and lowers `fewest` to the hops of any that
// ends at `to`.
void TryEveryRoute(const PairEvents& edges, int to, size_t least_hops,
                   bool in_time_order, Micros after, std::vector<int>& route,
                   size_t& fewest) {
  if (route.size() >= fewest) return;
  const int at = route.back();
  for (auto next = edges.lower_bound({at, 0});
       next != edges.end() && next->first.first == at; ++next) {
    const int v = next->first.second;
    for (const auto& [time, weight] : next->second) {
      if (in_time_order && time < after) continue;
      if (v == to && route.size() >= least_hops)
        fewest = std::min(fewest, route.size());
      if (std::ranges::count(route, v) > 0) continue;
      route.push_back(v);
      TryEveryRoute(edges, to, least_hops, in_time_order, time, route, fewest);
      route.pop_back();
      if (!in_time_order) break;
    }
  }
}

class RouteTest : public EventModelTest {
 protected:
  absl::StatusOr<Path> Find(int from, std::optional<int> to,
                            const PathOptions& options,
                            const EdgeFilter& filter,
                            uint64_t work_limit = kMaxQuestionWork) {
    LiveNeighborhoods graph(live_.get(), work_limit, Side::kOut, filter);
    values_.Clear();
    Path path;
    const absl::Status status = Complete(*SearchRoute(
        {graph, values_}, Id(from), to ? std::optional(Id(*to)) : std::nullopt,
        options, &path));
    if (!status.ok()) return status;
    return path;
  }

  void CheckEdges(const Path& path, const PairEvents& edges,
                  bool in_time_order) {
    const size_t hops = path.vertices.size() - 1;
    ASSERT_EQ(path.times.size(), in_time_order ? hops : 0);
    ASSERT_EQ(path.weights.size(), in_time_order && kind().weights ? hops : 0);
    EXPECT_TRUE(std::ranges::is_sorted(path.times));
    std::set<int> seen;
    for (size_t i = 0; i < hops; ++i) {
      const int u = Number(path.vertices[i]);
      EXPECT_TRUE(seen.insert(u).second);
      const auto events = edges.find({u, Number(path.vertices[i + 1])});
      ASSERT_NE(events, edges.end());
      if (!in_time_order) continue;
      EXPECT_THAT(events->second,
                  testing::Contains(std::pair(
                      path.times[i], kind().weights ? path.weights[i] : 0.0)));
    }
  }

  // Returns the hops of the answer, or 0 if there is none.
  size_t Check(int from, std::optional<int> to, const PathOptions& options,
               const EdgeFilter& filter, const PairEvents& edges) {
    const Path path = Find(from, to, options, filter).value();
    if (to == from) {
      const bool has_edge = std::ranges::any_of(edges, [&](const auto& edge) {
        return edge.first.first == from || edge.first.second == from;
      });
      EXPECT_EQ(path.vertices.size(), has_edge ? 1 : 0);
      return 0;
    }
    size_t fewest = SIZE_MAX;
    std::vector<int> route = {from};
    TryEveryRoute(edges, to.value_or(from), !to && !kind().directed ? 3 : 1,
                  options.in_time_order, kMinTime, route, fewest);
    EXPECT_EQ(path.vertices.size(),
              fewest <= options.max_hops ? fewest + 1 : 0);
    if (fewest != SIZE_MAX) {
      EXPECT_EQ(path.hop_limit_reached, fewest > options.max_hops);
    }
    if (path.vertices.empty()) return 0;
    EXPECT_EQ(Number(path.vertices[0]), from);
    EXPECT_EQ(Number(path.vertices[path.vertices.size() - 1]),
              to.value_or(from));
    CheckEdges(path, edges, options.in_time_order);
    return path.vertices.size() - 1;
  }

  VertexValues values_;
};

TEST_P(RouteTest, HasTheFewestHopsOfAllSimpleRoutes) {
  constexpr int kVertices = 11;
  size_t longest[2] = {};
  for (int round = 0; round < 120 && !HasFailure(); ++round) {
    SCOPED_TRACE(round);
    Reset();
    Churn(kVertices, (kind().directed ? 2 : 1) * (8 + round % 20));
    const EdgeFilter filter = round % 2 == 0 ? EdgeFilter() : AnyFilter();
    const PairEvents edges = Picked(filter);
    // One vertex has no edge.
    for (int from = 0; from <= kVertices; ++from) {
      for (const bool in_time_order : {false, kind().times}) {
        const PathOptions options = {Below(3) == 0 ? 1U + Below(4) : UINT32_MAX,
                                     in_time_order};
        longest[0] = std::max(
            longest[0], Check(from, std::nullopt, options, filter, edges));
        longest[1] = std::max(longest[1], Check(from, Below(kVertices + 1),
                                                options, filter, edges));
      }
    }
  }
  EXPECT_GE(longest[0], 6);
  EXPECT_GE(longest[1], 5);
}

TEST_P(RouteTest, StopsAtTheWorkLimitBetweenTwoHubs) {
  Reset();
  for (int v = 2; v < 1500; ++v) {
    Update(0, v);
    Update(v + 2000, 1);
  }
  const PathOptions options = {4, kind().times};
  EXPECT_EQ(FindReason(Find(0, 1, options, {}, 1000).status()),
            Reason::kWorkLimit);
  EXPECT_TRUE(Find(0, 1, options, {}).value().vertices.empty());
}

TEST_P(RouteTest, FollowsAHubsEdgesOverSeveralSteps) {
  Reset();
  Edges edges;
  for (int v = 2; v < 9000; ++v) {
    edges.Add(Id(0), Id(v));
    edges.Add(Id(v + 9000), Id(1));
  }
  edges.Add(Id(8999), Id(17999));
  Effects effects;
  live_->Update(edges, {}, edges.size(), &effects);
  const Path path = Find(0, 1, {3, kind().times}, {}).value();
  ASSERT_EQ(path.vertices.size(), 4);
  EXPECT_EQ(path.vertices[1], Id(8999));
  EXPECT_EQ(path.vertices[2], Id(17999));
}

INSTANTIATE_TEST_SUITE_P(WithValues, RouteTest,
                         testing::ValuesIn(KindsWithValues()));
INSTANTIATE_TEST_SUITE_P(Plain, RouteTest,
                         testing::Values(GraphOptions(),
                                         GraphOptions{.directed = true,
                                                      .text_ids = true}));

}  // namespace
}  // namespace vane::query
