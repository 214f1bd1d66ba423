#ifndef VANE_CORE_EDGES_PICKED_EDGES_H_
#define VANE_CORE_EDGES_PICKED_EDGES_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/edges/edge_filter.h"
#include "core/edges/live_graph.h"
#include "core/edges/logs.h"

// Applies an EdgeFilter to the logs. The filter must have passed Check(). A
// vertex is the engine's, so in a directed graph it is a source or a target.

namespace vane {

// Removes those of one pair's events that are not picked.
void KeepPicked(const EdgeFilter& filter, std::vector<LogEntry>* events);

// Appends the picked entries of the log of `v`, oldest first. Returns how many
// it read, which are those within the filter's times.
size_t AppendPicked(const Logs& logs, Index v, const EdgeFilter& filter,
                    std::vector<LogEntry>* entries);

// Counts a vertex's picked edges, and adds up their weights, in steps. The
// graph must not change meanwhile.
class PickedTally {
 public:
  // Without `weighs`, a count in a range of time reads no edge, except under
  // Repeats::kKeep, where it must tell the pairs apart.
  PickedTally(const LiveGraph* graph, const EdgeFilter& filter, bool weighs);

  // The most memory that a tally of `graph` takes.
  static uint64_t MemoryNeeded(const LiveGraph& graph,
                               const EdgeFilter& filter);

  void Begin(Index v);
  // Returns whether the tally is complete.
  bool Step();

  uint64_t edges() const { return edges_; }
  // Infinite if the sum is too large for a double.
  double weight() const { return static_cast<double>(weight_); }
  // About the entries that have been read, for all vertices so far.
  uint64_t work() const { return work_; }

 private:
  struct Pair {
    uint64_t events = 0;
    double weight = 0;  // Of the events that are not yet in the tally.
  };

  void Add(const LogEntry& entry);

  const LiveGraph& graph_;
  const EdgeFilter filter_;
  const bool picks_all_;
  const bool keeps_;
  const bool weighs_;
  uint64_t work_ = 0;

  Index v_ = kNoVertex;
  LogEntry next_;
  uint64_t edges_ = 0;
  long double weight_ = 0;
  absl::flat_hash_map<Index, Pair> pairs_;  // Under Repeats::kKeep.
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_PICKED_EDGES_H_
