#ifndef VANE_TESTS_CORE_QUERY_VERIFIERS_H_
#define VANE_TESTS_CORE_QUERY_VERIFIERS_H_

#include <algorithm>
#include <bit>
#include <cstdint>
#include <map>
#include <set>
#include <utility>
#include <vector>

// Slow and obvious answers, straight from the definitions.

namespace vane::query {

using Set = std::set<int>;

struct PlainGraph {
  // Out-neighbours, or in-neighbours.
  Set Neighbors(int u, bool incoming = false) const {
    Set found;
    for (const auto& [a, b] : arcs) {
      if (a == u && !(directed && incoming)) found.insert(b);
      if (b == u && !(directed && !incoming)) found.insert(a);
    }
    return found;
  }

  PlainGraph Undirected() const {
    PlainGraph graph;
    for (const auto& [a, b] : arcs) graph.arcs.insert(std::minmax(a, b));
    return graph;
  }

  Set Vertices() const {
    Set all;
    for (const auto& [a, b] : arcs) all.insert({a, b});
    return all;
  }

  PlainGraph Within(const Set& set) const {
    PlainGraph graph = *this;
    std::erase_if(graph.arcs, [&](const auto& arc) {
      return !set.contains(arc.first) || !set.contains(arc.second);
    });
    return graph;
  }

  // The hops to each vertex that can be reached.
  std::map<int, size_t> Distances(int from) const {
    std::map<int, size_t> hops = {{from, 0}};
    std::vector<int> queue = {from};
    for (size_t i = 0; i < queue.size(); ++i) {
      for (const int v : Neighbors(queue[i])) {
        if (hops.emplace(v, hops[queue[i]] + 1).second) queue.push_back(v);
      }
    }
    return hops;
  }

  // (vertex, count), best first.
  std::vector<std::pair<int, uint32_t>> Suggestions(int u) const {
    const Set own = Neighbors(u);
    std::map<int, uint32_t> counts;
    for (const int v : own) {
      for (const int w : Neighbors(v)) {
        if (w != u && !own.contains(w)) ++counts[w];
      }
    }
    std::vector<std::pair<int, uint32_t>> ranked(counts.begin(), counts.end());
    std::ranges::stable_sort(ranked, [](const auto& a, const auto& b) {
      return a.second > b.second;
    });
    return ranked;
  }

  // The rest are for a graph without direction.

  size_t Triangles(int u) const { return Within(Neighbors(u)).arcs.size(); }

  std::map<int, uint32_t> Cores() const {
    std::map<int, uint32_t> cores;
    PlainGraph rest = *this;
    for (uint32_t k = 1; !rest.arcs.empty();) {
      Set kept = rest.Vertices();
      if (std::erase_if(
              kept, [&](int v) { return rest.Neighbors(v).size() < k; }) > 0) {
        rest = rest.Within(kept);
        continue;
      }
      for (const int v : kept) cores[v] = k;
      ++k;
    }
    return cores;
  }

  // The union of the densest sets, by trying every set of vertices below 16.
  Set Densest() const {
    if (arcs.empty()) return {};
    int most_edges = 0;
    int their_vertices = 1;
    unsigned all = 0;
    for (unsigned set = 1; set < 2U << *Vertices().rbegin(); ++set) {
      int edges = 0;
      for (const auto& [a, b] : arcs) edges += (set >> a) & (set >> b) & 1;
      const int gain = edges * their_vertices - most_edges * std::popcount(set);
      if (gain < 0) continue;
      all = gain > 0 ? set : all | set;
      most_edges = edges;
      their_vertices = std::popcount(set);
    }
    Set members = Vertices();
    std::erase_if(members, [all](int v) { return (all >> v & 1) == 0; });
    return members;
  }

  std::vector<Set> DenseGroups() const {
    std::vector<Set> groups;
    for (PlainGraph rest = *this; !rest.arcs.empty();) {
      const Set densest = rest.Densest();
      Set left = rest.Vertices();
      Set& group = groups.emplace_back();
      for (const auto& [v, hops] :
           Within(densest).Distances(*densest.begin())) {
        group.insert(v);
        left.erase(v);
      }
      rest = rest.Within(left);
    }
    return groups;
  }

  bool directed = false;
  std::set<std::pair<int, int>> arcs;  // Without direction, lower end first.
};

}  // namespace vane::query

#endif  // VANE_TESTS_CORE_QUERY_VERIFIERS_H_
