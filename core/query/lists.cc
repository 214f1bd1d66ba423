#include "core/query/lists.h"

#include <algorithm>

namespace vane::query {

Lists BothWays(const Lists& graph, Progress& progress) {
  return BuildLists(graph.slots(), [&](auto add) {
    graph.ForEachArc(kArranging, progress, [&](Index u, Index v) {
      add(u, v);
      add(v, u);
    });
  });
}

Lists OrientByDegree(const Lists& graph, Progress& progress) {
  Array<uint32_t> degrees(graph.slots());
  for (Index u = 0; u < graph.slots(); ++u) degrees[u] = graph[u].size();
  for (const Index v : graph.entries) ++degrees[v];
  // Pack (degree, index) into one key, so that ordering takes no branch.
  const auto key = [&](Index v) { return uint64_t{degrees[v]} << 32 | v; };
  return BuildLists(graph.slots(), [&](auto add) {
    graph.ForEachArc(kArranging, progress, [&](Index u, Index v) {
      const auto lower = static_cast<Index>(std::min(key(u), key(v)));
      add(lower, u ^ v ^ lower);
    });
  });
}

Lists MergeRepeats(const Lists& arcs, Progress& progress) {
  // Both copies of a pair land in the same list.
  Lists graph = OrientByDegree(arcs, progress);
  Array<Index> last_seen_from(graph.slots());  // 1 more than the index.
  uint32_t kept = 0;
  for (Index u = 0; u < graph.slots() && progress.At(u); ++u) {
    const uint32_t begin = kept;
    for (const Index v : graph[u]) {
      if (std::exchange(last_seen_from[v], u + 1) != u + 1)
        graph.entries[kept++] = v;
    }
    graph.ranges[u] = {begin, kept - begin};
  }
  graph.entries.Resize(kept);
  return graph;
}

Lists Induce(const Lists& graph, absl::Span<const Index> members,
             Progress& progress) {
  Array<Index> positions(graph.slots());  // 1 more than each member's.
  for (Index i = 0; i < members.size(); ++i) positions[members[i]] = i + 1;
  Lists part = {Array<Lists::Range>(members.size()), Array<Index>()};
  progress.Begin(kArranging, members.size());
  for (Index i = 0; i < members.size() && progress.At(i); ++i) {
    const uint32_t begin = part.entries.size();
    for (const Index v : graph[members[i]]) {
      if (positions[v] != 0) part.entries.Add(positions[v] - 1);
    }
    part.ranges[i] = {begin,
                      static_cast<uint32_t>(part.entries.size() - begin)};
  }
  return part;
}

}  // namespace vane::query
