#include "core/query/live_neighborhoods.h"

#include <algorithm>

#include "core/base/status_macros.h"
#include "core/edges/edge_logs.h"
#include "core/graph/graph.h"

namespace vane::query {
namespace {

// A step ends with the list that passes either.
constexpr size_t kEntriesPerStep = 4096;
constexpr size_t kListsPerStep = 512;

}  // namespace

LiveNeighborhoods::LiveNeighborhoods(const LiveGraph* graph,
                                     uint64_t work_limit, Side subjects)
    : Neighborhoods(graph->options().directed, work_limit),
      live_(*graph),
      graph_(graph->engine().graph()),
      subjects_(subjects) {}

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
  for (const Index v : vertices) sum += graph_.Degree(EngineIndex(v, side));
  return sum;
}

absl::StatusOr<NeighborLists> LiveNeighborhoods::List(
    absl::Span<const Index> vertices, Side side) {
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
  if (directed()) return Neighborhoods::ListOnce(vertices);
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
  for (size_t i = 0; i < adjacent.size(); ++i)
    adjacent[i] = graph_.Adjacent(owner, EngineIndex(vertices[i], far_side));
  return adjacent;
}

}  // namespace vane::query
