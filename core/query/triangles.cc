// The number of triangles, in O(m^1.5) time for m edges.
//
// In an orientation with no cycle, a triangle has one corner u with arcs to
// both others, v and w, and one arc v -> w. So mark the list of u, and count
// the marks in the lists of its members (Chiba and Nishizeki, 1985).
//
// The live orientation may have cycles, and gives hubs the longest lists, which
// are then read most often. Ordering by degree gives them the shortest.

#include "core/query/whole_graph.h"

namespace vane::query {

uint64_t CountTriangles(const Lists& graph, Progress& progress) {
  const Lists lists = OrientByDegree(graph, progress);
  Array<uint8_t> marks(lists.slots());
  uint8_t* const marked = marks.data();
  uint64_t triangles = 0;
  progress.Begin("counting triangles", lists.slots());
  for (Index u = 0; u < lists.slots() && progress.At(u); ++u) {
    const absl::Span<const Index> list = lists[u];
    for (const Index v : list) marked[v] = 1;
    for (const Index& v : list) {
      // The lists lie end to end, so these are the ones to be read soon.
      PrefetchLine(&lists.ranges[(&v)[16]]);
      PrefetchLine(lists[(&v)[8]].data());
      for (const Index w : lists[v]) triangles += marked[w];
    }
    for (const Index v : list) marked[v] = 0;
  }
  return triangles;
}

}  // namespace vane::query
