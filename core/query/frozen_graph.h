#ifndef VANE_CORE_QUERY_FROZEN_GRAPH_H_
#define VANE_CORE_QUERY_FROZEN_GRAPH_H_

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
