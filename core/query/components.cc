// Connected components, by union-find with path halving (Tarjan and van
// Leeuwen, 1984). It reads each edge once, from whichever end has it.

#include <algorithm>
#include <numeric>

#include "core/query/whole_graph.h"

namespace vane::query {

Array<Index> FindRoots(const Lists& graph, Progress& progress) {
  // No parent is above its child.
  Array<Index> parents(graph.slots());
  Index* const parent = parents.data();
  std::iota(parent, parent + graph.slots(), 0);
  const auto root = [parent](Index v) {
    while (parent[v] != parent[parent[v]]) v = parent[v] = parent[parent[v]];
    return parent[v];
  };
  graph.ForEachArc("joining components", progress, [&](Index u, Index v) {
    const Index a = root(u);
    const Index b = root(v);
    parent[std::max(a, b)] = std::min(a, b);
  });
  for (Index v = 0; v < graph.slots(); ++v) parent[v] = parent[parent[v]];
  return parents;
}

Array<Index> FindLowest(const FrozenGraph& graph, Progress& progress) {
  const Array<Index> roots = FindRoots(graph.lists, progress);
  Array<Index> lowest(roots.size());
  for (Index v = 0; v < roots.size(); ++v) {
    if (roots[v] == v) continue;
    Index& best = lowest[roots[v]];
    if (best == kNoVertex) best = roots[v];
    if (graph.labels.Before(v, best)) best = v;
  }
  for (Index v = 0; v < roots.size(); ++v) lowest[v] = lowest[roots[v]];
  return lowest;
}

}  // namespace vane::query
