#include "core/query/live_neighborhoods.h"

#include <algorithm>

#include "core/base/status_macros.h"
#include "core/edges/edge_logs.h"
#include "core/edges/picked_edges.h"
#include "core/graph/graph.h"

namespace vane::query {
namespace {

// A step ends with the list that passes either.
constexpr size_t kEntriesPerStep = 4096;
constexpr size_t kListsPerStep = 512;

// The memory for a hub's events must not outlast the step that read them.
void ForgetHub(std::vector<LogEntry>* events) {
  if (events->capacity() > kEntriesPerStep) *events = std::vector<LogEntry>();
}

}  // namespace

LiveNeighborhoods::LiveNeighborhoods(const LiveGraph* graph,
                                     uint64_t work_limit, Side subjects,
                                     const EdgeFilter& filter)
    : Neighborhoods(graph->options().directed, work_limit),
      live_(*graph),
      graph_(graph->engine().graph()),
      subjects_(subjects),
      filter_(filter),
      filtered_(!filter.picks_all()) {}

Index LiveNeighborhoods::Find(Vertex vertex) {
  if (!directed()) return graph_.Find(live_.EngineId(vertex));
  if (live_.options().bipartite)
    return live_.EngineId(vertex, subjects_ == Side::kIn);
  return live_.dictionary()->Handle(
      std::max(live_.EngineId(vertex), live_.EngineId(vertex, true)));
}

Vertex LiveNeighborhoods::VertexAt(Index v) const {
  return live_.VertexOf(graph_.Id(v));
}

size_t LiveNeighborhoods::slots() const { return graph_.slots(); }

Index LiveNeighborhoods::EngineIndex(Index v, Side side) const {
  return directed() ? live_.dictionary()->Side(v, side == Side::kIn) : v;
}

absl::StatusOr<uint64_t> LiveNeighborhoods::SumOfDegrees(
    absl::Span<const Index> vertices, Side side) {
  uint64_t sum = 0;
  const bool timed = filter_.bounds_time();
  for (const Index v : vertices) {
    const Index owner = EngineIndex(v, side);
    sum += timed ? live_.logs()->logs().Count(owner, {filter_.since},
                                              {filter_.until})
                 : graph_.Degree(owner);
  }
  return sum;
}

absl::Status LiveNeighborhoods::LoadPicked(Index v, Side side,
                                           const EdgeFilter& filter) {
  const Logs& logs = live_.logs()->logs();
  const Index owner = EngineIndex(v, side);
  // A hub is paid for first, since it may be too large to read.
  const bool hub = logs.IsHub(owner);
  events_.clear();
  if (hub) {
    const size_t count = logs.Count(owner, {filter.since}, {filter.until});
    VANE_RETURN_IF_ERROR(Spend(count));
    if (!filter.bounds_weight()) events_.reserve(count);
  }
  const size_t read = AppendPicked(logs, owner, filter, &events_);
  if (directed()) {
    for (LogEntry& event : events_)
      event.neighbor = live_.dictionary()->Handle(event.neighbor);
  }
  return Spend(hub ? 1 : 1 + read);
}

absl::StatusOr<NeighborLists> LiveNeighborhoods::ListPicked(
    absl::Span<const Index> vertices, Side side) {
  NeighborLists lists;
  std::vector<Index>& all = lists.entries;
  const uint64_t pause = work() + kEntriesPerStep;
  for (const Index v : vertices.subspan(0, kListsPerStep)) {
    VANE_RETURN_IF_ERROR(LoadPicked(v, side, filter_));
    const size_t first = all.size();
    for (const LogEntry& event : events_) all.push_back(event.neighbor);
    if (live_.options().repeats == Repeats::kKeep) {
      std::sort(all.begin() + first, all.end());
      all.erase(std::unique(all.begin() + first, all.end()), all.end());
    }
    lists.EndList();
    if (work() >= pause) break;
  }
  ForgetHub(&events_);
  return lists;
}

absl::StatusOr<NeighborLists> LiveNeighborhoods::ListEvents(
    absl::Span<const Index> vertices, Side side,
    absl::Span<const Micros> bounds) {
  NeighborLists lists;
  const uint64_t pause = work() + kEntriesPerStep;
  for (const Index v : vertices.subspan(0, kListsPerStep)) {
    const Micros bound = bounds[lists.size()];
    // A pair's events count on both sides of the bound.
    const EdgeFilter read = filter_.bounds_count() ? filter_
                            : side == Side::kOut
                                ? filter_.During(bound, filter_.until)
                                : filter_.During(filter_.since, bound + 1);
    VANE_RETURN_IF_ERROR(LoadPicked(v, side, read));
    for (const LogEntry& event : events_) {
      if (!WithinBound(event.time, side, bound)) continue;
      lists.entries.push_back(event.neighbor);
      lists.times.push_back(event.time);
      if (live_.options().weights) lists.weights.push_back(event.weight);
    }
    lists.EndList();
    if (work() >= pause) break;
  }
  ForgetHub(&events_);
  return lists;
}

absl::StatusOr<NeighborLists> LiveNeighborhoods::List(
    absl::Span<const Index> vertices, Side side) {
  if (filtered_) return ListPicked(vertices, side);
  // A graph has one or the other.
  NeighborIndex* index = graph_.neighbors();
  const EdgeLogs* logs = live_.logs();
  NeighborLists lists;
  std::vector<Index> owners;
  size_t total = 0;
  for (const Index v : vertices.subspan(0, kListsPerStep)) {
    owners.push_back(EngineIndex(v, side));
    graph_.PrefetchRow(owners.back());
    if (index != nullptr) index->PrefetchHead(owners.back());
    lists.ends.push_back(total += graph_.Degree(owners.back()));
    if (total >= kEntriesPerStep) break;
  }
  VANE_RETURN_IF_ERROR(Spend(total));
  lists.entries.resize(total);
  Index* next = lists.entries.data();
  if (index == nullptr) {
    for (const Index owner : owners) logs->logs().newest().Prefetch(owner);
    for (const Index owner : owners) {
      if (live_.options().repeats == Repeats::kKeep) {
        next = std::ranges::copy(
                   live_.AnyNeighbors(owner, graph_.Degree(owner)), next)
                   .out;
        continue;
      }
      logs->logs().Forward(owner, Logs::kStart, [&](LogEntry entry) {
        *next++ = entry.neighbor;
        return true;
      });
    }
    if (directed()) {
      for (Index& v : lists.entries) v = live_.dictionary()->Handle(v);
    }
    return lists;
  }
  for (const Index owner : owners) {
    graph_.PrefetchList(owner);
    index->PrefetchEntries(owner);
  }
  for (const Index owner : owners)
    index->ForEach(owner, [&next](Index neighbor) { *next++ = neighbor; });
  return lists;
}

// The orientation has each edge once, and keeps even a hub's list short.
absl::StatusOr<NeighborLists> LiveNeighborhoods::ListOnce(
    absl::Span<const Index> vertices) {
  if (directed() || filtered_) return Neighborhoods::ListOnce(vertices);
  NeighborLists lists;
  for (const Index v : vertices.subspan(0, kListsPerStep)) {
    const absl::Span<const Index> out = graph_.Out(v);
    lists.entries.insert(lists.entries.end(), out.begin(), out.end());
    lists.EndList();
    if (lists.entries.size() >= kEntriesPerStep) break;
  }
  VANE_RETURN_IF_ERROR(Spend(lists.entries.size()));
  return lists;
}

absl::StatusOr<std::vector<uint8_t>> LiveNeighborhoods::AreNeighbors(
    absl::Span<const Index> vertices, Index v, Side side) {
  std::vector<uint8_t> adjacent(std::min(vertices.size(), kListsPerStep));
  VANE_RETURN_IF_ERROR(Spend(adjacent.size()));
  const Index owner = EngineIndex(v, side);
  const Side far_side = side == Side::kOut ? Side::kIn : Side::kOut;
  for (size_t i = 0; i < adjacent.size(); ++i) {
    const Index far = EngineIndex(vertices[i], far_side);
    adjacent[i] = graph_.Adjacent(owner, far);
    if (!filtered_ || adjacent[i] == 0) continue;
    live_.logs()->Events(owner, far, &events_);
    VANE_RETURN_IF_ERROR(Spend(events_.size()));
    KeepPicked(filter_, &events_);
    adjacent[i] = !events_.empty();
  }
  return adjacent;
}

}  // namespace vane::query
