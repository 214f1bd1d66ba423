#ifndef VANE_CORE_QUERY_RANK_LISTING_H_
#define VANE_CORE_QUERY_RANK_LISTING_H_

#include <cstdint>
#include <vector>

#include "core/query/frozen_graph.h"
#include "core/query/rank_groups.h"

namespace vane::query {

// What to list of a graph that keeps ranks.
struct RankQuestion {
  // For its vertices.
  uint32_t min_rank = 0;
  bool incoming = false;
  // For its groups.
  GroupFilter filter;
  GraphOptions options;  // The graph's.
};

// The ranks or the groups of one revision. They are read off a copy of its
// orientation, in which a source and a target are separate indices.
class RankListing final : RankedGraph {
 public:
  // Computes the ranks. If `progress` is stopped, nothing may be read.
  RankListing(RankQuestion question, FrozenGraph graph, Progress& progress);
  void FindAllGroups(Progress& progress);

  // Each replaces its argument with as much as one message holds, and returns
  // whether more may follow.
  bool NextRanks(RankList* part);
  bool NextGroups(std::vector<GroupList::Piece>* pieces);

 private:
  const GraphOptions& options() const override { return question_.options; }
  absl::Span<const Index> Out(Index v) const override {
    return graph_.lists[v];
  }
  const Rank* ranks() const override { return ranks_.data(); }
  Vertex Label(Index v) const override { return graph_.labels[v]; }
  bool IsTarget(Index v) const override { return graph_.labels.IsTarget(v); }

  const RankQuestion question_;
  const FrozenGraph graph_;
  Array<Rank> ranks_;
  Index next_ = 1;
  GroupList groups_;
  GroupList::Position position_;
};

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_RANK_LISTING_H_
