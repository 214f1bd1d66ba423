#include "core/edges/edge_logs.h"

#include <algorithm>

#include "core/base/sum.h"

namespace vane {
namespace {

// In a B-tree whose nodes are about three quarters full.
constexpr size_t kBytesPerHubPair = 22;

// Greater for an older time, and 0 only for Logs::kEnd.
uint64_t Age(Micros time) { return Logs::kEnd.time - time; }

}  // namespace

LogEntry Total(absl::Span<const LogEntry> events) {
  LogEntry total = events.back();
  if (events.size() == 1) return total;
  Sum sum;
  for (const LogEntry& event : events) sum.Add(event.weight);
  total.weight = sum.value();
  return total;
}

EdgeLogs::EdgeLogs(const GraphOptions* options, Graph* graph,
                   const Dictionary* dictionary)
    : options_(*options),
      dictionary_(*dictionary),
      logs_(&graph->vertices().rows(), options->times, options->weights),
      oldest_known_to_(options->ttl ? SIZE_MAX : 0) {}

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
  if (entry.time != time || entry.neighbor != wanted) return std::nullopt;
  return {{time, b, entry.weight}};
}

void EdgeLogs::Events(Index a, Index b, std::vector<LogEntry>* events) const {
  events->clear();
  if (options_.repeats != Repeats::kKeep) {
    if (const std::optional<LogEntry> entry = Find(a, b))
      events->push_back(*entry);
    return;
  }
  const Index v = SearchedEnd(a, b);
  const Index wanted = v == a ? b : a;
  if (!logs_.IsHub(v)) {
    const RunView run = logs_.newest().View(v);
    for (size_t i = 0; i < run.size(); ++i) {
      if (run.neighbor(i) == wanted)
        events->push_back({run.time(i), b, run.weight(i)});
    }
  } else {
    for (auto at = hub_pairs_.lower_bound({PairKey(a, b), kMinTime});
         at != hub_pairs_.end() && at->first == PairKey(a, b); ++at) {
      if (events->empty() || events->back().time != at->second)
        ListNeighbor(a, at->second, b, events);
    }
  }
  if (!std::is_sorted(events->begin(), events->end(), EventLess))
    std::sort(events->begin(), events->end(), EventLess);
}

void EdgeLogs::Add(Index a, LogEntry entry) {
  ++size_;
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
  --size_;
  const Index b = entry.neighbor;
  if (options_.times && logs_.IsHub(a) && logs_.IsHub(b))
    hub_pairs_.erase(hub_pairs_.find({PairKey(a, b), entry.time}));
  const bool a_was_hub = logs_.IsHub(a);
  const bool b_was_hub = logs_.IsHub(b);
  RemoveFromLog(a, entry, true);
  RemoveFromLog(b, {entry.time, a}, !options_.directed);
  if (orders_.empty()) return;
  // An order may look the pair up, so both logs must have lost the entry first.
  if (a_was_hub) UpdateOrders(a, entry, false);
  if (b_was_hub) UpdateOrders(b, {entry.time, a}, false);
}

void EdgeLogs::RemoveFromLog(Index v, LogEntry entry, bool source) {
  const bool was_hub = logs_.IsHub(v);
  logs_.Remove(v, entry);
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

bool EdgeLogs::FollowTtl(size_t count) {
  if (!options_.ttl) {
    oldest_ = {};
    oldest_known_to_ = 0;
    return true;
  }
  Reserve();
  for (size_t& v = oldest_known_to_; v < dictionary_.slots(); ++v) {
    if (count-- == 0) return false;
    if (!dictionary_.IsTarget(v))
      oldest_.Raise(v, Age(logs_.Seek(v, Logs::kStart).time));
  }
  oldest_known_to_ = SIZE_MAX;
  return true;
}

std::optional<Micros> EdgeLogs::oldest_time() const {
  if (oldest_.max() == 0) return std::nullopt;
  return Logs::kEnd.time - oldest_.max();
}

void EdgeLogs::NextOld(Micros through, size_t limit, Position* at,
                       Batch* pairs) const {
  const uint64_t age = Age(std::min(through, kMaxTime));
  for (std::vector<Index> sources; pairs->size() < limit; sources.clear()) {
    for (Index v = oldest_.Next(at->source, age);
         v != kNoVertex && sources.size() < Logs::kFetchedTogether;
         v = oldest_.Next(v + 1, age))
      sources.push_back(v);
    if (sources.empty()) return;
    logs_.Prefetch(sources);
    for (const Index v : sources) {
      if (v != at->source) *at = {v};
      logs_.Forward(v, at->entry, [&](LogEntry entry) {
        if (entry.time > through) return false;
        if (options_.directed || v < entry.neighbor)
          pairs->Add(v, entry.neighbor);
        at->entry = entry.successor();
        return pairs->size() < limit;
      });
      if (pairs->size() == limit) return;
      *at = {v + 1};
    }
  }
}

size_t EdgeLogs::memory_bytes() const {
  return logs_.memory_bytes() + hub_pairs_.size() * kBytesPerHubPair +
         oldest_.memory_bytes() + order_bytes_;
}

}  // namespace vane
