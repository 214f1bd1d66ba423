#ifndef VANE_CORE_GRAPH_NEIGHBOR_INDEX_H_
#define VANE_CORE_GRAPH_NEIGHBOR_INDEX_H_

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
// costs only its own size.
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

  // The first `limit` neighbours with ids >= `from`, ascending.
  std::vector<VertexId> Page(Index v, VertexId from, size_t limit);

  // Call after the graph has been renumbered.
  void Renumber(const Renumbering& renumbered);
  void Trim();
  size_t memory_bytes() const;

 private:
  struct From {
    VertexId id;
  };
  struct ById {
    using is_transparent = void;
    const VertexTable* vertices;
    VertexId Id(Index v) const { return vertices->Id(v); }
    static VertexId Id(From from) { return from.id; }
    template <typename A, typename B>
    bool operator()(A a, B b) const {
      return Id(a) < Id(b);
    }
  };
  using Tree = absl::btree_set<Index, ById>;
  struct Change {
    Index from;
    Index to;
    bool enters;
  };

  void Reserve();
  void FillInLists();
  void ApplyChanges();
  Tree& AddHub(Index v);
  void AddToTree(Index v, Index neighbor);
  void RemoveFromTree(Index v, Index neighbor);

  const Graph& graph_;
  std::optional<GroupedLists> in_;  // A hub's list is empty.
  // Changes to `in_` wait here, so that their cache misses can overlap.
  std::vector<Change> changes_;
  VertexSet is_hub_;
  absl::flat_hash_map<Index, Tree> hubs_;
  size_t hub_entries_ = 0;
};

}  // namespace vane

#endif  // VANE_CORE_GRAPH_NEIGHBOR_INDEX_H_
