#include "client/cli/copy/compare.h"

#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/hash/hash.h"
#include "absl/time/clock.h"
#include "client/cli/output.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

absl::StatusOr<EdgeValues> LookUp(const GraphClient& graph,
                                  const GraphOptions& kind,
                                  const Edges& pairs) {
  if (!kind.times && !kind.weights) {
    // Release 1 has this call too.
    EdgeValues values;
    VANE_ASSIGN_OR_RETURN(values.adjacent, graph.BatchAdjacent(pairs));
    return values;
  }
  VANE_ASSIGN_OR_RETURN(EdgeValues values, graph.GetEdges(pairs));
  if (values.times.size() != pairs.times.size() ||
      values.weights.size() != pairs.weights.size())
    return absl::AbortedError("a graph was replaced while it was compared");
  return values;
}

bool AboutToExpire(const GraphOptions& kind, const EdgeData& data,
                   absl::Time now) {
  return kind.ttl && !kind.event_clock && data.time &&
         absl::FromUnixMicros(*data.time + *kind.ttl) < now + kClockSkew;
}

uint64_t HashOfEvent(const Edges& events, size_t i, bool directed) {
  Vertex u = events.u[i];
  Vertex v = events.v[i];
  if (!directed && v < u) std::swap(u, v);
  const EdgeData data = DataAt(events, i);
  return absl::HashOf(u.number, u.name, v.number, v.name, data.time,
                      data.weight);
}

absl::StatusOr<Comparison> CompareEvents(const GraphClient& graph,
                                         const GraphClient& other,
                                         const GraphOptions& kind) {
  absl::flat_hash_map<uint64_t, int64_t> unmatched;
  const auto remember = [&](const Edges& events) {
    for (size_t i = 0; i < events.size(); ++i)
      ++unmatched[HashOfEvent(events, i, kind.directed)];
    return absl::OkStatus();
  };
  VANE_RETURN_IF_ERROR(other.Export(remember).status());
  Comparison result;
  const auto compare = [&](const Edges& events) {
    const absl::Time now = absl::Now();
    for (size_t i = 0; i < events.size(); ++i) {
      const auto found = unmatched.find(HashOfEvent(events, i, kind.directed));
      if ((found != unmatched.end() && found->second-- > 0) ||
          AboutToExpire(kind, DataAt(events, i), now))
        continue;
      if (result.missing++ == 0)
        AppendEnds(events.u[i], events.v[i], false, &result.example);
    }
    result.edges += events.size();
    return absl::OkStatus();
  };
  VANE_RETURN_IF_ERROR(graph.Export(compare).status());
  return result;
}

}  // namespace

absl::StatusOr<Comparison> Compare(
    const GraphClient& graph, const GraphClient& other,
    const GraphOptions& kind,
    const std::function<absl::Status(Edges)>& on_missing) {
  if (kind.repeats == Repeats::kKeep) return CompareEvents(graph, other, kind);
  Comparison result;
  const auto compare = [&](const Edges& edges) -> absl::Status {
    if (edges.empty()) return absl::OkStatus();
    VANE_ASSIGN_OR_RETURN(const EdgeValues found, LookUp(other, kind, edges));
    const absl::Time now = absl::Now();
    Edges missing;
    for (size_t i = 0; i < edges.size(); ++i) {
      const EdgeData ours = DataAt(edges, i);
      const EdgeData theirs = DataAt(found, i);
      const bool present = found.adjacent[i] != 0;
      if ((present && ours.time == theirs.time &&
           ours.weight == theirs.weight) ||
          AboutToExpire(kind, ours, now))
        continue;
      if (result.example.empty())
        AppendEnds(edges.u[i], edges.v[i], false, &result.example);
      ++(present ? result.changed : result.missing);
      if (!present) missing.Add(edges.u[i], edges.v[i]);
    }
    result.edges += edges.size();
    return on_missing && !missing.empty() ? on_missing(std::move(missing))
                                          : absl::OkStatus();
  };
  VANE_RETURN_IF_ERROR(graph.Export(compare).status());
  return result;
}

bool SameOptions(const std::string& name, const GraphOptions& a,
                 const GraphOptions& b) {
  return name == kDefaultGraph || a == b;
}

}  // namespace vane
