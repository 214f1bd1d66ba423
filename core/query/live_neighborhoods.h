#ifndef VANE_CORE_QUERY_LIVE_NEIGHBORHOODS_H_
#define VANE_CORE_QUERY_LIVE_NEIGHBORHOODS_H_

#include <cstdint>
#include <vector>

#include "core/edges/live_graph.h"
#include "core/graph/packed_runs.h"
#include "core/limits.h"
#include "core/query/neighborhoods.h"

namespace vane::query {

// Reads a LiveGraph that has the neighbour index. While this is in use, the
// graph may do deferred work, but must not be updated or tidied.
//
// An index is the engine's. In a directed graph, where a vertex has two of
// those, it is the dictionary's handle.
class LiveNeighborhoods final : public Neighborhoods {
 public:
  // In a bipartite graph, Find() gives the vertex that has edges on the side
  // `subjects`. The filter must have passed Check().
  explicit LiveNeighborhoods(const LiveGraph* graph,
                             uint64_t work_limit = kMaxQuestionWork,
                             Side subjects = Side::kOut,
                             const EdgeFilter& filter = {});

  Index Find(Vertex vertex) override;
  Vertex VertexAt(Index v) const override;
  size_t slots() const override;
  absl::StatusOr<uint64_t> SumOfDegrees(absl::Span<const Index> vertices,
                                        Side side) override;
  absl::StatusOr<NeighborLists> List(absl::Span<const Index> vertices,
                                     Side side) override;
  absl::StatusOr<NeighborLists> ListEvents(
      absl::Span<const Index> vertices, Side side,
      absl::Span<const Micros> bounds) override;
  absl::StatusOr<NeighborLists> ListOnce(
      absl::Span<const Index> vertices) override;
  absl::StatusOr<std::vector<uint8_t>> AreNeighbors(
      absl::Span<const Index> vertices, Index v, Side side) override;

 private:
  // The engine's vertex that has the edges on this side of `v`.
  Index EngineIndex(Index v, Side side) const;
  // Replaces `events_` with the picked ones of `v`, whose neighbours are
  // indices as this class gives them.
  absl::Status LoadPicked(Index v, Side side, const EdgeFilter& filter);
  absl::StatusOr<NeighborLists> ListPicked(absl::Span<const Index> vertices,
                                           Side side);

  const LiveGraph& live_;
  Graph& graph_;
  const Side subjects_;
  const EdgeFilter filter_;
  const bool filtered_;
  std::vector<LogEntry> events_;
};

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_LIVE_NEIGHBORHOODS_H_
