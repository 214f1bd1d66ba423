#ifndef VANE_CORE_ORIENT_RANK_SEARCH_H_
#define VANE_CORE_ORIENT_RANK_SEARCH_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "absl/types/span.h"
#include "core/base/steps.h"
#include "core/graph/graph.h"
#include "core/graph/in_lists.h"
#include "core/orient/marks.h"
#include "core/orient/ranks.h"

namespace vane {

// The searches of `egalitarian`, which stay within one rank, k. A vertex there
// is full if it has at least k out-edges. A search goes a slice at a time, and
// the graph must not change in between.
//
// In a rank that is nearly full, few edges lead to a vertex that is not, and a
// breadth-first search would read most of the rank for each. So a forward
// search labels the vertices that it expands with a guess at their distance
// from one that is not full, and always goes on from the lowest label. Labels
// persist, so one search guides the next. They change only the order, and never
// the result.
//
// Searching against the edges needs in-lists. Only deletes lead to that, so
// they are built when they are first needed. From then on they must follow the
// graph, so every change to the out-lists goes through here.
class RankSearch {
 public:
  struct Node {
    Index vertex;
    uint32_t parent;  // A position in reached().
    uint32_t next;    // The one after it in its bucket.
  };

  RankSearch(Graph* graph, const Ranks* ranks)
      : graph_(*graph), ranks_(*ranks) {}

  void Reserve(size_t slots);

  void AddEdge(Index u, Index v) {
    graph_.Push(u, v);
    if (in_ != nullptr) in_->Add(u, v);
  }
  void RemoveEdge(Index u, uint32_t position) {
    if (in_ != nullptr) in_->Remove(u, graph_.Out(u)[position]);
    graph_.Remove(u, position);
  }

  // What one look at the out-list of `u` can do for it.
  enum class Glance {
    kFlipped,  // An edge went to a neighbour that was not full.
    kAlone,    // No out-neighbour has its rank.
    kUnknown,
  };
  Glance PassToNeighbor(Index u);

  // Along out-edges from `u`, for a vertex that is not full.
  void StartForward(Index u) { Start(u, kForward); }
  // Call when `v` changes rank.
  void ForgetLabel(Index v) { labels_[v] = 0; }
  // Along in-edges, for a vertex that is full. Needs BuildInLists().
  void StartBackward(Index u) { Start(u, kBackward); }
  // The same, but it may also stop at a vertex that an earlier such search has
  // shown to be reached from a full one. Its path is not for flipping.
  void StartProof(Index u) { Start(u, kProof); }
  // Call before a series of proofs, during which no edge may change.
  void ForgetProofs() { proved_.Reset(graph_.slots()); }

  bool searching() const { return !found_ && head_ < tail_; }
  // Goes on for a slice, and returns the list entries that it read.
  uint64_t Continue();
  bool found() const { return found_; }
  // If nothing was found: every vertex that the search can reach.
  absl::Span<const Node> reached() const { return {queue_.data(), tail_}; }

  // Whether the path that was found has edges left to flip.
  bool flipping() const { return path_end_ != 0; }
  // Flips a slice of them, and returns the work done.
  uint64_t ContinueFlipping();

  bool has_in_lists() const { return in_ != nullptr; }
  Steps BuildInLists();

  void Tidy(bool renumbered);
  size_t memory_bytes() const;

 private:
  enum Kind { kForward, kBackward, kProof };

  static constexpr uint8_t kMaxLabel = 63;
  struct Bucket {
    uint32_t first;
    uint32_t last;
  };

  void Start(Index u, Kind kind);
  uint64_t ExpandForward();
  uint64_t ExpandBackward();
  void Flip(Index u, uint32_t position);

  Graph& graph_;
  const Ranks& ranks_;
  std::unique_ptr<InLists> in_;
  size_t slots_ = 0;

  Kind kind_ = kForward;
  Rank rank_ = 0;
  Marks marks_;
  Marks proved_;
  BigArray<Node> queue_;
  BigArray<uint8_t> labels_;
  // What a forward search has yet to expand, by label, and a bit for each
  // bucket that holds any.
  std::array<Bucket, kMaxLabel + 1> buckets_ = {};
  uint64_t occupied_ = 0;
  uint32_t head_ = 0;  // The number of vertices expanded.
  uint32_t tail_ = 0;
  size_t most_reached_ = 0;
  bool found_ = false;
  uint32_t path_end_ = 0;  // A position in the queue.
};

}  // namespace vane

#endif  // VANE_CORE_ORIENT_RANK_SEARCH_H_
