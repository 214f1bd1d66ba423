#ifndef VANE_CORE_ORIENT_PLACER_H_
#define VANE_CORE_ORIENT_PLACER_H_

#include <cstddef>
#include <cstdint>

#include "core/graph/graph.h"
#include "core/orient/path_search.h"

namespace vane {

// Finds room for an edge whose ends are both full, or proves there is none.
//
// Each vertex has a label: a guess at its distance from a vertex with room. A
// full vertex takes the edge, evicts the one that points to the lowest label,
// and corrects its own label; the evicted edge goes on from there. That is the
// local search allocation of cuckoo hashing (Khosla, ESA 2013). Labels persist,
// so one insertion's search guides the next. They are only hints: a walk that
// runs long gives way to a breadth-first search, which is exact.
class Placer {
 public:
  // An edge that is in no list.
  struct Edge {
    Index at;
    Index other;
  };

  explicit Placer(Graph* graph) : graph_(*graph), search_(graph) {}

  void Reserve(size_t slots) { labels_.Reserve(slots); }

  // Stores `edge`, whose ends both have at least `cap` out-edges, so that only
  // one list, shorter than `cap`, grows. Returns that list's owner, or
  // kNoVertex: then `edge` is the one left over, and reached() is a set of full
  // vertices that holds both its ends and that no out-edge leaves.
  // If the search would pass `limit` vertices it gives up, and proves nothing.
  Index Place(Edge& edge, uint32_t cap, size_t limit);
  bool gave_up() const { return search_.gave_up(); }
  // Whether the graph is small enough for a walk not to wait for memory.
  bool cached() const { return graph_.slots() <= size_t{1} << 18; }
  // Vertices reached so far by searches, and by walks in a graph too large for
  // the cache.
  uint64_t visits() const { return visits_; }
  absl::Span<const PathSearch::Node> reached() const {
    return search_.reached();
  }

  // Call when `v` loses an edge, and when the cap changes.
  void Forget(Index v) { labels_[v] = 0; }
  void ForgetAll();

  // List entries read so far.
  uint64_t work() const { return work_ + search_.work(); }

  void Tidy(bool renumbered);
  size_t memory_bytes() const {
    return search_.memory_bytes() + graph_.slots() * sizeof(Label);
  }

 private:
  using Label = uint16_t;

  Index Walk(Edge& edge, uint32_t cap);
  void LearnFromSearch();
  void SetLabel(Index v, uint32_t label);

  Graph& graph_;
  PathSearch search_;
  BigArray<Label> labels_;
  // A label up to `floor_` is forgotten: the vertex may have room.
  uint32_t floor_ = 0;
  uint32_t highest_ = 0;
  uint64_t work_ = 0;
  uint64_t visits_ = 0;
};

}  // namespace vane

#endif  // VANE_CORE_ORIENT_PLACER_H_
