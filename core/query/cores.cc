// Core numbers, in linear time. A vertex's core number is the largest k for
// which it lies in a subgraph whose degrees are all at least k.
//
// For k = 1, 2 and so on, peel off the vertices whose degree is k, and those
// whose degree this brings down to k (Kabir and Madduri, 2017). A vertex is
// looked at in as many rounds as its core number, which is at most its degree.

#include "core/query/whole_graph.h"

namespace vane::query {

Cores FindCores(const Lists& graph, Progress& progress) {
  const Lists neighbors = BothWays(graph, progress);
  // A degree stops falling when its vertex is peeled, and is then the answer.
  Cores cores = {Array<Index>(), Array<uint32_t>(graph.slots())};
  uint32_t* const degrees = cores.numbers.data();
  Array<Index> left;
  for (Index v = 0; v < graph.slots(); ++v) {
    degrees[v] = neighbors[v].size();
    if (degrees[v] > 0) left.Add(v);
  }
  cores.order.Resize(left.size());
  Index* const order = cores.order.data();

  progress.Begin("peeling", left.size());
  size_t peeled = 0;
  size_t queued = 0;
  for (uint32_t k = 1; !left.empty() && !progress.stopped(); ++k) {
    size_t kept = 0;
    for (const Index v : left) {
      order[queued] = left[kept] = v;
      queued += degrees[v] == k;
      kept += degrees[v] > k;
    }
    left.Resize(kept);
    for (; peeled < queued && progress.At(peeled); ++peeled) {
      PrefetchLine(&neighbors.ranges[order[peeled + 8]]);
      PrefetchLine(neighbors[order[peeled + 4]].data());
      for (const Index v : neighbors[order[peeled]]) {
        const uint32_t degree = degrees[v];
        degrees[v] = degree - (degree > k);
        order[queued] = v;
        queued += degree == k + 1;
      }
    }
  }
  return cores;
}

}  // namespace vane::query
