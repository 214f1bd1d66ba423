#include "core/edges/edge_filter.h"

#include <algorithm>
#include <cmath>

#include "core/base/reason.h"

namespace vane {

EdgeFilter EdgeFilter::During(Micros from, Micros to) const {
  EdgeFilter narrowed = *this;
  narrowed.since = std::clamp(std::max(since, from), kMinTime, kMaxTime + 1);
  narrowed.until = std::clamp(std::min(until, to), kMinTime, kMaxTime + 1);
  return narrowed;
}

absl::Status EdgeFilter::Check(const GraphOptions& graph) const {
  if (std::isnan(min_weight) || std::isnan(max_weight))
    return Error(Reason::kBadValue, "a bound on weights is not a number");
  if (bounds_time() && !graph.times)
    return Error(Reason::kOptionOff,
                 "this graph keeps no times; create one with --times");
  if (bounds_weight() && !graph.weights)
    return Error(Reason::kOptionOff,
                 "this graph keeps no weights; create one with --weights");
  if (bounds_count() && graph.repeats != Repeats::kKeep)
    return Error(Reason::kOptionOff,
                 "this graph does not count a pair's events; create one with "
                 "--repeats=keep");
  return absl::OkStatus();
}

}  // namespace vane
