#ifndef VANE_CORE_GRAPH_PREFETCH_H_
#define VANE_CORE_GRAPH_PREFETCH_H_

#include <algorithm>
#include <cstddef>

#include "core/graph/batch.h"
#include "core/graph/graph.h"

namespace vane {

// Calls `visit(i, a, b)` for each pair in order, with the indices of its ends
// or kNoVertex. `visit` may change the graph if kWrites, and searches the ends'
// lists if kSearches.
//
// Reaching a list takes three dependent loads: bucket, row, list. Each is
// started some pairs before it is needed, so that the misses of many pairs
// overlap. What is found ahead is only a guess, checked when its turn comes.
template <bool kWrites, bool kSearches = true, typename Visit>
[[gnu::always_inline]] inline void ForEachPair(const Graph& graph,
                                               BatchView pairs, Visit visit) {
  // Below this many edges a graph is near enough for the start of each list to
  // do.
  constexpr size_t kSmallEdges = 1 << 19;
  constexpr size_t kGroup = 8;
  constexpr size_t kRing = 4 * kGroup;
  const VertexTable& vertices = graph.vertices();
  const VertexId* u = pairs.u.data();
  const VertexId* v = pairs.v.data();
  const size_t count = pairs.size();
  const bool small = graph.edges() < kSmallEdges;
  const bool direct = graph.direct();
  uint64_t hashes[kRing][2];
  Index guesses[kRing][2];

  for (size_t first = 0; first < count + 3 * kGroup; first += kGroup) {
    // Runs one stage on the group that is `behind` groups behind the first.
    const auto stage = [&](size_t behind, auto step)
        __attribute__((always_inline)) {
      // Before the pipeline fills, `begin` wraps round to a huge value.
      const size_t begin = first - behind * kGroup;
      if (begin >= count) return;
      for (size_t i = begin; i < std::min(begin + kGroup, count); ++i)
        step(i, i % kRing);
    };
    const BucketTable& buckets = vertices.buckets();
    if (direct) {
      stage(1, [&](size_t i, size_t at) {
        graph.PrefetchRow(guesses[at][0] = u[i]);
        graph.PrefetchRow(guesses[at][1] = v[i]);
      });
    } else {
      stage(0, [&](size_t i, size_t at) {
        buckets.Prefetch(hashes[at][0] = vertices.Hash(u[i]));
        buckets.Prefetch(hashes[at][1] = vertices.Hash(v[i]));
      });
      stage(1, [&](size_t /*i*/, size_t at) {
        graph.PrefetchRow(guesses[at][0] = buckets.Guess(hashes[at][0]));
        graph.PrefetchRow(guesses[at][1] = buckets.Guess(hashes[at][1]));
      });
    }
    const auto confirm = [&](size_t i, size_t at)
        __attribute__((always_inline)) {
      if (direct) return;
      guesses[at][0] = vertices.Find(u[i], guesses[at][0]);
      guesses[at][1] = vertices.Find(v[i], guesses[at][1]);
    };
    if (small) {
      stage(2, [&](size_t /*i*/, size_t at) {
        graph.PrefetchList(guesses[at][0]);
        graph.PrefetchList(guesses[at][1]);
      });
    } else {
      stage(2, [&](size_t i, size_t at) {
        confirm(i, at);
        if constexpr (kSearches)
          graph.PrefetchLists(guesses[at][0], guesses[at][1]);
        if constexpr (kWrites) {
          graph.PrefetchCounts(guesses[at][0]);
          graph.PrefetchCounts(guesses[at][1]);
        }
      });
    }
    stage(
        3, [&](size_t i, size_t at) __attribute__((always_inline)) {
          confirm(i, at);
          visit(i, guesses[at][0], guesses[at][1]);
        });
  }
}

}  // namespace vane

#endif  // VANE_CORE_GRAPH_PREFETCH_H_
