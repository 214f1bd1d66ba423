#ifndef VANE_TESTS_CORE_EDGES_LIVE_GRAPH_FIXTURE_H_
#define VANE_TESTS_CORE_EDGES_LIVE_GRAPH_FIXTURE_H_

#include <gtest/gtest.h>

#include "core/edges/graph_copy.h"
#include "core/edges/live_graph.h"
#include "core/edges/sweep.h"
#include "core/edges/validate.h"
#include "tests/core/edges/edge_model.h"

// Drives a graph of one kind and its model together, and compares the two.

namespace vane {

inline constexpr uint64_t kTestVertices = 2500;

// Calls `read` until it has done the sorting that its page needs.
template <typename Read>
EdgePage WholePage(Read read) {
  while (true) {
    if (std::optional<EdgePage> page = read()) return *page;
  }
}

class LiveGraphTest : public testing::TestWithParam<int> {
 protected:
  // The first 24 kinds are under Repeats::kReplace, and the next 24 have the
  // same options under the other rules.
  static GraphOptions Kind() {
    const int kind = GetParam() % 24;
    GraphOptions options = {.directed = kind % 2 == 1,
                            .text_ids = kind / 2 % 2 == 1,
                            .times = kind / 8 > 0,
                            .weights = kind / 4 % 2 == 1,
                            .algorithm = kind % 3 == 0 ? "k-flips" : "optimal",
                            .repeats = static_cast<Repeats>(GetParam() / 24)};
    if (kind / 8 == 2) options.ttl = 400;
    if (options.repeats == Repeats::kLatest) options.grace = 60;
    options.event_clock = options.ttl && GetParam() % 5 == 0;
    options.bipartite = options.directed && GetParam() % 7 < 2;
    EXPECT_TRUE(Normalize(&options).ok());
    return options;
  }

  // Adds what a feed would give to `changes`.
  void AddChanges(const Edges& updates, const Effects& effects,
                  EdgeModel::Changes* changes) const {
    if (!effects.further.empty()) {
      Edges events;
      Effects event_effects;
      ListEvents(updates, effects, &events, &event_effects);
      return AddChanges(events, event_effects, changes);
    }
    for (size_t i = 0; i < effects.outcomes.size(); ++i) {
      if (Changed(effects.outcomes[i]))
        changes->push_back({model_.Key(updates.u[i], updates.v[i]),
                            effects.outcomes[i],
                            EdgeModel::ValueAt(effects, i)});
    }
  }

  void Apply(const Edges& updates, WriteContext context) {
    Effects effects;
    while (effects.outcomes.size() < updates.size())
      graph_->Update(updates, context, 1 + random_() % 900, &effects);
    EdgeModel::Changes expected;
    for (size_t i = 0; i < updates.size(); ++i)
      ASSERT_EQ(effects.outcomes[i],
                model_.Update(updates, i, context, &expected));
    EdgeModel::Changes changes;
    AddChanges(updates, effects, &changes);
    ASSERT_TRUE(changes == expected);
    if (copy_ != nullptr) copy_->Follow(updates, context, effects);
  }

  void Write(int percent_deletes) {
    now_ += 10;
    Apply(model_.RandomUpdates(random_, random_() % 1500, kTestVertices,
                               percent_deletes, now_, 480),
          {now_});
  }

  // The model must have made the `expected` changes already.
  void RunSweep(Sweep& sweep, const EdgeModel::Changes& expected) {
    EdgeModel::Changes changes;
    for (bool more = true; more;) {
      if (random_() % 8 == 0) {
        const Edges pairs = CheckPairs();
        if (sweep.Spares(pairs.u[0])) CheckListing(pairs.u[0], {});
      }
      Edges deletes;
      Effects effects;
      more = sweep.Step(1 + random_() % 700, &deletes, &effects);
      if (copy_ != nullptr) copy_->Follow(deletes, sweep.context(), effects);
      AddChanges(deletes, effects, &changes);
    }
    EXPECT_TRUE(sweep.listed() ? changes == expected : changes.empty());
  }

  void Expire(uint64_t most_listed) {
    EdgeModel::Changes expected;
    model_.Expire(now_, &expected);
    const std::optional<Micros> through = graph_->ExpiredThrough(now_);
    ASSERT_EQ(through.has_value(), !expected.empty());
    if (!through) return;
    Sweep sweep(graph_, *through, most_listed);
    RunSweep(sweep, expected);
  }

  void DeleteVertex(const EdgeModel::Id& id, uint64_t most_listed) {
    const Vertex vertex = EdgeModel::VertexOf(id);
    const auto sides =
        static_cast<Sides>(model_.options.bipartite  ? 1 + random_() % 2
                           : model_.options.directed ? random_() % 3
                                                     : 0);
    Sweep sweep(graph_, vertex, sides, now_, most_listed);
    EdgeModel::Changes expected;
    EXPECT_EQ(sweep.edges(),
              model_.DeleteVertex(vertex, sides, now_, &expected));
    RunSweep(sweep, expected);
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
      if (model_.options.repeats == Repeats::kKeep) {
        EXPECT_EQ(values.counts.at(i),
                  model_.CountOf(model_.Key(pairs.u[i], pairs.v[i])));
      }
      EXPECT_EQ(EdgeModel::ValueAt(values, i),
                there ? found->second : EdgeModel::Value());
    }
    return pairs;
  }

  void CheckReads() {
    ASSERT_EQ(graph_->edges(), model_.edges.size());
    ASSERT_EQ(graph_->vertices(), model_.vertices());
    if (model_.options.ttl && !model_.options.event_clock) {
      std::optional<Micros> first;
      for (const auto& [pair, value] : model_.Events())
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

}  // namespace vane

#endif  // VANE_TESTS_CORE_EDGES_LIVE_GRAPH_FIXTURE_H_
