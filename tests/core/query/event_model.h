#ifndef VANE_TESTS_CORE_QUERY_EVENT_MODEL_H_
#define VANE_TESTS_CORE_QUERY_EVENT_MODEL_H_

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <memory>
#include <random>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/edges/edge_filter.h"
#include "core/edges/live_graph.h"
#include "core/edges/validate.h"

namespace vane::query {

// Each pair's events, as times and weights in rising order. Without direction a
// pair is there both ways round.
using PairEvents =
    std::map<std::pair<int, int>, std::vector<std::pair<Micros, double>>>;

// A live graph of some kind, and a plain model that gets the same updates.
class EventModelTest : public testing::TestWithParam<GraphOptions> {
 protected:
  static constexpr int kTimes = 8;
  static constexpr int kWeights = 5;

  const GraphOptions& kind() const { return live_->options(); }
  bool keeps() const { return kind().repeats == Repeats::kKeep; }
  int Below(int bound) { return static_cast<int>(random_() % bound); }

  void Reset() {
    GraphOptions options = GetParam();
    ASSERT_TRUE(Normalize(&options).ok());
    live_ = std::make_shared<LiveGraph>(options);
    model_.clear();
  }

  // Both kinds of id are in the order of the model's numbers.
  Vertex Id(int v) {
    if (!kind().text_ids) return v;
    return names_.try_emplace(v, absl::StrFormat("v%06d", v)).first->second;
  }
  static int Number(Vertex v) {
    return v.named() ? std::stoi(v.Text().substr(1))
                     : static_cast<int>(v.number);
  }

  // Times and weights are few, so that ties are common, and may be negative.
  void Update(int u, int v, bool remove = false) {
    if (u == v) return;
    std::pair<Micros, double> event = {0, 0};
    Edges edge;
    edge.Add(Id(u), Id(v), remove);
    if (kind().times) edge.times.push_back(event.first = Below(kTimes) - 2);
    if (kind().weights)
      edge.weights.push_back(event.second = Below(kWeights) - 1);
    Effects effects;
    live_->Update(edge, {}, 1, &effects);
    // The rules for repeats have tests of their own.
    const EdgeValues stored = live_->Get(edge);
    if (!keeps() && kind().times) event.first = stored.times[0];
    if (!keeps() && kind().weights) event.second = stored.weights[0];
    for (const bool back : {false, true}) {
      if (back && kind().directed) break;
      const std::pair<int, int> pair = back ? std::pair(v, u) : std::pair(u, v);
      auto& events = model_[pair];
      if (!keeps()) events.clear();
      events.insert(std::ranges::upper_bound(events, event), event);
      if (stored.adjacent[0] == 0) model_.erase(pair);
    }
  }
  void Churn(int vertices, int updates) {
    for (int i = 0; i < updates; ++i) {
      const int u = Below(vertices);
      const int v = Below(vertices);
      const bool remove = Below(6) == 0;
      for (int repeats = 1 + Below(2); repeats > 0; --repeats)
        Update(u, v, remove);
    }
  }

  EdgeFilter AnyFilter() {
    EdgeFilter filter;
    if (kind().times && Below(2) == 0) filter.since = Below(kTimes / 2) - 2;
    if (kind().times && Below(2) == 0)
      filter.until = kTimes - 2 - Below(kTimes - 2);
    if (kind().weights && Below(3) == 0) filter.min_weight = Below(3);
    if (kind().weights && Below(3) == 0) filter.max_weight = Below(4);
    if (keeps() && Below(3) == 0) filter.min_count = Below(4);
    return filter;
  }
  PairEvents Picked(const EdgeFilter& filter) const {
    PairEvents picked;
    for (const auto& [pair, events] : model_) {
      std::vector<std::pair<Micros, double>> kept;
      for (const auto& [time, weight] : events) {
        if (filter.since <= time && time < filter.until &&
            filter.min_weight <= weight && weight <= filter.max_weight)
          kept.emplace_back(time, weight);
      }
      if (!kept.empty() && kept.size() >= filter.min_count) picked[pair] = kept;
    }
    return picked;
  }

  std::mt19937 random_{1};
  std::map<int, std::string> names_;
  std::shared_ptr<LiveGraph> live_;
  PairEvents model_;
};

// Every rule for repeats, with and without direction, on both kinds of id.
inline std::vector<GraphOptions> KindsWithValues() {
  std::vector<GraphOptions> kinds;
  for (const bool directed : {false, true}) {
    for (const Repeats repeats :
         {Repeats::kReplace, Repeats::kLatest, Repeats::kAdd, Repeats::kKeep})
      kinds.push_back({.directed = directed,
                       .text_ids = kinds.size() % 3 == 0,
                       .times = true,
                       .weights = true,
                       .repeats = repeats});
    kinds.push_back({.directed = directed,
                     .text_ids = directed,
                     .repeats = Repeats::kKeep});
    kinds.push_back({.directed = directed, .weights = true});
  }
  return kinds;
}

}  // namespace vane::query

#endif  // VANE_TESTS_CORE_QUERY_EVENT_MODEL_H_
