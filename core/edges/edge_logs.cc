#include "core/edges/edge_logs.h"

namespace vane {
namespace {

// In a B-tree whose nodes are about three quarters full.
constexpr size_t kBytesPerHubPair = 22;

// Greater for an older time, and 0 only for Logs::kEnd.
uint64_t Age(Micros time) { return Logs::kEnd.time - time; }

}  // namespace

EdgeLogs::EdgeLogs(const GraphOptions* options, Graph* graph,
                   const Dictionary* dictionary)
    : options_(*options),
      dictionary_(*dictionary),
      logs_(&graph->vertices().rows(), options->times, options->weights) {}

void EdgeLogs::Reserve() {
  logs_.Reserve(dictionary_.slots());
  if (options_.ttl) oldest_.Reserve(dictionary_.slots());
}

std::optional<LogEntry> EdgeLogs::Find(Index a, Index b) const {
  const Index v = SearchedEnd(a, b);
  const Index wanted = v == a ? b : a;
  if (options_.times && !logs_.IsHub(v)) {
    const RunView run = logs_.newest().View(v);
    for (size_t i = 0; i < run.size(); ++i) {
      if (run.neighbor(i) == wanted) return {{run.time(i), b, run.weight(i)}};
    }
    return std::nullopt;
  }
  Micros time = 0;
  if (options_.times) {
    const auto found = hub_pairs_.lower_bound({PairKey(a, b), kMinTime});
    if (found == hub_pairs_.end() || found->first != PairKey(a, b))
      return std::nullopt;
    time = found->second;
    if (!options_.weights) return {{time, b}};
  }
  const LogEntry entry = logs_.Seek(v, {time, wanted});
  if (entry.neighbor != wanted) return std::nullopt;
  return {{time, b, entry.weight}};
}

void EdgeLogs::Add(Index a, LogEntry entry) {
  const Index b = entry.neighbor;
  if (options_.times && logs_.IsHub(a) && logs_.IsHub(b))
    hub_pairs_.emplace(PairKey(a, b), entry.time);
  AddToLog(a, entry, true);
  AddToLog(b, {entry.time, a, entry.weight}, !options_.directed);
}

inline void EdgeLogs::AddToLog(Index v, LogEntry entry, bool source) {
  const bool was_hub = logs_.IsHub(v);
  logs_.Add(v, entry);
  if (was_hub && !orders_.empty()) UpdateOrders(v, entry, true);
  if (!was_hub && logs_.IsHub(v)) SetHubPairs(v, true);
  if (options_.ttl && source) oldest_.Raise(v, Age(entry.time));
}

void EdgeLogs::Remove(Index a, LogEntry entry) {
  const Index b = entry.neighbor;
  if (options_.times && logs_.IsHub(a) && logs_.IsHub(b))
    hub_pairs_.erase(hub_pairs_.find({PairKey(a, b), entry.time}));
  RemoveFromLog(a, entry, true);
  RemoveFromLog(b, {entry.time, a}, !options_.directed);
}

void EdgeLogs::RemoveFromLog(Index v, LogEntry entry, bool source) {
  const bool was_hub = logs_.IsHub(v);
  logs_.Remove(v, entry);
  if (was_hub && !orders_.empty()) UpdateOrders(v, entry, false);
  if (was_hub && !logs_.IsHub(v)) SetHubPairs(v, false);
  if (options_.ttl && source && oldest_.Get(v) == Age(entry.time))
    oldest_.Lower(v, Age(logs_.Seek(v, Logs::kStart).time));
}

void EdgeLogs::SetHubPairs(Index v, bool is_hub) {
  if (!options_.times) return;
  logs_.Forward(v, Logs::kStart, [&](LogEntry entry) {
    if (!logs_.IsHub(entry.neighbor)) return true;
    const std::pair item(PairKey(v, entry.neighbor), entry.time);
    is_hub ? hub_pairs_.insert(item) : hub_pairs_.erase(hub_pairs_.find(item));
    return true;
  });
}

std::optional<Micros> EdgeLogs::oldest_time() const {
  if (oldest_.max() == 0) return std::nullopt;
  return Logs::kEnd.time - oldest_.max();
}

void EdgeLogs::NextOld(Micros through, size_t limit, Position* at,
                       Batch* pairs) const {
  const uint64_t age = Age(std::min(through, kMaxTime));
  while (pairs->size() < limit) {
    const Index v = oldest_.Next(at->source, age);
    if (v == kNoVertex) return;
    if (v != at->source) *at = {v};
    logs_.Forward(v, at->entry, [&](LogEntry entry) {
      if (entry.time > through) return false;
      if (options_.directed || v < entry.neighbor)
        pairs->Add(v, entry.neighbor);
      at->entry = entry.successor();
      return pairs->size() < limit;
    });
    if (pairs->size() < limit) *at = {v + 1};
  }
}

size_t EdgeLogs::memory_bytes() const {
  return logs_.memory_bytes() + hub_pairs_.size() * kBytesPerHubPair +
         oldest_.memory_bytes() + order_bytes_;
}

}  // namespace vane
