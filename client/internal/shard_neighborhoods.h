#ifndef VANE_CLIENT_INTERNAL_SHARD_NEIGHBORHOODS_H_
#define VANE_CLIENT_INTERNAL_SHARD_NEIGHBORHOODS_H_

#include <cstdint>
#include <vector>

#include "client/graph_view.h"
#include "core/query/labels.h"
#include "core/query/neighborhoods.h"

namespace vane {

// Gives a local question the neighbours that lie on all the shards, by batched
// reads. Each read may see a later revision than the one before.
class ShardNeighborhoods final : public query::Neighborhoods {
 public:
  ShardNeighborhoods(const GraphView* graph, bool directed)
      : Neighborhoods(directed, kMaxQuestionWork), graph_(*graph) {}

  Index Find(Vertex vertex) override { return numbering_.IndexOf(vertex); }
  Vertex VertexAt(Index v) const override { return numbering_.labels()[v]; }
  size_t slots() const override { return numbering_.slots(); }
  absl::StatusOr<uint64_t> SumOfDegrees(absl::Span<const Index> vertices,
                                        query::Side side) override;
  absl::StatusOr<query::NeighborLists> List(absl::Span<const Index> vertices,
                                            query::Side side) override;
  absl::StatusOr<query::NeighborLists> ListEvents(
      absl::Span<const Index> vertices, query::Side side,
      absl::Span<const Micros> bounds) override;
  absl::StatusOr<std::vector<uint8_t>> AreNeighbors(
      absl::Span<const Index> vertices, Index v, query::Side side) override;

 private:
  // As many of the first of `indices` as are sure to fit one request.
  Vertices FirstBatch(absl::Span<const Index> indices) const;
  // ListEvents(), or with no `bounds` List().
  absl::StatusOr<query::NeighborLists> ReadLists(
      absl::Span<const Index> vertices, query::Side side,
      absl::Span<const Micros> bounds);

  const GraphView& graph_;
  query::Numbering numbering_;
};

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_SHARD_NEIGHBORHOODS_H_
