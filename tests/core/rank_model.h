#ifndef VANE_TESTS_CORE_RANK_MODEL_H_
#define VANE_TESTS_CORE_RANK_MODEL_H_

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

// Density ranks and their groups, from scratch and straight from the
// definitions. `V` is any ordered type of vertex, and edges are pairs of them.

namespace vane {

template <typename V>
using ModelEdges = std::vector<std::pair<V, V>>;
// It has the vertices that have an edge.
template <typename V>
using ModelRanks = std::map<V, uint32_t>;

// A maximum flow in the network source -> edge -> its two ends -> sink, where
// an edge carries 1 and a vertex `cap`. The vertices that the source still
// reaches are the smallest set that maximises edges(S) - cap·|S|.
class DensityFlow {
 public:
  DensityFlow(const ModelEdges<int>& edges, size_t vertices, size_t cap)
      : edges_(edges), cap_(cap), held_(vertices), reached_(vertices) {
    // What a failed search has reached stays cut off, so its marks are kept.
    for (size_t edge = 0; edge < edges.size(); ++edge) {
      marked_.clear();
      if (!Augment(edge)) continue;
      for (const int v : marked_) reached_[v] = false;
    }
  }
  bool reached(int v) const { return reached_[v]; }

 private:
  bool Augment(size_t edge) {
    for (const int v : {edges_[edge].first, edges_[edge].second}) {
      if (reached_[v] || held_[v].size() == cap_) continue;
      held_[v].push_back(edge);
      return true;
    }
    for (const int v : {edges_[edge].first, edges_[edge].second}) {
      if (reached_[v]) continue;
      reached_[v] = true;
      marked_.push_back(v);
      for (size_t& other : held_[v]) {
        if (!Augment(other)) continue;
        other = edge;
        return true;
      }
    }
    return false;
  }

  const ModelEdges<int>& edges_;
  const size_t cap_;
  std::vector<std::vector<size_t>> held_;
  std::vector<bool> reached_;
  std::vector<int> marked_;
};

template <typename V>
ModelRanks<V> RanksByFlow(const ModelEdges<V>& edges) {
  std::map<V, int> numbers;
  const auto number = [&](const V& v) {
    return numbers.try_emplace(v, numbers.size()).first->second;
  };
  ModelEdges<int> numbered;
  for (const auto& [u, v] : edges) numbered.push_back({number(u), number(v)});
  ModelRanks<V> ranks;
  for (uint32_t k = 1, any = 1; std::exchange(any, 0) != 0; ++k) {
    const DensityFlow flow(numbered, numbers.size(), k - 1);
    for (const auto& [v, i] : numbers) {
      if (flow.reached(i)) any = ranks[v] = k;
    }
  }
  return ranks;
}

template <typename V>
struct ModelGroup {
  bool operator==(const ModelGroup&) const = default;
  bool operator<(const ModelGroup& other) const {
    return std::tie(members, rank, edges) <
           std::tie(other.members, other.rank, other.edges);
  }

  std::vector<V> members;  // Ascending.
  uint32_t rank = 0;
  uint64_t edges = 0;
};

// The groups of the vertices whose rank is higher than `before` has it, in the
// order of their members.
template <typename V>
std::vector<ModelGroup<V>> GroupsOfRises(const ModelEdges<V>& edges,
                                         const ModelRanks<V>& ranks,
                                         ModelRanks<V> before = {}) {
  using Set = std::set<V>;
  std::map<V, Set> near;
  Set risen;
  for (const auto& [u, v] : edges) {
    if (ranks.at(u) != ranks.at(v) || ranks.at(u) <= before[u] ||
        ranks.at(v) <= before[v])
      continue;
    near[u].insert(v);
    near[v].insert(u);
    risen.insert({u, v});
  }
  const auto degree = [&](const V& v, const Set& set) -> size_t {
    return std::ranges::count_if(near[v],
                                 [&](const V& w) { return set.contains(w); });
  };
  const auto parts = [&](Set left) {
    std::vector<Set> all;
    while (!left.empty()) {
      std::vector<V> part = {left.extract(left.begin()).value()};
      for (size_t i = 0; i < part.size(); ++i) {
        for (const V& w : near[part[i]]) {
          if (left.erase(w) > 0) part.push_back(w);
        }
      }
      all.emplace_back(part.begin(), part.end());
    }
    return all;
  };
  std::vector<ModelGroup<V>> groups;
  for (Set left : parts(risen)) {
    Set core;
    for (size_t k = 1; !left.empty(); ++k) {
      core = left;
      while (std::erase_if(
                 left, [&](const V& v) { return degree(v, left) <= k; }) > 0)
        continue;
    }
    for (const Set& part : parts(core)) {
      uint64_t ends = 0;
      for (const V& v : part) ends += degree(v, part);
      groups.push_back(
          {{part.begin(), part.end()}, ranks.at(*part.begin()), ends / 2});
    }
  }
  std::sort(groups.begin(), groups.end());
  return groups;
}

}  // namespace vane

#endif  // VANE_TESTS_CORE_RANK_MODEL_H_
