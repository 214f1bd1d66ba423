#include "core/edges/picked_edges.h"

#include <algorithm>
#include <utility>

#include "core/edges/edge_logs.h"

namespace vane {
namespace {

constexpr size_t kEntriesPerTallyStep = 4096;
// Logs::Count() visits each chunk of a hub, and a chunk has about this many.
constexpr size_t kEntriesPerChunk = 256;

}  // namespace

void KeepPicked(const EdgeFilter& filter, std::vector<LogEntry>* events) {
  std::erase_if(*events, [&](const LogEntry& event) {
    return !filter.Picks(event.time, event.weight);
  });
  if (events->size() < filter.min_count) events->clear();
}

size_t AppendPicked(const Logs& logs, Index v, const EdgeFilter& filter,
                    std::vector<LogEntry>* entries) {
  const size_t first = entries->size();
  size_t read = 0;
  logs.Forward(v, {filter.since}, [&](LogEntry entry) {
    if (entry.time >= filter.until) return false;
    ++read;
    if (filter.Picks(entry.time, entry.weight)) entries->push_back(entry);
    return true;
  });
  if (!filter.bounds_count()) return read;
  absl::flat_hash_map<Index, uint64_t> counts;
  for (size_t i = first; i < entries->size(); ++i)
    ++counts[(*entries)[i].neighbor];
  const auto too_rare = [&](const LogEntry& entry) {
    return counts[entry.neighbor] < filter.min_count;
  };
  entries->erase(
      std::remove_if(entries->begin() + first, entries->end(), too_rare),
      entries->end());
  return read;
}

PickedTally::PickedTally(const LiveGraph* graph, const EdgeFilter& filter,
                         bool weighs)
    : graph_(*graph),
      filter_(filter),
      picks_all_(filter.picks_all()),
      keeps_(graph->options().repeats == Repeats::kKeep),
      weighs_(weighs && graph->options().weights) {}

uint64_t PickedTally::MemoryNeeded(const LiveGraph& graph,
                                   const EdgeFilter& filter) {
  // A hash table may be under half full.
  constexpr uint64_t kBytesPerPair = 2 * sizeof(std::pair<Index, Pair>);
  if (graph.options().repeats != Repeats::kKeep || filter.picks_all()) return 0;
  return kBytesPerPair * graph.vertices();
}

void PickedTally::Begin(Index v) {
  v_ = v;
  next_ = {filter_.since};
  edges_ = picks_all_ ? graph_.engine().graph().Degree(v) : 0;
  weight_ = 0;
  pairs_.clear();
}

inline void PickedTally::Add(const LogEntry& entry) {
  if (picks_all_ || !keeps_) {
    edges_ += !picks_all_;
    weight_ += entry.weight;
    return;
  }
  Pair& pair = pairs_[entry.neighbor];
  pair.weight += entry.weight;
  if (++pair.events < filter_.min_count) return;
  edges_ += pair.events == std::max<uint64_t>(filter_.min_count, 1);
  weight_ += std::exchange(pair.weight, 0);
}

bool PickedTally::Step() {
  ++work_;
  if (picks_all_ && !weighs_) return true;
  const Logs& logs = graph_.logs()->logs();
  if (!weighs_ && !keeps_ && !filter_.bounds_weight()) {
    edges_ = logs.Count(v_, next_, {filter_.until});
    work_ += edges_ / kEntriesPerChunk;
    return true;
  }
  const uint64_t pause = work_ + kEntriesPerTallyStep;
  bool complete = true;
  logs.Forward(v_, next_, [&](LogEntry entry) {
    if (entry.time >= filter_.until) return false;
    // A step cannot end between two events of one pair at one time.
    complete = work_ < pause || entry < next_;
    if (!complete) return false;
    ++work_;
    next_ = entry.successor();
    if (filter_.Picks(entry.time, entry.weight)) Add(entry);
    return true;
  });
  return complete;
}

}  // namespace vane
