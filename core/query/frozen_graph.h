#ifndef VANE_CORE_QUERY_FROZEN_GRAPH_H_
#define VANE_CORE_QUERY_FROZEN_GRAPH_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "core/edges/edges.h"
#include "core/query/labels.h"
#include "core/query/lists.h"
#include "core/solve/static_graph.h"

namespace vane::query {

// One revision of a graph, without direction. It belongs to no thread.
struct FrozenGraph {
  Lists lists;
  Labels labels;
  // Some vertices that are likely to be dense together. It may be empty.
  Array<Index> witness;
};

// Fails if a graph is too large to be frozen.
absl::Status CheckFrozenSize(uint64_t edges);

// Makes a FrozenGraph of a live graph's present revision, in steps, while
// updates go on. Until Step() has returned true, it belongs to the graph's
// thread and keeps the graph alive.
class Freezer {
 public:
  virtual ~Freezer() = default;
  // Copies about `work` more vertices and edges. Returns whether that was all.
  virtual bool Step(size_t work) = 0;
  virtual double share_done() const = 0;
  // For any thread, once the steps are over.
  virtual FrozenGraph Finish(Progress& progress) && = 0;
};

// The graph of some pairs of indices below `slots`. A pair may come again.
FrozenGraph FreezePairs(Array<Edge> pairs, Index slots, Labels labels,
                        Progress& progress);

// Makes a FrozenGraph of exported edges.
class EdgeCollector {
 public:
  explicit EdgeCollector(bool bipartite = false) : numbering_(bipartite) {}

  // No self-loop. A pair may come again, either way round.
  absl::Status Add(const Edges& edges);
  uint64_t edges() const { return pairs_.size(); }

  FrozenGraph Finish(Progress& progress) &&;

 private:
  Numbering numbering_;
  Array<Edge> pairs_;
};

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_FROZEN_GRAPH_H_
