#ifndef VANE_TESTS_BENCH_MEASURES_H_
#define VANE_TESTS_BENCH_MEASURES_H_

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>
#include <map>
#include <string>
#include <vector>

#include "core/base/stopwatch.h"
#include "tests/bench/timed_edges.h"
#include "tests/bench/workload.h"

// Each function takes one measurement, checks every answer, and ends the
// process on a wrong one. Times are in seconds.
namespace vane {

using Figures = std::map<std::string, double>;

Figures MeasureEngine(const Workload& workload, const std::string& algorithm,
                      bool neighbor_index);
Figures MeasureHashSet(const Workload& workload);
// A random graph with 4.5 edges to a vertex, made as it is loaded. Then nine
// edges in ten are deleted.
Figures MeasureScale(uint64_t edges);

// `servers` are empty. Only if `query` do the queries follow the updates.
Figures MeasureVane(const Workload& workload, const std::string& servers,
                    bool query);
Figures MeasureRedis(const Workload& workload, int port, bool query,
                     bool both_directions);
// These three announce that they have begun, and go on until stdin is closed.
Figures ProbeVane(const std::string& server);
Figures ProbeRedis(int port);
Figures KeepExporting(const std::string& server);
// Calls about a vertex with a million neighbours, and about an ordinary one.
Figures MeasureHub(const std::string& server);

// Loads a star around vertex 0; and `count` named graphs of 100 edges each.
Figures LoadStar(const std::string& server, uint64_t edges);
Figures LoadSmallGraphs(const std::string& server, int count);

// Updates, queries and first pages of a directed graph.
Figures MeasureDirectedVane(const Workload& workload, bool uuids,
                            const std::string& server);
Figures MeasureDirectedRedis(const Workload& workload, bool uuids, int port);
// Loads links, and then runs LinkBench's mix of operations on them.
Figures MeasureLinksVane(size_t links, const std::string& server);
Figures MeasureLinksRedis(size_t links, int port);
// These two read graph "g", which holds the recipe's edges. They time batches
// of vertices' newest edges, and single pages of the hub shape in both orders.
Figures MeasureNewestPages(const TimedRecipe& recipe,
                           const std::string& server);
Figures MeasureHubPages(const TimedRecipe& recipe, const std::string& server);
// Loads sorted sets, and reads the same pages as MeasureNewestPages().
Figures MeasureSortedSets(const TimedRecipe& recipe, int port);
// Gives all of the recipe's edges one deadline, and prints a line just before
// it. Tells how long after it an edge was last served, and all were gone.
Figures MeasureExpiry(const TimedRecipe& recipe, const std::string& server);
// A sliding window of a million edges, kept by a TTL or by deletes.
Figures MeasureWindow(const std::string& server, bool ttl, double seconds);
Figures MeasureWatched(const Workload& workload, const std::string& server,
                       bool watch);
// Single calls that wait for their answers: through one client, and through a
// connection for each thread.
Figures MeasureBlockingVane(const std::string& server, int threads);
Figures MeasureBlockingRedis(int port, int threads);
// Prints an address, and relays its connections to a loopback port for ever.
void ServeRelay(int port, int round_trip_ms);

// Adjacent calls, 64 in flight.
Figures MeasureUnary(const Queries& queries, const std::string& server,
                     bool check);
// Serves Adjacent and nothing else, with a handler that does nothing.
void ServeEmpty();

template <typename Action>
double Time(Action action) {
  const Stopwatch stopwatch;
  action();
  return stopwatch.seconds();
}

// Vane and Redis each add up what they are told, and the sums must agree.
inline double Fold(uint64_t sum) {
  return static_cast<double>(sum % 999'999'937);
}

inline double Quantile(std::vector<double> values, double share) {
  std::sort(values.begin(), values.end());
  return values.at(
      static_cast<size_t>(share * static_cast<double>(values.size())));
}

// Times `ask`, with a millisecond between calls, until stdin is closed.
template <typename Ask>
Figures Probe(Ask ask) {
  std::cout << "begun" << std::endl;
  std::vector<double> latencies;
  pollfd input = {STDIN_FILENO, POLLIN, 0};
  do {
    latencies.push_back(Time(ask));
  } while (poll(&input, 1, 1) == 0);
  return {{"p50", Quantile(latencies, 0.5)},
          {"p99", Quantile(latencies, 0.99)},
          {"longest", *std::max_element(latencies.begin(), latencies.end())},
          {"probes", latencies.size()}};
}

}  // namespace vane

#endif  // VANE_TESTS_BENCH_MEASURES_H_
