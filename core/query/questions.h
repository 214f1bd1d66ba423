#ifndef VANE_CORE_QUERY_QUESTIONS_H_
#define VANE_CORE_QUERY_QUESTIONS_H_

#include <cstdint>

#include "core/edges/edges.h"
#include "core/limits.h"

// The arguments of the questions that have several.

namespace vane {

// One of a batch of searches for a path, or for a cycle through `from`.
struct PathQuery {
  Vertex from;
  Vertex to;  // A cycle does not use it.
  // This search uses only the edges with since <= time < until.
  Micros since = kMinTime;
  Micros until = kMaxTime + 1;
};

struct PathOptions {
  uint32_t max_hops = kDefaultMaxHops;
  // No edge may be older than the one before it. Under Repeats::kKeep, any one
  // event of a pair will do.
  bool in_time_order = false;
};

struct TopOptions {
  static constexpr uint32_t kDefaultLimit = 10;
  static constexpr uint32_t kMaxLimit = 65536;

  uint32_t limit = kDefaultLimit;
  // In a directed graph: by the edges into each vertex, not those out of it.
  bool incoming = false;
  // By the total weight of the edges, not their number.
  bool by_weight = false;
};

}  // namespace vane

#endif  // VANE_CORE_QUERY_QUESTIONS_H_
