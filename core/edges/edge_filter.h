#ifndef VANE_CORE_EDGES_EDGE_FILTER_H_
#define VANE_CORE_EDGES_EDGE_FILTER_H_

#include <cstdint>
#include <limits>

#include "absl/status/status.h"
#include "core/edges/edges.h"
#include "core/edges/graph_options.h"
#include "core/limits.h"

namespace vane {

// Picks edges. A read with a filter answers as if the graph had no others.
//
// Under Repeats::kKeep the bounds pick events, each by its own time and weight.
// A pair is then an edge if it has at least `min_count` picked events, and its
// count, total weight and newest time are those of the picked events.
struct EdgeFilter {
  static constexpr double kNoBound = std::numeric_limits<double>::infinity();

  bool bounds_time() const { return since > kMinTime || until <= kMaxTime; }
  bool bounds_weight() const {
    return min_weight != -kNoBound || max_weight != kNoBound;
  }
  bool bounds_count() const { return min_count > 1; }
  bool picks_all() const {
    return !bounds_time() && !bounds_weight() && !bounds_count();
  }

  // Whether an edge, or an event, is within the bounds of time and weight.
  bool Picks(Micros time, double weight) const {
    return time >= since && time < until && weight >= min_weight &&
           weight <= max_weight;
  }
  // This filter, with its times narrowed to [from, to).
  EdgeFilter During(Micros from, Micros to) const;
  // Fails if a bound is not a number, or is on what the graph does not keep.
  absl::Status Check(const GraphOptions& graph) const;

  bool operator==(const EdgeFilter&) const = default;

  // since <= time < until.
  Micros since = kMinTime;
  Micros until = kMaxTime + 1;
  // min_weight <= weight <= max_weight.
  double min_weight = -kNoBound;
  double max_weight = kNoBound;
  // 0 and 1 ask for nothing. More needs Repeats::kKeep.
  uint64_t min_count = 0;
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_EDGE_FILTER_H_
