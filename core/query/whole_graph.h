#ifndef VANE_CORE_QUERY_WHOLE_GRAPH_H_
#define VANE_CORE_QUERY_WHOLE_GRAPH_H_

#include <cstdint>
#include <vector>

#include "core/query/frozen_graph.h"

// The algorithms that answer questions about a whole graph, a file each.

namespace vane::query {

// triangles.cc
uint64_t CountTriangles(const Lists& graph, Progress& progress);

// cores.cc
struct Cores {
  Array<Index> order;       // The vertices as they were peeled.
  Array<uint32_t> numbers;  // By index. They never fall along `order`.
};
Cores FindCores(const Lists& graph, Progress& progress);

// components.cc: for each index, the lowest index in its component.
Array<Index> FindRoots(const Lists& graph, Progress& progress);
// For each index, the one with the lowest label in its component, or kNoVertex
// if it has no edge.
Array<Index> FindLowest(const FrozenGraph& graph, Progress& progress);

// A vertex set, and the number of edges with both ends in it.
struct Group {
  std::vector<Index> members;
  uint64_t edges = 0;
};

// densest.cc: the largest set with the most edges per vertex. Empty if the
// graph is. `witness` is any set; a dense one saves time.
Group FindDensest(const Lists& graph, absl::Span<const Index> witness,
                  Progress& progress);

// dense_groups.cc: up to `count` >= 1, by falling density and then by lowest
// label. It removes edges from `graph` as it goes.
std::vector<Group> FindDenseGroups(FrozenGraph& graph, size_t count,
                                   Progress& progress);

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_WHOLE_GRAPH_H_
