// The top dense groups, which are disjoint and each connected.
//
// Every component of the densest subgraph is as dense as the whole, so each is
// a group. Remove their vertices, and do the same with the rest of the graph.
// Each group is thus a densest set of what the earlier ones have left.

#include <algorithm>
#include <utility>

#include "core/query/whole_graph.h"

namespace vane::query {
namespace {

// The first `count` components of `set`, by their lowest labels.
std::vector<Group> FirstComponents(const FrozenGraph& graph, Group set,
                                   size_t count, Progress& progress) {
  std::vector<Index>& members = set.members;
  std::sort(members.begin(), members.end(),
            [&](Index a, Index b) { return graph.labels.Before(a, b); });
  const Lists part = Induce(graph.lists, members, progress);
  const Array<Index> roots = FindRoots(part, progress);
  std::vector<Group> groups;
  Array<uint32_t> numbers(members.size());  // Of each root's group.
  uint32_t components = 0;
  for (Index i = 0; i < members.size(); ++i) {
    if (roots[i] == i) numbers[i] = components++;
    const uint32_t number = numbers[roots[i]];
    if (number >= count) continue;
    if (number == groups.size()) groups.emplace_back();
    groups[number].members.push_back(members[i]);
    groups[number].edges += part[i].size();
  }
  return groups;
}

}  // namespace

std::vector<Group> FindDenseGroups(FrozenGraph& graph, size_t count,
                                   Progress& progress) {
  std::vector<Group> groups;
  Array<uint8_t> removed(graph.lists.slots());
  while (!graph.lists.entries.empty()) {
    Group densest = FindDensest(graph.lists, graph.witness.span(), progress);
    if (progress.stopped()) break;
    for (const Index v : densest.members) removed[v] = 1;
    for (Group& group : FirstComponents(graph, std::move(densest),
                                        count - groups.size(), progress))
      groups.push_back(std::move(group));
    if (groups.size() == count) break;
    graph.lists = BuildLists(graph.lists.slots(), [&](auto add) {
      graph.lists.ForEachArc(kArranging, progress, [&](Index u, Index v) {
        if (removed[u] == 0 && removed[v] == 0) add(u, v);
      });
    });
  }
  return groups;
}

}  // namespace vane::query
