#ifndef VANE_CORE_GRAPH_GRAPH_H_
#define VANE_CORE_GRAPH_GRAPH_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "core/graph/find.h"
#include "core/graph/list_pool.h"
#include "core/graph/neighbor_index.h"
#include "core/graph/vertex_table.h"

namespace vane {

class GraphScan;

// Lets a copy that is being made take a vertex before it changes.
class VertexObserver {
 public:
  // The out-list of `v` is about to change, or `v` to be removed.
  virtual void BeforeChange(Index v) = 0;

 protected:
  ~VertexObserver() = default;
};

// An oriented graph: each edge is in the out-list of one of its ends. Which end
// is the algorithms' business. Single-threaded.
class Graph {
 public:
  Graph();
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;

  const VertexTable& vertices() const { return vertices_; }
  VertexTable& vertices() { return vertices_; }
  size_t slots() const { return vertices_.slots(); }
  size_t vertex_count() const { return vertex_count_; }

  // With direct ids, the caller numbers the vertices: an id is an index below
  // `slots`, and nothing is hashed or renumbered. The word of a row that would
  // hold the id is then the caller's. Call it again to raise `slots`.
  void UseDirectIds(size_t slots) {
    direct_ = true;
    vertices_.AddBlankRows(slots);
  }
  bool direct() const { return direct_; }
  Index Find(VertexId id) const { return direct_ ? id : vertices_.Find(id); }
  VertexId Id(Index v) const { return direct_ ? v : vertices_.Id(v); }

  uint64_t edges() const { return inserts_ - deletes_; }
  uint64_t inserts() const { return inserts_; }
  uint64_t deletes() const { return deletes_; }
  uint64_t flips() const { return flips_; }

  // Valid until the length of any list changes.
  absl::Span<const Index> Out(Index v) const { return lists_.Get(v); }
  uint32_t OutDegree(Index v) const { return vertices_.rows()[v].list.size; }
  uint32_t Degree(Index v) const { return degrees_[v]; }
  uint32_t MaxOutDegree() const { return max_out_degree_; }
  // Entry d counts the vertices with out-degree d.
  std::vector<uint64_t> Histogram() const;

  // The position of `w` in Out(v), or -1.
  int Position(Index v, Index w) const {
    return kernels_.find(Out(v).data(), OutDegree(v), w);
  }
  // Either may be kNoVertex.
  bool Adjacent(Index a, Index b) const {
    return kernels_.either(Out(a).data(), OutDegree(a), b, Out(b).data(),
                           OutDegree(b), a);
  }

  // Changes to the lists. Between updates, each edge is in exactly one.
  [[gnu::always_inline]] void Push(Index v, Index w) {
    BeforeChange(v, kNoVertex, w);
    const uint32_t size = lists_.Push(v, w);
    if (size > max_out_degree_) [[unlikely]] {
      at_least_.Reserve(size + 1);
      max_out_degree_ = size;
    }
    ++at_least_[size];
  }
  void Replace(Index v, uint32_t position, Index w) {
    BeforeChange(v, Out(v)[position], w);
    lists_.Data(v)[position] = w;
  }
  // Fills the gap with the last entry.
  void Remove(Index v, uint32_t position) {
    BeforeChange(v, Out(v)[position], kNoVertex);
    lists_.Data(v)[position] = Out(v).back();
    Pop(v);
  }
  void RemoveInOrder(Index v, uint32_t position) {
    BeforeChange(v, Out(v)[position], kNoVertex);
    Index* gap = lists_.Data(v) + position;
    std::memmove(gap, gap + 1, (OutDegree(v) - position - 1) * sizeof(Index));
    Pop(v);
  }
  void Clear(Index v);
  void Flip(Index v, uint32_t position) {
    const Index w = Out(v)[position];
    Remove(v, position);
    Push(w, v);
    CountFlips(1);
  }
  // Flips every edge of `v`. Lists at `reached`, which needs room for Out(v),
  // the vertices that this brings to `degree`, and returns their number.
  uint32_t FlipAll(Index v, uint32_t degree, Index* reached);
  void CountFlips(uint64_t count) { flips_ += count; }

