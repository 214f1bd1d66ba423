#ifndef VANE_CORE_QUERY_ANSWERS_H_
#define VANE_CORE_QUERY_ANSWERS_H_

#include <cstdint>
#include <vector>

#include "core/edges/edges.h"

// The answers to questions about a graph. A column `targets` is empty unless
// the graph is bipartite, and then has 1 for each target and 0 for each source.

namespace vane {

struct Path {
  // From the first vertex to the last. Empty if no path was found.
  Vertices vertices;
  // If none was found: whether there may be one with more hops than allowed.
  bool hop_limit_reached = false;
  // Of each edge of a path in order of time. Otherwise they are empty, and
  // `weights` also is if the graph keeps none.
  std::vector<Micros> times;
  std::vector<double> weights;
};

// By falling number of edges or falling weight, and then by rising id.
struct TopList {
  Vertices vertices;
  std::vector<uint64_t> degrees;
  std::vector<double>
      weights;  // The totals. Empty unless the graph keeps them.
};

// By falling count, and then by rising id.
struct Suggestions {
  Vertices vertices;
  std::vector<uint32_t> counts;  // The neighbours that lead to each.
};

// Direction is ignored, so a mutual pair is one edge.
struct VertexTriangles {
  // The share of the pairs of neighbours that are edges; 0 if there is no pair.
  double clustering() const {
    if (neighbors < 2) return 0;
    return 2 * static_cast<double>(triangles) /
           static_cast<double>(neighbors * (neighbors - 1));
  }

  uint64_t triangles = 0;
  uint64_t neighbors = 0;
};

// Every vertex, in no order.
struct CoreNumbers {
  Vertices vertices;
  std::vector<uint32_t> cores;
  std::vector<uint8_t> targets;
};

// Every vertex, in no order, with the lowest id of its component. In a
// bipartite graph that is the lowest source.
struct Components {
  Vertices vertices;
  Vertices lowest;
  std::vector<uint8_t> targets;
};

// A vertex set, in no order, and the number of edges with both ends in it.
struct DenseGroup {
  double density() const {
    if (vertices.empty()) return 0;
    return static_cast<double>(edges) / static_cast<double>(vertices.size());
  }

  Vertices vertices;
  uint64_t edges = 0;
  std::vector<uint8_t> targets;
};

}  // namespace vane

#endif  // VANE_CORE_QUERY_ANSWERS_H_
