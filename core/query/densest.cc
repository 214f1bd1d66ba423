// The densest subgraph, exactly: the set with the most edges per vertex.
//
// Suppose a set has p edges and q vertices. Let each edge weigh q units, shared
// between its ends, and let maximum flow try to leave no vertex more than p. If
// it succeeds, no set is denser. If not, the vertices that it cannot relieve
// are a denser set, which holds every densest one, so try again within that
// (Goldberg, 1984; Dinkelbach, 1967).
//
// The live store gives a good start. Under `optimal`, its witness has a density
// above Δ - 1, and its orientation, the first flow, gives no vertex more than Δ
// edges. So each vertex has less than one edge to pass on. Peeling gives
// another first set, which serves under any algorithm.

#include <algorithm>
#include <utility>

#include "core/query/whole_graph.h"
#include "core/solve/push_relabel.h"

namespace vane::query {
namespace {

struct Density {
  bool operator<(const Density& other) const {
    return edges * other.vertices < other.edges * vertices;
  }

  uint64_t edges = 0;
  uint64_t vertices = 1;
};

Density DensityOf(const Lists& graph) {
  return {graph.entries.size(), std::max<uint64_t>(graph.slots(), 1)};
}

// The best density among the sets that are left as peeling goes on.
Density BestWhilePeeling(const Lists& graph, const Cores& cores,
                         Progress& progress) {
  const size_t count = cores.order.size();
  Array<uint32_t> ranks(graph.slots());
  for (uint32_t i = 0; i < count; ++i) ranks[cores.order[i]] = i;
  Array<uint32_t> edges_lost(count);
  graph.ForEachArc("peeling", progress, [&](Index u, Index v) {
    ++edges_lost[std::min(ranks[u], ranks[v])];
  });
  Density best;
  uint64_t edges = 0;
  for (size_t size = 1; size <= count; ++size) {
    edges += edges_lost[count - size];
    best = std::max(best, {edges, size});
  }
  return best;
}

// Returns a density that some set has. Lists in `candidates` the vertices that
// may be in a set of that density or more: each needs that many neighbours.
Density Start(const Lists& graph, absl::Span<const Index> witness,
              std::vector<Index>* candidates, Progress& progress) {
  const Cores cores = FindCores(graph, progress);
  const Density density = std::max(BestWhilePeeling(graph, cores, progress),
                                   DensityOf(Induce(graph, witness, progress)));
  const uint32_t least = DensityBound(density.edges, density.vertices);
  for (const Index v : cores.order) {
    if (cores.numbers[v] >= least) candidates->push_back(v);
  }
  return density;
}

// The largest set that maximizes edges - `density` * vertices.
std::vector<Index> Overloaded(const Lists& graph, Density density,
                              Progress& progress) {
  Array<Edge> arcs;
  graph.ForEachArc(kArranging, progress, [&](Index u, Index v) {
    arcs.Add({u, v});
  });
  PushRelabel flow(graph.slots(), arcs.span(), density.vertices);
  // How long a flow will take is not known.
  progress.Begin("finding a maximum flow", 1);
  flow.Fit(density.edges, [&] { return progress.At(0); });
  return flow.CutOff();
}

}  // namespace

Group FindDensest(const Lists& graph, absl::Span<const Index> witness,
                  Progress& progress) {
  if (graph.entries.empty()) return {};
  std::vector<Index> members;
  Density density = Start(graph, witness, &members, progress);
  Lists part = Induce(graph, members, progress);
  while (!progress.stopped()) {
    std::vector<Index> kept = Overloaded(part, density, progress);
    part = Induce(part, kept, progress);
    for (Index& v : kept) v = members[v];
    members = std::move(kept);
    if (!(density < DensityOf(part))) break;
    density = DensityOf(part);
  }
  return {std::move(members), part.entries.size()};
}

}  // namespace vane::query
