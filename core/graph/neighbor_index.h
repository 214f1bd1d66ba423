#ifndef VANE_CORE_GRAPH_NEIGHBOR_INDEX_H_
#define VANE_CORE_GRAPH_NEIGHBOR_INDEX_H_

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "absl/container/btree_set.h"
#include "absl/container/flat_hash_map.h"
#include "core/graph/grouped_lists.h"
#include "core/graph/vertex_set.h"
#include "core/graph/vertex_table.h"

namespace vane {

class Graph;

// Lists a vertex's neighbours. An ordinary vertex has half of them in its
// out-list, so the index keeps only the in-neighbours, and sorts the two when
// they are read. A hub has them all in a B-tree, in order of id, so that a page
// costs only its own size. Finding a place there misses the cache at each step,
// so a hub's newest neighbours wait in a short list, and enter it together.
class NeighborIndex {
 public:
  // Indexes the edges that `graph` has.
  explicit NeighborIndex(const Graph* graph);

  // An edge is about to enter the out-lists, or has left them. In both cases
  // the degrees count it.
  void Link(Index a, Index b);
  void Unlink(Index a, Index b);
  // `to` enters or leaves the out-list of `from`.
  void Note(Index from, Index to, bool enters);

  // The first `limit` neighbours with ids from `from` on, ascending.
  std::vector<VertexId> Page(Index v, VertexId from, size_t limit);

  // Calls `visit(Index)` for each neighbour, in no order. It must not change
  // the graph.
  template <typename Visit>
  void ForEach(Index v, Visit visit) {
    if (is_hub_.Has(v)) {
      const Hub& hub = hubs_.at(v);
      for (const Index neighbor : hub.tree) visit(neighbor);
      for (const Index neighbor : hub.unsorted) visit(neighbor);
      return;
    }
    for (const absl::Span<const Index> list : Lists(v)) {
      for (const Index neighbor : list) visit(neighbor);
    }
  }

  // The two loads that ForEach() waits for, in their order.
  void PrefetchHead(Index v) const { in_->PrefetchHead(v); }
  void PrefetchEntries(Index v) const { in_->PrefetchEntries(v); }

  // Sorts one hub's newest neighbours, which its next page would otherwise do.
  // False if no hub has any.
  bool SortOneHub();

  // Call after the graph has been renumbered.
  void Renumber(const Renumbering& renumbered);
  void Trim();
  size_t memory_bytes() const;

 private:
  struct Bound {
    VertexId id;
  };
  struct ById {
    using is_transparent = void;
    bool operator()(Index a, Index b) const {
      return vertices->Id(a) < vertices->Id(b);
    }
    bool operator()(Index v, Bound bound) const {
      return vertices->Id(v) < bound.id;
    }
    bool operator()(Bound bound, Index v) const {
      return bound.id < vertices->Id(v);
    }
    const VertexTable* vertices;
  };
  using Tree = absl::btree_set<Index, ById>;
  struct Hub {
    Tree tree;
    std::vector<Index> unsorted;
  };
  struct Change {
    Index from;
    Index to;
    bool enters;
  };

  // The out-list and the in-list of a vertex that is no hub.
  std::array<absl::Span<const Index>, 2> Lists(Index v);
  void Reserve();
  void FillInLists();
  void ApplyChanges();
  Hub& AddHub(Index v);
  void AddToHub(Index v, Index neighbor);
  void RemoveFromHub(Index v, Index neighbor);
  void Sort(Index v, Hub& hub);

  const Graph& graph_;
  const ById order_;
  std::optional<GroupedLists> in_;  // A hub's list is empty.
  // Changes to `in_` wait here, so that their cache misses can overlap.
  std::vector<Change> changes_;
  VertexSet is_hub_;
  absl::flat_hash_map<Index, Hub> hubs_;
  size_t hub_entries_ = 0;
  absl::btree_set<Index> unsorted_hubs_;
};

}  // namespace vane

#endif  // VANE_CORE_GRAPH_NEIGHBOR_INDEX_H_
