#ifndef VANE_CORE_QUERY_LISTS_H_
#define VANE_CORE_QUERY_LISTS_H_

#include <cstdint>
#include <utility>

#include "absl/types/span.h"
#include "core/graph/index.h"
#include "core/query/array.h"
#include "core/query/progress.h"

namespace vane::query {

// A list of vertices for each index, in one array. Unless a function says
// otherwise, they are an orientation of a simple graph: each edge is in the
// list of one of its ends. An index that has no edge is not a vertex.
struct Lists {
  struct Range {
    uint32_t begin;
    uint32_t size;
  };

  Index slots() const { return ranges.size(); }
  absl::Span<const Index> operator[](Index v) const {
    return {entries.data() + ranges[v].begin, ranges[v].size};
  }

  // Calls `visit(u, v)` for each `v` in the list of each `u`.
  template <typename Visit>
  void ForEachArc(const char* stage, Progress& progress, Visit visit) const {
    progress.Begin(stage, slots());
    for (Index u = 0; u < slots() && progress.At(u); ++u) {
      for (const Index v : (*this)[u]) visit(u, v);
    }
  }

  Array<Range> ranges;
  Array<Index> entries;
};

inline constexpr char kArranging[] = "arranging";

// Sorts arcs into lists. `arcs(add)` must call `add(u, v)` for each, the same
// way twice.
template <typename Arcs>
Lists BuildLists(Index slots, Arcs arcs) {
  Lists lists = {Array<Lists::Range>(slots), Array<Index>()};
  Lists::Range* const ranges = lists.ranges.data();
  arcs([ranges](Index u, Index /*v*/) { ++ranges[u].size; });
  uint32_t total = 0;
  for (Index u = 0; u < slots; ++u) {
    ranges[u].begin = total;
    total += std::exchange(ranges[u].size, 0);
  }
  lists.entries.Resize(total);
  arcs([ranges, entries = lists.entries.data()](Index u, Index v) {
    entries[ranges[u].begin + ranges[u].size++] = v;
  });
  return lists;
}

// Each edge in the lists of both its ends.
Lists BothWays(const Lists& graph, Progress& progress);

// Each edge at its end of lower degree, or else of lower index. That leaves no
// cycle, and no list longer than the square root of twice the edges.
Lists OrientByDegree(const Lists& graph, Progress& progress);

// The simple graph of some arcs, among which a pair may come twice.
Lists MergeRepeats(const Lists& arcs, Progress& progress);

// The edges among `members`, whose positions become their indices.
Lists Induce(const Lists& graph, absl::Span<const Index> members,
             Progress& progress);

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_LISTS_H_