  // Makes room for the vertices of `updates` more inserts, and returns a bound
  // on their indices.
  size_t Reserve(size_t updates) {
    degrees_.Extend(slots() + 2 * updates);
    return slots() + 2 * updates;
  }
  // Bookkeeping for an edge that enters or has left the lists. A vertex goes
  // with its last edge.
  void EdgeAdded(Index a, Index b) {
    ++inserts_;
    vertex_count_ += degrees_[a]++ == 0;
    vertex_count_ += degrees_[b]++ == 0;
    if (neighbors_ != nullptr) neighbors_->Link(a, b);
  }
  void EdgeRemoved(Index a, Index b) {
    ++deletes_;
    if (neighbors_ != nullptr) neighbors_->Unlink(a, b);
    if (--degrees_[a] == 0) RemoveVertex(a);
    if (--degrees_[b] == 0) RemoveVertex(b);
  }

  void PrefetchRow(Index v) const { PrefetchLine(&vertices_.rows()[v]); }
  void PrefetchCounts(Index v) const { PrefetchLine(&degrees_[v]); }
  void PrefetchList(Index v) const { PrefetchLine(Out(v).data()); }
  // All that Adjacent(a, b) reads, with one loop for the two lists.
  [[gnu::always_inline]] void PrefetchLists(Index a, Index b) const {
    const absl::Span<const Index> x = Out(a);
    const absl::Span<const Index> y = Out(b);
    PrefetchLine(x.data());
    PrefetchLine(y.data());
    PrefetchLine(x.data() + (x.size() | 7));
    PrefetchLine(y.data() + (y.size() | 7));
    if (max_out_degree_ < 24) return;
    for (size_t i = 16; i < std::max(x.size(), y.size()); i += 32) {
      PrefetchLine(x.data() + std::min(i, x.size()));
      PrefetchLine(y.data() + std::min(i, y.size()));
      PrefetchLine(x.data() + std::min(i + 16, x.size()));
      PrefetchLine(y.data() + std::min(i + 16, y.size()));
    }
  }

  // Null unless it has been built.
  NeighborIndex* neighbors() { return neighbors_.get(); }
  void BuildNeighborIndex();
  void DropNeighborIndex();

  // No vertex gets a new index while there is an observer.
  void AddObserver(VertexObserver* observer);
  void RemoveObserver(VertexObserver* observer);

  // Whether so many indices are unused that Tidy() would assign new ones.
  bool Sparse() const {
    return !direct_ && 4 * vertex_count_ < 3 * (slots() - 1);
  }
  // Returns spare memory. If that takes new indices, returns them.
  std::optional<Renumbering> Tidy();
  size_t memory_bytes() const;

 private:
  friend class GraphScan;

  // The list of `v` is about to lose one entry and gain another. Either may be
  // kNoVertex.
  void BeforeChange(Index v, Index lost, Index gained) {
    if (observers_ > 0) [[unlikely]]
      TellObservers(v, lost, gained);
  }
  void Pop(Index v) {
    const uint32_t size = lists_.Pop(v);
    if (--at_least_[size] == 0) max_out_degree_ = size - 1;
  }
  size_t PushInPlace(absl::Span<const Index> owners, Index entry, size_t degree,
                     Index*& reached);
  void TellObservers(Index v, Index lost, Index gained);
  void RemoveVertex(Index v);
  Renumbering Renumber();

  VertexTable vertices_;
  ListPool<VertexRow> lists_{&vertices_.rows()};
  BigArray<uint32_t> degrees_;
  BigArray<uint32_t> at_least_;  // Entry d: vertices with out-degree >= d.
  uint64_t max_out_degree_ = 0;
  size_t vertex_count_ = 0;
  bool direct_ = false;
  const FindKernels kernels_ = ChooseFindKernels();
  uint64_t inserts_ = 0;
  uint64_t deletes_ = 0;
  uint64_t flips_ = 0;
  std::unique_ptr<NeighborIndex> neighbors_;
  std::vector<GraphScan*> scans_;
  std::vector<VertexObserver*> copies_;
  size_t observers_ = 0;  // The scans, the copies and the index.
};

}  // namespace vane

#endif  // VANE_CORE_GRAPH_GRAPH_H_
