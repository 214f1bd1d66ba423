#ifndef VANE_CORE_QUERY_RISE_FINDER_H_
#define VANE_CORE_QUERY_RISE_FINDER_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/base/steps.h"
#include "core/edges/live_graph.h"
#include "core/query/rank_groups.h"

namespace vane::query {

// Finds the groups among the vertices whose rank is higher than it was at the
// last call. It compares only the two settled states, so its answer depends on
// their edges alone: not on the orientation, nor on how ranks moved in between.
class RiseFinder final : RankObserver, RankedGraph {
 public:
  // The graph must keep ranks, and have none pending. It reports its changes to
  // its newest finder only.
  explicit RiseFinder(std::shared_ptr<LiveGraph> graph);
  RiseFinder(const RiseFinder&) = delete;
  RiseFinder& operator=(const RiseFinder&) = delete;
  ~RiseFinder();

  // Whether any rank has moved. If so, call Find() before the graph is tidied.
  bool has_changes() const { return !changed_.empty(); }
  // While this is set, it does not remember the vertices that go. So no edge
  // may be inserted from then until the next Find().
  void ExpectOnlyDeletes(bool only) { only_deletes_ = only; }
  // The graph must have no ranks pending, and must not change until the end.
  Steps Find(GroupFilter filter, GroupList* groups);

  // A bound on what it holds up to the end of the next Find().
  uint64_t memory_bytes() const;

 private:
  using Key = std::pair<bool, std::string>;

  void BeforeRankChange(Index v, Rank from, Rank to) override;
  const GraphOptions& options() const override { return live_->options(); }
  absl::Span<const Index> Out(Index v) const override;
  const Rank* ranks() const override { return ranks_.data(); }
  Vertex Label(Index v) const override;
  bool IsTarget(Index v) const override;
  Key KeyOf(Index v) const { return {IsTarget(v), Label(v).Text()}; }

  const std::shared_ptr<LiveGraph> live_;
  const Graph& graph_;
  Ranks& ranks_;
  std::vector<Index> changed_;
  uint64_t changed_edges_ = 0;  // No fewer than their out-edges.
  // For each of `changed_`, its old rank plus 1. For any other index, 0.
  BigArray<Rank> before_;
  // The old ranks of vertices that have gone, and may return at any index.
  absl::flat_hash_map<Key, Rank> gone_;
  bool only_deletes_ = false;
  BigArray<uint32_t> scratch_;
};

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_RISE_FINDER_H_
