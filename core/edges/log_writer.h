#ifndef VANE_CORE_EDGES_LOG_WRITER_H_
#define VANE_CORE_EDGES_LOG_WRITER_H_

#include <bitset>
#include <cstddef>
#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/edges/edge_logs.h"
#include "core/edges/live_graph.h"

namespace vane {

// Applies a few hundred pairs of engine ids to a graph that has logs, by its
// rule for repeats.
//
// The logs decide each outcome. The engine spares them the search for a pair
// that is new, and afterwards gets the pairs that come or go.
class LogWriter {
 public:
  // Either column may be empty. The last outcomes of `effects` are these
  // pairs'.
  LogWriter(LiveGraph* graph, BatchView ids, absl::Span<const Micros> times,
            absl::Span<const double> weights, WriteContext context,
            Effects* effects);

  void Run();

 private:
  // These three deal with the current pair, and leave its values in `entry_`.
  Outcome Insert();
  Outcome InsertEvent();
  Outcome Delete();

  // The current pair's entry; under Repeats::kKeep, any one.
  std::optional<LogEntry> Find() const;
  // What the current pair gives, with the defaults of a new edge.
  LogEntry Given();
  bool TooOld(Micros time) const;
  void BeforeChange();
  Outcome AddEdge();

  // Under Repeats::kLatest.
  void LookUpTombstones();
  std::optional<Micros> Tombstone() const;
  void Bury(Micros time);

  size_t Hash() const { return PairKey(a_, b_) * 0x9e3779b97f4a7c15 >> 49; }

  LiveGraph& graph_;
  const GraphOptions& options_;
  EdgeLogs& logs_;
  const BatchView ids_;
  const absl::Span<const Micros> times_;
  const absl::Span<const double> weights_;
  const WriteContext context_;
  Effects& effects_;
  const size_t first_;  // Of these pairs, in `effects_`.

  std::vector<uint8_t> was_adjacent_;
  std::bitset<1 << 15> changed_;  // By Hash(): may have come or gone since.
  Batch changes_;

  size_t i_ = 0;
  Index a_ = kNoVertex;
  Index b_ = kNoVertex;
  LogEntry entry_;
  std::vector<LogEntry> events_;

  Edges pairs_;  // As users name them.
  EdgeValues old_tombstones_;
  absl::flat_hash_map<uint64_t, Micros> new_tombstones_;  // By PairKey().
  Edges buried_;
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_LOG_WRITER_H_
