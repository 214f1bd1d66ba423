#ifndef VANE_CORE_EDGES_PICKED_PAGE_H_
#define VANE_CORE_EDGES_PICKED_PAGE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/edges/edge_filter.h"
#include "core/edges/live_graph.h"
#include "core/graph/packed_runs.h"

namespace vane {

// Fills one page of a listing with the edges that a filter picks, in steps. It
// sifts the unfiltered listing. The graph must not change meanwhile.
//
// A cursor's `skipped` counts picked events. The page is short, or even empty,
// before the last only if filling it would take more work than is allowed.
class PickedPage {
 public:
  // The filter must have passed Check(), and must not pick all. A name in
  // `vertex` must outlive this.
  PickedPage(const LiveGraph* graph, Vertex vertex, const Listing& listing,
             const EdgeFilter& filter, const Cursor& start, size_t limit,
             uint64_t work_limit = kMaxQuestionWork);

  // Leaves out the vertices that are not neighbours of `other` too.
  void RequireNeighborOf(Vertex other);

  // Returns whether the page is complete.
  bool Step();
  EdgePage& page() { return page_; }
  // About the edges that have been looked at.
  uint64_t work() const { return work_; }

 private:
  // Loads the picked events of the pair of `owner` and `neighbor`, and returns
  // whether there are any.
  bool LoadPair(Index owner, Index neighbor);
  // Whether the unfiltered listing's edge is picked. If it stands for several
  // events, it gets the values of the picked ones.
  bool Sift(Vertex neighbor, LogEntry* edge);
  // Adds a picked edge, or returns false if the page is full.
  bool Add(Vertex neighbor, const LogEntry& edge);

  const LiveGraph& graph_;
  const Vertex vertex_;
  const Index owner_;
  std::optional<Index> other_;
  const EdgeFilter filter_;
  Listing listing_;
  const Cursor start_;
  const size_t limit_;
  const uint64_t work_limit_;

  Cursor unread_;  // In the unfiltered listing.
  size_t slice_;
  uint64_t work_ = 0;
  // The place of the last picked edge, and the picked events there so far.
  Cursor last_;
  std::vector<LogEntry> events_;
  absl::flat_hash_map<Index, bool> has_enough_events_;
  EdgePage page_;
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_PICKED_PAGE_H_
