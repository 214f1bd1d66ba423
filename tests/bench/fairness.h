#ifndef VANE_TESTS_BENCH_FAIRNESS_H_
#define VANE_TESTS_BENCH_FAIRNESS_H_

#include <string>

#include "tests/bench/measures.h"

// Clients that share a server. Each announces that it has begun, and goes on
// until stdin is closed.
namespace vane {

// Another application, with graphs of its own. It times single reads and lone
// writes, and tells how long after its deadline an edge was last served.
Figures ProbeOtherGraphs(const std::string& server);

// Repeats one kind of large read of graph "g", which holds the recipe's edges:
// neighbors, degrees, edges, densest or suggest.
Figures KeepReading(const TimedRecipe& recipe, const std::string& server,
                    const std::string& read);

// Watches a graph on `count` connections, and at the end waits until each has
// had every change.
Figures KeepWatching(const std::string& server, const std::string& graph,
                     int count);

}  // namespace vane

#endif  // VANE_TESTS_BENCH_FAIRNESS_H_
