#ifndef VANE_TESTS_BENCH_RANKS_H_
#define VANE_TESTS_BENCH_RANKS_H_

#include <string>

#include "tests/bench/measures.h"

// Density ranks. MeasureEngine() times their upkeep under a stream.

namespace vane {

// Writes the workload's final edges to `path`, for the peer. Then it deletes
// the 10,000 that the peer deletes, and inserts them again. They go one at a
// time, so ranks are exact after each.
Figures MeasureReinserts(const Workload& workload, const std::string& path);

// Mixes rings of new accounts into a stream of the workload's edges, in writes
// of `batch` edges. Counts the rings that an alert shows, and the other alerts.
Figures CountPlantedRings(const Workload& workload, size_t batch);

// The time from sending the write that forms a ring to its alert, while the
// same graph, a window of heavy-tailed follows, takes 100,000 updates a second.
Figures MeasureAlerts(const std::string& server, uint64_t window,
                      double seconds);

}  // namespace vane

#endif  // VANE_TESTS_BENCH_RANKS_H_
