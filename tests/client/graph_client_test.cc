// Named graphs through the library, against real servers and a plain model.

#include "client/graph_client.h"

#include <gtest/gtest.h>

#include <map>
#include <random>

#include "absl/time/clock.h"
#include "client/client.h"
#include "tests/client/servers.h"

namespace vane {
namespace {

// A graph with times and weights. Its vertices are 0 to kIds - 1.
class TimedModel {
 public:
  static constexpr int kIds = 40;
  using Values = std::pair<Micros, double>;
  using Row = std::tuple<std::string, Micros, double>;

  explicit TimedModel(const GraphOptions& kind) : kind_(kind) {
    for (int i = 0; i < kIds; ++i) names_.push_back(absl::StrCat("é ", i));
  }
  // The highest number is included, since nothing follows it in a listing.
  Vertex Id(int i) const {
    return kind_.text_ids ? Vertex(names_[i]) : Vertex(VertexId{0} + i - 1);
  }

  Outcome Apply(const Edges& updates, size_t i) {
    const auto key = Key(updates.u[i], updates.v[i]);
    if (updates.removes(i))
      return edges.erase(key) > 0 ? Outcome::kDeleted : Outcome::kUnchanged;
    const auto [at, inserted] = edges.try_emplace(key, 0, 1.0);
    const Values before = at->second;
    at->second.first = updates.times[i];
    if (!updates.weights.empty()) at->second.second = updates.weights[i];
    return inserted               ? Outcome::kInserted
           : at->second != before ? Outcome::kUpdated
                                  : Outcome::kUnchanged;
  }
  std::vector<Outcome> Apply(const Edges& updates) {
    std::vector<Outcome> outcomes(updates.size());
    for (size_t i = 0; i < updates.size(); ++i) outcomes[i] = Apply(updates, i);
    return outcomes;
  }
  const Values* Find(Vertex u, Vertex v, bool reversed = false) const {
    const auto at = edges.find(reversed ? Key(v, u) : Key(u, v));
    return at == edges.end() ? nullptr : &at->second;
  }
  std::vector<Row> List(Vertex vertex, const Listing& listing) const {
    std::map<std::pair<Micros, Vertex>, Values> sorted;
    for (int i = 0; i < kIds; ++i) {
      const Values* edge = Find(vertex, Id(i), listing.incoming);
      if (edge != nullptr && edge->first >= listing.since &&
          edge->first < listing.until)
        sorted[{listing.newest ? -edge->first : 0, Id(i)}] = *edge;
    }
    std::vector<Row> rows;
    rows.reserve(sorted.size());
    for (const auto& [place, edge] : sorted)
      rows.emplace_back(place.second.Text(), edge.first, edge.second);
    return rows;
  }

  std::map<std::pair<std::string, std::string>, Values> edges;

 private:
  std::pair<std::string, std::string> Key(Vertex u, Vertex v) const {
    if (!kind_.directed && v < u) std::swap(u, v);
    return {u.Text(), v.Text()};
  }

  GraphOptions kind_;
  std::vector<std::string> names_;
};

struct Deployment {
  int shards;
  bool directed;
  bool text_ids;
};

class GraphClientTest : public testing::TestWithParam<Deployment> {
 protected:
  GraphClientTest() { EXPECT_TRUE(client_.CreateGraph("g", kind_).value()); }

  // Times are few, so that many are equal.
  Edges RandomUpdates(size_t size) {
    Edges updates;
    const bool weights = random_() % 2 == 0;
    while (updates.size() < size) {
      constexpr int kIds = TimedModel::kIds;
      const int u = static_cast<int>(random_() % kIds);
      const int v = static_cast<int>((u + 1 + random_() % (kIds - 1)) % kIds);
      updates.Add(model_.Id(u), model_.Id(v), random_() % 4 == 0);
      updates.times.push_back(static_cast<Micros>(random_() % 6) - 2);
      if (weights) updates.weights.push_back(random_() % 2 == 0 ? 1 : -0.25);
    }
    return updates;
  }
  void Write(size_t size) {
    const Edges updates = RandomUpdates(size);
    ASSERT_EQ(graph_.Update(updates).value(), model_.Apply(updates));
  }
  // `page` and all that follow it.
  std::vector<TimedModel::Row> Rows(Vertex vertex, const Listing& listing,
                                    NeighborList page) const {
    for (std::vector<TimedModel::Row> rows;;) {
      for (size_t i = 0; i < page.neighbors.size(); ++i)
        rows.emplace_back(page.neighbors[i].Text(), page.times.at(i),
                          page.weights.at(i));
      if (page.next_page_token.empty()) return rows;
      page = graph_.Neighbors(vertex, listing, 5, page.next_page_token).value();
    }
  }

