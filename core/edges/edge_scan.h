#ifndef VANE_CORE_EDGES_EDGE_SCAN_H_
#define VANE_CORE_EDGES_EDGE_SCAN_H_

#include <cstddef>
#include <memory>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "core/edges/chunk.h"
#include "core/edges/edge_filter.h"
#include "core/edges/live_graph.h"
#include "core/graph/graph_scan.h"
#include "core/graph/packed_runs.h"

namespace vane {

// Reads a LiveGraph as it stood when the scan was opened, while updates go on.
// Under Repeats::kKeep it gives a pair once for each event. It belongs to the
// graph's thread, and keeps the graph alive.
class EdgeScan {
 public:
  // The filter must have passed Check().
  explicit EdgeScan(std::shared_ptr<LiveGraph> graph,
                    const EdgeFilter& filter = {});
  EdgeScan(const EdgeScan&) = delete;
  EdgeScan& operator=(const EdgeScan&) = delete;
  ~EdgeScan();

  // Use one of these two throughout. Each may yield nothing, and returns false
  // once every edge has been read.

  // Replaces `edges` with up to `limit` more, and no more than a batch's names.
  bool Next(size_t limit, Edges* edges);
  // Adds up to `limit` more to `chunk`, and no more than a batch's names.
  bool Extend(size_t limit, Chunk* chunk);

  // Memory held for edges that changed before the scan reached them.
  size_t saved_bytes() const;
  // The pairs whose times or weights have been read, picked or not.
  uint64_t pairs_read() const { return pairs_read_; }
  const LiveGraph& graph() const { return *graph_; }

 private:
  friend class LiveGraph;
  friend class LogWriter;

  // The edge between `a` and `b` is about to change or go.
  void BeforeChange(Index a, Index b);
  // Moves on to the next of `fetched_`.
  void LoadEvents();
  // Fills `arcs_`, and adds their values to the two columns.
  bool Advance(size_t limit, std::vector<Micros>* times,
               std::vector<double>* weights);

  const std::shared_ptr<LiveGraph> graph_;
  const EdgeFilter filter_;
  GraphScan lists_;
  // By PairKey(): the values that changed edges had when the scan was opened.
  absl::flat_hash_map<uint64_t, absl::InlinedVector<LogEntry, 1>> old_values_;
  size_t old_events_ = 0;
  // Arcs that have come from the lists. The one before `next_fetched_` has
  // `events_`, of which those from `next_event_` on have yet to be given.
  Batch fetched_;
  size_t next_fetched_ = 0;
  std::vector<LogEntry> events_;
  size_t next_event_ = 0;
  uint64_t pairs_read_ = 0;
  Batch arcs_;
  // Handles whose vertices lost their last edge while this scan was open.
  absl::flat_hash_set<Index> held_;
  // By index: 2 more than what stands for it in the chunks' arcs, or 0.
  BigArray<uint32_t> numbers_;
  uint32_t numbered_ = 0;
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_EDGE_SCAN_H_
