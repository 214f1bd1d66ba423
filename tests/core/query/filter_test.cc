// Reads under a filter, against a model that has only the picked edges.

#include <gmock/gmock.h>

#include <functional>
#include <optional>
#include <set>

#include "core/edges/edge_scan.h"
#include "core/edges/picked_page.h"
#include "core/query/analysis.h"
#include "core/query/live_neighborhoods.h"
#include "core/query/local.h"
#include "core/query/top.h"
#include "tests/core/query/event_model.h"

namespace vane::query {
namespace {

class FilterTest : public EventModelTest {
 protected:
  // A neighbour with a time and a weight, or a vertex with a degree and a
  // weight.
  using Row = std::tuple<int, int64_t, double>;

  // Vertex 0 is a hub both ways. Under Repeats::kKeep, so is vertex 1, with
  // many events of one pair at each time.
  void MakeHubs() {
    Reset();
    Churn(30, 300);
    for (int i = 0; i < 5000; ++i) {
      Update(0, 1 + Below(2500));
      if (i % 2 == 0) Update(1 + Below(2500), 0);
      if (i % 2 == 0) Update(1, 2);
    }
  }

  std::vector<Row> Listed(const PairEvents& edges, int v,
                          const Listing& listing) const {
    std::vector<Row> rows;
    for (const auto& [pair, events] : edges) {
      if ((listing.incoming ? pair.second : pair.first) != v) continue;
      const int neighbor = listing.incoming ? pair.first : pair.second;
      double total = 0;
      for (const auto& [time, weight] : events) {
        if (listing.newest) rows.emplace_back(neighbor, time, weight);
        total += weight;
      }
      if (!listing.newest)
        rows.emplace_back(neighbor, events.back().first, total);
    }
    std::ranges::sort(rows, {}, [&](const Row& row) {
      return std::tuple(listing.newest ? -std::get<1>(row) : 0,
                        std::get<0>(row), std::get<2>(row));
    });
    return rows;
  }

  std::vector<Row> ReadPages(int v, std::optional<int> other,
                             const Listing& listing, const EdgeFilter& filter,
                             uint64_t work_limit) {
    std::vector<Row> rows;
    for (std::optional<Cursor> at = Cursor(); at;) {
      const size_t limit = 1 + Below(Below(2) == 0 ? 4 : 700);
      PickedPage picked(live_.get(), Id(v), listing, filter, *at, limit,
                        work_limit);
      if (other) picked.RequireNeighborOf(Id(*other));
      while (!picked.Step()) continue;
      const EdgePage& page = picked.page();
      EXPECT_LE(page.neighbors.size(), limit);
      EXPECT_TRUE(!page.next || page.neighbors.size() == limit ||
                  picked.work() >= work_limit);
      for (size_t i = 0; i < page.neighbors.size(); ++i)
        rows.emplace_back(Number(page.neighbors[i]),
                          kind().times ? page.times[i] : 0,
                          kind().weights ? page.weights[i] : 0);
      at = page.next;
    }
    return rows;
  }

  // A graph with no values, whose edges are these pairs.
  std::shared_ptr<LiveGraph> GraphOf(const PairEvents& edges) {
    auto graph = std::make_shared<LiveGraph>(
        GraphOptions{.directed = kind().directed,
                     .text_ids = kind().text_ids,
                     .bipartite = kind().bipartite});
    Edges pairs;
    for (const auto& [pair, events] : edges)
      pairs.Add(Id(pair.first), Id(pair.second));
    Effects effects;
    graph->Update(pairs, {}, pairs.size(), &effects);
    return graph;
  }

