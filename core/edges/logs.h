#ifndef VANE_CORE_EDGES_LOGS_H_
#define VANE_CORE_EDGES_LOGS_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "absl/container/btree_map.h"
#include "absl/container/node_hash_map.h"
#include "core/base/sum.h"
#include "core/graph/packed_runs.h"

namespace vane {

// A sorted log of entries for each engine vertex. A short log is one run. A
// hub's newest entries are still that run, so that writes in order of time and
// first pages touch nothing else. Its older ones are in chunks.
class Logs {
 public:
  static constexpr LogEntry kStart = {kMinTime};
  static constexpr LogEntry kEnd = {kMaxTime + 1};
  static constexpr size_t kFetchedTogether = 32;

  Logs(BigArray<VertexRow>* rows, bool times, bool weights)
      : newest_(rows, times, weights), chunks_(&chunk_rows_, times, weights) {}

  void Reserve(size_t slots) { newest_.Reserve(slots); }
  // The run that is the whole log of a vertex that is no hub.
  const PackedRuns& newest() const { return newest_; }
  bool IsHub(Index v) const { return newest_.Marked(v); }
  // Starts the loads that reading either end of these logs needs.
  void Prefetch(const auto& vertices) const {
    for (const Index v : vertices) newest_.PrefetchHead(v);
    for (const Index v : vertices) newest_.Prefetch(v);
  }

  void Add(Index v, LogEntry entry) {
    if (newest_.Size(v) < PackedRuns::kMaxSize &&
        (!IsHub(v) || newest_.View(v).Precedes(0, entry)))
      return newest_.Insert(v, entry);
    AddAtHub(v, entry);
  }
  // Removes the first entry with this time and neighbour, which must exist.
  void Remove(Index v, LogEntry entry);

  // Calls `visit(entry)` from `first` on, until it returns false.
  template <typename Visit>
  void Forward(Index v, LogEntry first, Visit visit) const {
    ForEachRun(v, first, [&](const RunView& run) {
      for (size_t i = run.LowerBound(first); i < run.size(); ++i) {
        if (!visit(run[i])) return false;
      }
      return true;
    });
  }
  // The same for the entries before `end`, newest first.
  template <typename Visit>
  void Backward(Index v, LogEntry end, Visit visit) const {
    const auto read = [&](const RunView& run) {
      for (size_t i = run.LowerBound(end); i > 0; --i) {
        if (!visit(run[i - 1])) return false;
      }
      return true;
    };
    if (!read(newest_.View(v)) || !IsHub(v)) return;
    const Hub& hub = hubs_.at(v);
    auto at = hub.lower_bound(Key(end));
    if (at != hub.end()) ++at;
    while (at != hub.begin() && read(chunks_.View((--at)->second))) continue;
  }
  // The first entry from `first` on, or kEnd.
  LogEntry Seek(Index v, LogEntry first) const;
  // The entries from `first` on and before `end`. It reads none between them.
  size_t Count(Index v, LogEntry first, LogEntry end) const;
  // Their total weight. A chunk's total is kept until the chunk changes. If
  // many are missing, it works out some and gives nothing, so call it again.
  std::optional<double> TryWeight(Index v, LogEntry first, LogEntry end) const;

  void Trim();
  size_t memory_bytes() const;

 private:
  // A hub's chunks. A key lies between its chunk's entries and the next one's.
  using Hub = absl::btree_multimap<std::pair<int64_t, Index>, Index>;
  static Hub::key_type Key(LogEntry entry) {
    return {entry.time, entry.neighbor};
  }

  // Calls `visit(run)` from the run that would hold `first`, while it is true.
  template <typename Visit>
  void ForEachRun(Index v, LogEntry first, Visit visit) const {
    if (IsHub(v)) {
      const Hub& hub = hubs_.at(v);
      for (auto at = hub.lower_bound(Key(first)); at != hub.end(); ++at) {
        if (!visit(chunks_.View(at->second))) return;
      }
    }
    visit(newest_.View(v));
  }
  // Calls `whole(chunk)` for each chunk that lies between `first` and `end`,
  // and `part(run)` for the other runs that may have such entries.
  template <typename Whole, typename Part>
  void ForEachRunBetween(Index v, LogEntry first, LogEntry end, Whole whole,
                         Part part) const;
  void ForgetWeight(Index chunk) {
    if (chunk < chunk_weights_.size()) chunk_weights_[chunk].reset();
  }
  void AddAtHub(Index v, LogEntry entry);
  // Moves a chunk's entries to the front of the run after it.
  void MergeIntoNext(Index v, Hub& hub, Hub::iterator chunk);

  PackedRuns newest_;
  BigArray<VertexRow> chunk_rows_;
  PackedRuns chunks_;
  Index chunk_slots_ = 0;
  std::vector<Index> unused_chunks_;
  mutable std::vector<std::optional<Sum>> chunk_weights_;
  absl::node_hash_map<Index, Hub> hubs_;
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_LOGS_H_
