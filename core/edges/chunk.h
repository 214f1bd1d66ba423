#ifndef VANE_CORE_EDGES_CHUNK_H_
#define VANE_CORE_EDGES_CHUNK_H_

#include <vector>

#include "core/edges/edges.h"

namespace vane {

// A part of a graph, as a snapshot holds it.
//
// An undirected graph of numbers with no times or weights has only `arcs`, with
// its ids as their ends. Any other lists each vertex once, in the first chunk
// that needs it, which numbers the vertices from 0 across the chunks. An end of
// an arc is then twice that number, plus 1 for the target of a directed edge.
struct Chunk {
  Vertices vertices;
  Batch arcs;  // Each edge as it is oriented: stored at u.
  std::vector<Micros> times;
  std::vector<double> weights;
  // With these two a chunk can be placed even if those before it are lost.
  uint64_t first_vertex = 0;  // The number of the first of `vertices`.
  uint64_t graph = 0;         // Whose it is, in a snapshot of several graphs.
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_CHUNK_H_
