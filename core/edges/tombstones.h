#ifndef VANE_CORE_EDGES_TOMBSTONES_H_
#define VANE_CORE_EDGES_TOMBSTONES_H_

#include <bit>
#include <memory>

#include "core/edges/live_graph.h"
#include "core/limits.h"

// The tombstones of a graph under Repeats::kLatest are a graph themselves, so
// they are scanned, stored and expired as edges are. A tombstone's time is when
// its delete came, its TTL is the grace, and its weight holds the delete's
// time.

namespace vane {

inline std::shared_ptr<LiveGraph> NewTombstones(const GraphOptions& graph) {
  return std::make_shared<LiveGraph>(
      GraphOptions{.directed = graph.directed,
                   .text_ids = graph.text_ids,
                   .times = true,
                   .weights = true,
                   .ttl = graph.grace,
                   .bipartite = graph.bipartite});
}

// The bits of any time after kMinTime are those of a finite number.
inline double TombstoneWeight(Micros time) {
  return std::bit_cast<double>(time - kMinTime);
}
inline Micros TombstoneTime(double weight) {
  return std::bit_cast<Micros>(weight) + kMinTime;
}

}  // namespace vane

#endif  // VANE_CORE_EDGES_TOMBSTONES_H_
