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
// Ten million links, and then LinkBench's mix of operations on them.
Figures MeasureLinksVane(const std::string& server);
Figures MeasureLinksRedis(int port);
// The newest 100 edges of a vertex with a million, and of one with 100.
Figures MeasureNewest(const std::string& server);
// A sliding window of a million edges, kept by a TTL or by deletes.
Figures MeasureWindow(const std::string& server, bool ttl, double seconds);
// A reader's longest wait while `count` edges expire at the same moment.
Figures MeasureMassExpiry(const std::string& server, uint64_t count);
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