  std::deque<Child> servers_;
  const Client client_ =
      Client::Create(StartShards(GetParam().shards, &servers_)).value();
  const GraphOptions kind_ = {GetParam().directed, GetParam().text_ids, true,
                              true};
  const GraphClient graph_ = client_.Graph("g");
  TimedModel model_{kind_};
  std::mt19937_64 random_{2};
};

TEST_P(GraphClientTest, ReadsMatchTheModel) {
  EXPECT_EQ(graph_.Options().value(), kind_);
  Vertices all;
  for (int i = 0; i < TimedModel::kIds; ++i) all.Add(model_.Id(i));
  for (const Listing& listing : {Listing{}, Listing{true}, Listing{false, true},
                                 Listing{true, true, -1, 2}}) {
    Write(400);
    const auto pages = graph_.BatchNeighbors(all, listing, 3).value();
    const auto degrees = graph_.BatchDegree(all, listing.incoming).value();
    for (size_t i = 0; i < all.size(); ++i) {
      const auto wanted = model_.List(all[i], listing);
      EXPECT_EQ(pages[i].neighbors.size(), std::min<size_t>(3, wanted.size()));
      ASSERT_EQ(Rows(all[i], listing, pages[i]), wanted);
      EXPECT_EQ(degrees[i], model_.List(all[i], {listing.incoming}).size());
    }
    EXPECT_EQ(graph_.Degree(all[3], listing.incoming).value(), degrees[3]);

    std::vector<std::string> common, wanted;
    std::string token;
    do {
      const NeighborList page =
          graph_.CommonNeighbors(all[1], all[2], listing.incoming, 2, token)
              .value();
      for (size_t i = 0; i < page.neighbors.size(); ++i)
        common.push_back(page.neighbors[i].Text());
      token = page.next_page_token;
    } while (!token.empty());
    for (const auto& row : model_.List(all[1], {listing.incoming})) {
      for (const auto& other : model_.List(all[2], {listing.incoming})) {
        if (get<0>(row) == get<0>(other)) wanted.push_back(get<0>(row));
      }
    }
    EXPECT_EQ(common, wanted);

    const Edges pairs = RandomUpdates(200);
    const EdgeValues values = graph_.GetEdges(pairs).value();
    EXPECT_EQ(graph_.BatchAdjacent(pairs).value(), values.adjacent);
    for (size_t i = 0; i < pairs.size(); ++i) {
      const TimedModel::Values* edge = model_.Find(pairs.u[i], pairs.v[i]);
      EXPECT_EQ(values.adjacent[i], edge != nullptr);
      EXPECT_EQ(std::pair(values.times[i], values.weights[i]),
                edge != nullptr ? *edge : TimedModel::Values());
    }
  }
}

TEST_P(GraphClientTest, AWriterKeepsOrderAcrossChangesOfColumns) {
  std::vector<Outcome> outcomes, wanted;
  const auto writer =
      graph_
          .NewWriter({.batch_size = 16,
                      .window = 3,
                      .on_outcomes =
                          [&](const Edges&, absl::Span<const Outcome> more) {
                            outcomes.insert(outcomes.end(), more.begin(),
                                            more.end());
                            return absl::OkStatus();
                          }})
          .value();
  for (int round = 0; round < 60; ++round) {
    const Edges updates = RandomUpdates(random_() % 70);
    for (const Outcome outcome : model_.Apply(updates))
      wanted.push_back(outcome);
    ASSERT_TRUE(writer->Add(model_.Id(5), model_.Id(5)).ok());
    if (round % 2 == 0) {
      ASSERT_TRUE(writer->AddEdges(updates).ok());
      continue;
    }
    for (size_t i = 0; i < updates.size(); ++i) {
      EdgeData data = {.time = updates.times[i]};
      if (!updates.weights.empty()) data.weight = updates.weights[i];
      ASSERT_TRUE((updates.removes(i)
                       ? writer->Add(updates.u[i], updates.v[i], true)
                       : writer->Insert(updates.u[i], updates.v[i], data))
                      .ok());
    }
  }
  ASSERT_EQ(writer->Flush(), absl::OkStatus());
  EXPECT_EQ(outcomes, wanted);
  const PipelineCounts counts = writer->counts();
  EXPECT_EQ(counts.updated,
            std::count(wanted.begin(), wanted.end(), Outcome::kUpdated));
  EXPECT_EQ(counts.inserted - counts.deleted, model_.edges.size());
  EXPECT_EQ(counts.self_loops, 60);
}

TEST_P(GraphClientTest, ExportAndWatchRebuildTheGraph) {
  Write(500);
  TimedModel mirror(kind_);
  std::vector<uint64_t> reached = graph_
                                      .Export([&](const Edges& edges) {
                                        mirror.Apply(edges);
                                        return absl::OkStatus();
                                      })
                                      .value();
  EXPECT_EQ(mirror.edges, model_.edges);
  for (int round = 0; round < 5; ++round) Write(200);
  const Vertex gone = model_.Id(7);
  EXPECT_EQ(graph_.DeleteVertex(gone).value(),
            std::erase_if(model_.edges, [&](const auto& edge) {
              return edge.first.first == gone.Text() ||
                     edge.first.second == gone.Text();
            }));
  std::vector<uint64_t> goal(reached.size());
  for (size_t i = 0; i < goal.size(); ++i) goal[i] = client_.revision(i);
  const std::vector<uint64_t> from = reached;
  EXPECT_EQ(graph_.Watch(from,
                         [&](const ChangeBatch& changes) {
                           EXPECT_EQ(mirror.Apply(changes.edges),
                                     changes.outcomes);
                           if (!changes.more)
                             reached[changes.shard] = changes.revision;
                           return reached == goal ? absl::AbortedError("done")
                                                  : absl::OkStatus();
                         }),
            absl::AbortedError("done"));
  EXPECT_EQ(mirror.edges, model_.edges);
}

INSTANTIATE_TEST_SUITE_P(Kinds, GraphClientTest,
                         testing::Values(Deployment{1, true, true},
                                         Deployment{3, true, false},
                                         Deployment{2, false, true}));

// Pages, batches and answers all end at 2 MiB of names.
TEST(LongNamesTest, EveryCallCopesWithTheLimitOnNames) {
  constexpr size_t kLeaves = 5000;
  std::deque<Child> servers;
  const Client client = Client::Create(StartShards(2, &servers)).value();
  ASSERT_TRUE(client.CreateGraph("g", {.text_ids = true}).ok());
  const GraphClient graph = client.Graph("g");
  const std::string hub(kMaxNameBytes, 'h');
  Vertices leaves;
  Edges star;
  for (size_t i = 0; i < kLeaves; ++i) {
    leaves.Add(absl::StrCat(10000 + i, std::string(kMaxNameBytes - 5, '.')));
    star.Add(hub, leaves[i]);
    star.Add("other", leaves[i]);
  }
  EXPECT_EQ(ReasonOf(graph.Update(star).status()),
            v1::ERROR_REASON_BATCH_TOO_LARGE);
  for (const auto& pipeline : {graph.NewWriter(), graph.NewQuerier()}) {
    ASSERT_TRUE((*pipeline)->AddEdges(star).ok());
    ASSERT_EQ((*pipeline)->Flush(), absl::OkStatus());
    const PipelineCounts counts = (*pipeline)->counts();
    EXPECT_EQ(counts.inserted + counts.adjacent, star.size());
  }

  Vertices asked;
  for (const Vertex vertex : {Vertex(hub), leaves[0], Vertex("other")})
    asked.Add(vertex);
  const auto pages = graph.BatchNeighbors(asked, {}, kLeaves).value();
  ASSERT_EQ(pages.size(), 3);
  EXPECT_EQ(pages[1].neighbors.size(), 2);
  Vertices listed = pages[2].neighbors;
  EXPECT_LT(listed.size(), kLeaves);
  for (std::string token = pages[2].next_page_token; !token.empty();) {
    const auto page = graph.Neighbors("other", {}, kLeaves, token).value();
    listed.Append(page.neighbors);
    token = page.next_page_token;
  }
  EXPECT_TRUE(listed == leaves);
  EXPECT_TRUE(
      graph.CommonNeighbors(hub, "other", false, kLeaves).value().neighbors ==
      leaves);
}

TEST(SingleEdgeTest, AnInsertSaysWhatItDid) {
  std::deque<Child> servers;
  const Client client = Client::Create(StartShards(1, &servers)).value();
  constexpr Micros kHour = 3'600'000'000;
  ASSERT_TRUE(client.CreateGraph("g", {.weights = true, .ttl = kHour}).ok());
  const GraphClient graph = client.Graph("g");
  const Micros now = absl::ToUnixMicros(absl::Now());
  EXPECT_EQ(graph.InsertEdge(1, 2, {now - 2 * kHour}).value(),
            Outcome::kTooOld);
  EXPECT_FALSE(graph.GetEdge(1, 2).value().has_value());
  EXPECT_EQ(graph.InsertEdge(1, 2, {now}).value(), Outcome::kInserted);
  EXPECT_EQ(graph.InsertEdge(2, 1, {.weight = 3}).value(), Outcome::kUpdated);
  EXPECT_EQ(graph.InsertEdge(1, 2).value(), Outcome::kUnchanged);
  const EdgeData data = graph.GetEdge(1, 2).value().value_or(EdgeData());
  EXPECT_EQ(data.time, now);
  EXPECT_EQ(data.weight, 3);
  EXPECT_FALSE(client.Adjacent(1, 2).value());

  const auto reason = [](const auto& result) {
    return ReasonOf(result.status());
  };
  EXPECT_EQ(reason(graph.Adjacent("a", "b")), v1::ERROR_REASON_WRONG_ID_KIND);
  EXPECT_EQ(reason(graph.Degree("\xff")), v1::ERROR_REASON_BAD_NAME);
  EXPECT_EQ(reason(client.Graph("\xff").Degree(1)), v1::ERROR_REASON_BAD_NAME);
  EXPECT_EQ(reason(client.Graph("h").InsertEdge(1, 2)),
            v1::ERROR_REASON_GRAPH_NOT_FOUND);
  EXPECT_EQ(reason(client.Graph("default").InsertEdge(1, 2, {now})),
            v1::ERROR_REASON_OPTION_OFF);
}

}  // namespace
}  // namespace vane
