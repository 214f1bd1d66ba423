#ifndef VANE_CORE_GRAPH_IN_LISTS_H_
#define VANE_CORE_GRAPH_IN_LISTS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/types/span.h"
#include "core/graph/find.h"
#include "core/graph/list_pool.h"
#include "core/graph/vertex_set.h"

namespace vane {

// The in-neighbours of each vertex, for searches that go against the edges.
// Unlike the neighbour index it needs no ids and keeps no order, so a flip at a
// hub takes constant time: a hub's list is a hash table of indices.
class InLists {
 public:
  void Reserve(size_t slots) {
    rows_.Reserve(slots + kPadding);
    is_hub_.Reserve(slots);
    slots_ = std::max(slots_, slots);
  }

  // The edge from -> to appears or goes. Changes wait until Flush(), so that
  // their cache misses can overlap.
  void Add(Index from, Index to) { Note({from, to, true}); }
  void Remove(Index from, Index to) { Note({from, to, false}); }
  void Flush();

  // Valid until the next change. A hub's list has kNoVertex in its gaps.
  absl::Span<const Index> Get(Index v) const {
    return is_hub_.Has(v) ? hubs_.at(v).cells : lists_.Get(v);
  }
  void PrefetchHead(Index v) const { PrefetchLine(&rows_[v]); }
  void PrefetchEntries(Index v) const { PrefetchLine(lists_.Get(v).data()); }

  // What the lists of a graph take, with the gaps in pools and in hubs' tables.
  static size_t UsualBytes(size_t slots, size_t edges) {
    return 12 * slots + 7 * edges;
  }

  void Trim() { lists_.Trim(); }
  size_t memory_bytes() const {
    return slots_ * sizeof(Row) + lists_.memory_bytes() +
           is_hub_.memory_bytes() + hub_cells_ * sizeof(Index);
  }

 private:
  static constexpr size_t kPadding = 16;  // As ListPool needs.
  static constexpr size_t kMaxChanges = 256;

  struct Row {
    ListHead list;
  };
  // A set with linear probing.
  struct Hub {
    size_t Home(Index entry) const;
    size_t After(size_t cell) const {
      return cell + 1 == cells.size() ? 0 : cell + 1;
    }
    void Add(Index entry);
    void Remove(Index entry);

    std::vector<Index> cells;
    size_t size = 0;
  };
  struct Change {
    Index from;
    Index to;
    bool added;
  };

  void Note(Change change) {
    PrefetchHead(change.to);
    changes_.push_back(change);
    if (changes_.size() == kMaxChanges) Flush();
  }
  void Apply(Change change);
  // Moves the list of `v` to the form and the size that suit its length.
  void Reshape(Index v);

  const FindKernels kernels_ = ChooseFindKernels();
  BigArray<Row> rows_;
  size_t slots_ = 0;
  ListPool<Row> lists_{&rows_};
  VertexSet is_hub_;
  absl::flat_hash_map<Index, Hub> hubs_;
  size_t hub_cells_ = 0;
  std::vector<Change> changes_;
};

}  // namespace vane

#endif  // VANE_CORE_GRAPH_IN_LISTS_H_
