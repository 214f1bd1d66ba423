// The least maximum out-degree is the largest ceil(edges / vertices) of any
// subgraph (Hakimi, 1965). Peeling gives a first such bound K. Maximum flow
// then either fits the graph under K or finds a denser subgraph, whose bound is
// the next K. So K is always proved, and the first K that fits is the optimum.

#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "core/solve/peel.h"
#include "core/solve/push_relabel.h"
#include "core/solve/solve.h"

namespace vane {
namespace {

struct Subgraph {
  std::vector<uint32_t> members;  // Each vertex's index in the whole graph.
  std::vector<Edge> edges;
};

// The vertices whose core number exceeds the peeling's bound; all others can
// keep their edges. Breadth-first numbering puts neighbours close in memory.
Subgraph DenseCore(const Incidence& graph, const Peeling& peeling) {
  constexpr uint32_t kUnseen = std::numeric_limits<uint32_t>::max();
  Subgraph core;
  std::vector<uint32_t> index(graph.vertices(), kUnseen);
  const auto admit = [&](uint32_t u) {
    if (peeling.core[u] <= peeling.lower_bound) return false;
    if (index[u] == kUnseen) {
      index[u] = core.members.size();
      core.members.push_back(u);
    }
    return true;
  };
  uint32_t next = 0;
  for (uint32_t root = 0; root < graph.vertices(); ++root) {
    for (admit(root); next < core.members.size(); ++next) {
      for (const uint32_t v : graph.neighbors(core.members[next])) {
        if (admit(v) && index[v] > next) core.edges.push_back({next, index[v]});
      }
    }
  }
  return core;
}

// Orients the edges outside the dense core, and returns the core.
Subgraph PeelFringe(const StaticGraph& graph, Solution* solution) {
  const Incidence incidence(graph.vertices(), graph.edges);
  const Peeling peeling = Peel(incidence);
  solution->lower_bound = peeling.lower_bound;
  solution->witness.assign(peeling.order.begin() + peeling.densest,
                           peeling.order.end());
  for (const Edge edge : graph.edges) {
    const Edge arc = peeling.Orient(edge);
    if (peeling.core[arc.u] <= peeling.lower_bound) {
      solution->arcs.push_back(arc);
    }
  }
  return DenseCore(incidence, peeling);
}

void OrientGreedily(Subgraph* graph) {
  // Twice the out-degree, with an undecided edge counting half at each end.
  std::vector<uint32_t> load(graph->members.size());
  for (const auto [u, v] : graph->edges) {
    ++load[u];
    ++load[v];
  }
  for (auto& [u, v] : graph->edges) {
    if (load[u] > load[v]) std::swap(u, v);
    ++load[u];
    --load[v];
  }
}

}  // namespace

Solution SolveFlow(const StaticGraph& graph) {
  Solution solution;
  solution.arcs.reserve(graph.edges.size());
  Subgraph core = PeelFringe(graph, &solution);
  OrientGreedily(&core);

  PushRelabel flow(core.members.size(), core.edges, /*units=*/1);
  while (!flow.Fit(solution.lower_bound, [] { return true; })) {
    std::vector<uint32_t> denser = flow.CutOff();
    uint64_t edges = 0;
    for (uint32_t& u : denser) {
      edges += flow.load(u);
      u = core.members[u];
    }
    solution.lower_bound = DensityBound(edges, denser.size());
    solution.witness = std::move(denser);
  }
  for (const auto [u, v] : flow.Arcs()) {
    solution.arcs.push_back({core.members[u], core.members[v]});
  }
  solution.max_out_degree = solution.lower_bound;
  return solution;
}

}  // namespace vane