  // Each vertex, its kind, and its core number.
  template <typename Disturb>
  std::set<Row> CoresOf(const std::shared_ptr<LiveGraph>& graph,
                        const EdgeFilter& filter, Disturb disturb) {
    const Analysis analysis = {.kind = Analysis::kCores, .filter = filter};
    const std::unique_ptr<Freezer> copy = analysis.Freeze(graph);
    do {
      disturb();
    } while (!copy->Step(5));
    Progress progress;
    AnswerPart part;
    EXPECT_FALSE(Answer(analysis, std::move(*copy).Finish(progress), progress)
                     .Next(&part));
    std::set<Row> rows;
    for (size_t i = 0; i < part.vertices.size(); ++i)
      rows.emplace(Number(part.vertices[i]),
                   part.targets.empty() ? 0 : part.targets[i], part.cores[i]);
    return rows;
  }
};

TEST_P(FilterTest, PagesAndDegreesHaveThePickedEdges) {
  MakeHubs();
  for (int round = 0; round < 8 && !HasFailure(); ++round) {
    SCOPED_TRACE(round);
    const EdgeFilter filter = AnyFilter();
    if (filter.picks_all()) continue;
    const PairEvents edges = Picked(filter);
    for (const int v : {0, 1, 2, 3 + Below(27), 9999}) {
      Listing listing = {.incoming = Below(2) == 0};
      const uint64_t work_limit = Below(2) == 0 ? 1 : kMaxQuestionWork;
      std::vector<Row> by_id = Listed(edges, v, listing);
      EXPECT_EQ(ReadPages(v, {}, listing, filter, work_limit), by_id);

      PickedTally tally(live_.get(), filter, /*weighs=*/false);
      tally.Begin(live_->EngineId(Id(v), listing.incoming));
      while (!tally.Step()) continue;
      EXPECT_EQ(tally.edges(), by_id.size());
      if (!keeps() && !filter.bounds_weight()) {
        EXPECT_LT(tally.work(), 16)
            << "a count by time must not read the edges";
      }

      const int other = Below(4);
      std::erase_if(by_id, [&](const Row& row) {
        const int w = std::get<0>(row);
        return !edges.contains(listing.incoming ? std::pair(w, other)
                                                : std::pair(other, w));
      });
      EXPECT_EQ(ReadPages(v, other, listing, filter, work_limit), by_id);
      listing.newest = kind().times;
      EXPECT_EQ(ReadPages(v, {}, listing, filter, work_limit),
                Listed(edges, v, listing));
    }
  }
}

TEST_P(FilterTest, RanksTheTopVerticesAsAnExportDoes) {
  MakeHubs();
  for (int round = 0; round < 6; ++round) {
    const EdgeFilter filter = round == 0 ? EdgeFilter() : AnyFilter();
    const TopOptions options = {1U + Below(round % 4 == 1 ? 5000 : 40),
                                Below(2) == 0, kind().weights && Below(2) == 0};
    std::map<int, Row> totals;
    for (const auto& [pair, events] : Picked(filter)) {
      const int v = options.incoming ? pair.second : pair.first;
      auto& [id, degree, total] = totals[v];
      id = v;
      ++degree;
      for (const auto& [time, weight] : events) total += weight;
    }
    std::vector<Row> expected;
    expected.reserve(totals.size());
    for (const auto& [v, row] : totals) expected.push_back(row);
    std::ranges::stable_sort(expected, std::greater(), [&](const Row& row) {
      return options.by_weight ? std::get<2>(row)
                               : static_cast<double>(std::get<1>(row));
    });
    expected.resize(std::min<size_t>(expected.size(), options.limit));

    TopSearch search(live_.get(), filter, options);
    while (!search.Step()) continue;
    TopCollector collector(kind(), options);
    EdgeScan scan(live_, filter);
    for (Edges edges; scan.Next(100, &edges);) collector.Add(edges);
    for (const TopList& top :
         {search.Finish().value(), collector.Finish().value()}) {
      std::vector<Row> rows(top.vertices.size());
      for (size_t i = 0; i < rows.size(); ++i)
        rows[i] = {Number(top.vertices[i]), top.degrees[i],
                   kind().weights ? top.weights[i] : 0};
      EXPECT_EQ(rows, expected);
    }
  }
}

TEST_P(FilterTest, QuestionsSeeAGraphOfThePickedEdges) {
  constexpr int kVertices = 14;
  for (int round = 0; round < 40; ++round) {
    SCOPED_TRACE(round);
    Reset();
    Churn(kVertices, 5 * round);
    const EdgeFilter filter = AnyFilter();
    const std::shared_ptr<LiveGraph> picked = GraphOf(Picked(filter));
    const auto ask = [&](const LiveGraph& graph, const EdgeFilter& used,
                         int v) {
      LiveNeighborhoods lists(&graph, kMaxQuestionWork, Side::kOut, used);
      VertexValues values[3];
      Suggestions best;
      uint64_t common = 0;
      VertexTriangles at;
      EXPECT_TRUE(
          Complete(*SearchSuggestions({lists, values[0]}, Id(v), 5, &best))
              .ok());
      EXPECT_TRUE(Complete(*SearchCommonNeighbors({lists, values[1]}, Id(v),
                                                  Id(0), Side::kIn, &common))
                      .ok());
      EXPECT_TRUE(
          Complete(*SearchTriangles({lists, values[2]}, Id(v), &at)).ok());
      return std::tuple(best.vertices, best.counts, common, at.triangles,
                        at.neighbors);
    };
    for (int v = 0; v < kVertices && !kind().bipartite; v += 3)
      EXPECT_EQ(ask(*live_, filter, v), ask(*picked, {}, v));
    // The copy is of the moment at which it began.
    EXPECT_EQ(CoresOf(live_, filter, [&] { Churn(2 * kVertices, 6); }),
              CoresOf(picked, {}, [] {}));
  }
}

INSTANTIATE_TEST_SUITE_P(WithValues, FilterTest,
                         testing::ValuesIn(KindsWithValues()));
INSTANTIATE_TEST_SUITE_P(Bipartite, FilterTest,
                         testing::Values(GraphOptions{.weights = true,
                                                      .repeats = Repeats::kKeep,
                                                      .bipartite = true}));

}  // namespace
}  // namespace vane::query
