// The vertices with the most edges or weight, by one pass that keeps the best
// in a heap. A filter only lowers a degree, so a ranking by edges skips the log
// of any vertex whose whole degree is too low.

#include "core/query/top.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/edges/dictionary.h"
#include "core/graph/graph.h"

namespace vane::query {

absl::Status CheckTopOptions(const GraphOptions& graph,
                             const TopOptions& options) {
  if (options.limit < 1 || options.limit > TopOptions::kMaxLimit)
    return Error(
        Reason::kBadValue,
        absl::StrCat("ask for 1 to ", TopOptions::kMaxLimit, " vertices"));
  if (options.by_weight && !graph.weights)
    return Error(Reason::kOptionOff,
                 "ranking by weight needs a graph created with --weights");
  return absl::OkStatus();
}

bool TopRanking::Better(const Row& a, const Row& b) const {
  if (options_.by_weight && a.weight != b.weight) return a.weight > b.weight;
  if (!options_.by_weight && a.degree != b.degree) return a.degree > b.degree;
  return a.vertex < b.vertex;
}

bool TopRanking::Admits(const Row& row) const {
  return row.degree > 0 &&
         (best_.size() < options_.limit || Better(row, best_.front()));
}

void TopRanking::Offer(const Row& row) {
  if (!Admits(row)) return;
  const auto better = [this](const Row& a, const Row& b) {
    return Better(a, b);
  };
  if (best_.size() == options_.limit) {
    std::ranges::pop_heap(best_, better);
    best_.pop_back();
  }
  best_.push_back(row);
  std::ranges::push_heap(best_, better);
}

absl::StatusOr<TopList> TopRanking::Finish(bool weights) {
  std::ranges::sort(
      best_, [this](const Row& a, const Row& b) { return Better(a, b); });
  TopList top;
  for (const Row& row : best_) {
    if (!std::isfinite(row.weight))
      return Error(Reason::kSumNotFinite,
                   "a vertex's total weight is too large to be a number");
    top.vertices.Add(row.vertex);
    top.degrees.push_back(row.degree);
    if (weights) top.weights.push_back(row.weight);
    if (top.vertices.names.text.size() > kMaxBatchNameBytes)
      return Error(Reason::kBatchTooLarge,
                   absl::StrCat("the answer has more than ", kMaxBatchNameBytes,
                                " bytes of names; ask for less"));
  }
  return top;
}

bool TopSearch::MayRank(Index v) const {
  const Graph& lists = graph_.engine().graph();
  if (lists.Degree(v) == 0) return false;
  if (graph_.options().directed &&
      graph_.dictionary()->IsTarget(v) != options_.incoming)
    return false;
  return options_.by_weight ||
         ranking_.Admits({graph_.VertexOf(lists.Id(v)), lists.Degree(v)});
}

bool TopSearch::Step() {
  constexpr uint64_t kWorkPerStep = 4096;
  const Graph& lists = graph_.engine().graph();
  const uint64_t pause = tally_.work() + next_ + kWorkPerStep;
  for (; next_ < lists.slots(); ++next_) {
    if (tally_.work() + next_ >= pause) return false;
    if (!tallying_ && !MayRank(next_)) continue;
    if (!tallying_) tally_.Begin(next_);
    tallying_ = !tally_.Step();
    if (tallying_) return false;
    ranking_.Offer(
        {graph_.VertexOf(lists.Id(next_)), tally_.edges(), tally_.weight()});
  }
  return true;
}

void TopCollector::Add(const Edges& edges) {
  for (size_t i = 0; i < edges.size(); ++i) {
    const std::pair<Index, Index> pair = {numbering_.IndexOf(edges.u[i]),
                                          numbering_.IndexOf(edges.v[i])};
    const bool is_new = std::exchange(last_pair_, pair) != pair;
    degrees_.resize(numbering_.slots());
    totals_.resize(numbering_.slots());
    for (const bool incoming : {false, true}) {
      if (directed_ && incoming != options_.incoming) continue;
      const Index v = incoming ? pair.second : pair.first;
      degrees_[v] += is_new;
      if (!edges.weights.empty()) totals_[v] += edges.weights[i];
    }
  }
}

absl::StatusOr<TopList> TopCollector::Finish() const {
  TopRanking ranking(options_);
  for (Index v = 1; v < degrees_.size(); ++v)
    ranking.Offer(
        {numbering_.labels()[v], degrees_[v], static_cast<double>(totals_[v])});
  return ranking.Finish(weights_);
}

}  // namespace vane::query
