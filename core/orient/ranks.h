#ifndef VANE_CORE_ORIENT_RANKS_H_
#define VANE_CORE_ORIENT_RANKS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/base/steps.h"
#include "core/graph/big_array.h"
#include "core/graph/index.h"

namespace vane {

// A set of rank k has more than 2(k - 1)² edges, so this holds any rank.
using Rank = uint16_t;

class RankObserver {
 public:
  // The rank of `v` is about to change. It becomes 0 when `v` loses its last
  // edge, and the index may then go to another vertex.
  virtual void BeforeRankChange(Index v, Rank from, Rank to) = 0;

 protected:
  ~RankObserver() = default;
};

// Each vertex's density rank, and the number of edges stored in each rank.
class Ranks {
 public:
  void Reserve(size_t slots) { ranks_.Reserve(slots); }

  Rank operator[](Index v) const { return ranks_[v]; }
  const Rank* data() const { return ranks_.data(); }
  // The edges in the out-lists of the vertices that have this rank.
  uint64_t edges(Rank rank) const { return edges_[rank]; }

  // `v` gains or loses an out-edge, other than by a flip within its rank.
  void EdgeAdded(Index v) { ++edges_[ranks_[v]]; }
  void EdgeRemoved(Index v) { --edges_[ranks_[v]]; }
  void Set(Index v, Rank rank, uint32_t out_degree) {
    if (observer != nullptr) observer->BeforeRankChange(v, ranks_[v], rank);
    if (rank >= edges_.size()) edges_.resize(size_t{rank} + 1);
    edges_[ranks_[v]] -= out_degree;
    edges_[rank] += out_degree;
    ranks_[v] = rank;
  }

  // Follows a renumbering that left `slots` indices. Every vertex must have a
  // rank above 0.
  void CloseGaps(size_t slots) {
    for (size_t from = 1, to = 1; to < slots; ++from) {
      const Rank rank = std::exchange(ranks_[from], 0);
      if (rank != 0) ranks_[to++] = rank;
    }
    ranks_.Shrink(slots);
  }

  RankObserver* observer = nullptr;

 private:
  BigArray<Rank> ranks_;
  std::vector<uint64_t> edges_ = {0};
};

// Gives each vertex the greatest out-degree among those that can reach it, in
// one pass. If the orientation is egalitarian, that is its rank. `out(v)` is
// the out-list of an index below `slots`, and `ranks` must be all 0.
template <typename Out>
Steps ReadRanks(size_t slots, Out out, Rank* ranks) {
  // The vertices of each out-degree are a chain through `next`.
  std::vector<Index> first;
  BigArray<Index> next;
  next.Reserve(slots);
  for (Index v = 1; v < slots; ++v) {
    const size_t degree = std::min<size_t>(out(v).size(), UINT16_MAX - 1);
    if (degree >= first.size()) first.resize(degree + 1);
    next[v] = std::exchange(first[degree], v);
    co_yield 1;
  }
  BigArray<Index> queue;
  queue.Reserve(slots);
  for (size_t degree = first.size(); degree-- > 1;) {
    size_t tail = 0;
    const auto reach = [&](Index v) {
      if (ranks[v] == 0) ranks[queue[tail++] = v] = degree;
    };
    for (Index v = first[degree]; v != kNoVertex; v = next[v]) {
      reach(v);
      co_yield 1;
    }
    for (size_t head = 0; head < tail; ++head) {
      for (const Index w : out(queue[head])) reach(w);
      co_yield 8 + out(queue[head]).size();
    }
  }
}

}  // namespace vane

#endif  // VANE_CORE_ORIENT_RANKS_H_
