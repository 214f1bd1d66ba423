#ifndef VANE_CORE_EDGES_TIMELINES_H_
#define VANE_CORE_EDGES_TIMELINES_H_

#include <cstddef>
#include <vector>

#include "absl/container/btree_set.h"
#include "absl/container/flat_hash_map.h"
#include "core/edges/dictionary.h"
#include "core/edges/edge_table.h"
#include "core/edges/page.h"
#include "core/graph/find.h"
#include "core/graph/list_pool.h"

namespace vane {

// Each vertex's edges in order of time, oldest first, so that pages are read
// from the back. Equal times are in falling order of neighbour. An ordinary
// vertex has a sorted list of edge indices, and a hub a B-tree, so that a page
// costs only its own size. Vertices are given by their slots (see Dictionary).
class Timelines {
 public:
  Timelines(const EdgeTable* edges, const Dictionary* dictionary, bool directed)
      : edges_(*edges), dictionary_(*dictionary), shift_(directed ? 0 : 1) {}

  // The edge's row must have the same time at both calls.
  void Add(uint32_t slot, Index edge);
  void Remove(uint32_t slot, Index edge);

  // Up to `limit` edges from `start` on, newest first.
  std::vector<Index> Newest(uint32_t slot, const Listing& listing, Cursor start,
                            size_t limit) const;

  // The two loads that a change waits for, in their order.
  void PrefetchRow(uint32_t slot) const;
  void PrefetchList(uint32_t slot) const;

  void Trim() { lists_.Trim(); }
  size_t memory_bytes() const;

 private:
  // Marks a hub's row. No edge has this time.
  static constexpr Micros kHub = INT64_MAX;

  struct Row {
    ListHead list;
    Micros newest;  // No edge in the list is newer.
  };
  // The order of one vertex's edges.
  struct Older {
    using is_transparent = void;
    Vertex Neighbor(Index edge) const;
    bool operator()(TimedEdge a, TimedEdge b) const;
    // Whether the edge may be on a page that starts at the cursor.
    bool operator()(TimedEdge edge, const Cursor& start) const;
    bool operator()(const Cursor& start, TimedEdge edge) const {
      return !(*this)(edge, start);
    }
    const Timelines* timelines;
    uint32_t slot;
  };
  using Tree = absl::btree_set<TimedEdge, Older>;

  TimedEdge Timed(Index edge) const { return {edges_.rows()[edge].time, edge}; }
  void MakeHub(uint32_t slot);
  void MakeOrdinary(uint32_t slot);

  const EdgeTable& edges_;
  const Dictionary& dictionary_;
  const int shift_;  // From a slot to its row. Undirected, all slots are even.
  const FindKernels kernels_ = ChooseFindKernels();
  BigArray<Row> rows_;
  size_t row_count_ = 0;
  ListPool<Row> lists_{&rows_};
  absl::flat_hash_map<uint32_t, Tree> hubs_;
  size_t hub_entries_ = 0;
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_TIMELINES_H_
