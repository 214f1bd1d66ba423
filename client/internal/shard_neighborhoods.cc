#include "client/internal/shard_neighborhoods.h"

#include <numeric>
#include <utility>

#include "client/internal/call.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

// That many pairs of the longest names fit one batch.
constexpr size_t kVerticesPerRead = kMaxBatchNameBytes / (2 * kMaxNameBytes);
// Keeps one batch of first pages well under the work limit.
constexpr uint32_t kFirstPageSize = 1024;

}  // namespace

Vertices ShardNeighborhoods::FirstBatch(absl::Span<const Index> indices) const {
  Vertices batch;
  for (const Index v : indices.subspan(0, kVerticesPerRead))
    batch.Add(VertexAt(v));
  return batch;
}

absl::StatusOr<uint64_t> ShardNeighborhoods::SumOfDegrees(
    absl::Span<const Index> vertices, query::Side side) {
  // A bound on weights or counts would have the shards read every edge.
  const GraphView timed =
      graph_.Where({graph_.filter().since, graph_.filter().until});
  uint64_t sum = 0;
  while (!vertices.empty()) {
    VANE_ASSIGN_OR_RETURN(
        const std::vector<uint64_t> degrees,
        timed.BatchDegree(FirstBatch(vertices), side == query::Side::kIn));
    sum = std::accumulate(degrees.begin(), degrees.end(), sum);
    vertices.remove_prefix(degrees.size());
  }
  return sum;
}

absl::StatusOr<query::NeighborLists> ShardNeighborhoods::List(
    absl::Span<const Index> vertices, query::Side side) {
  return ReadLists(vertices, side, {});
}

absl::StatusOr<query::NeighborLists> ShardNeighborhoods::ListEvents(
    absl::Span<const Index> vertices, query::Side side,
    absl::Span<const Micros> bounds) {
  return ReadLists(vertices, side, bounds);
}

absl::StatusOr<query::NeighborLists> ShardNeighborhoods::ReadLists(
    absl::Span<const Index> vertices, query::Side side,
    absl::Span<const Micros> bounds) {
  const Vertices batch = FirstBatch(vertices);
  const Listing listing = {side == query::Side::kIn, !bounds.empty()};
  VANE_ASSIGN_OR_RETURN(std::vector<NeighborList> pages,
                        graph_.BatchNeighbors(batch, listing, kFirstPageSize));
  query::NeighborLists lists;
  for (NeighborList& page : pages) {
    while (true) {
      VANE_RETURN_IF_ERROR(Spend(page.neighbors.size()));
      if (listing.newest && page.times.size() != page.neighbors.size())
        return MismatchedAnswer();
      for (size_t i = 0; i < page.neighbors.size(); ++i) {
        if (listing.newest) {
          if (!query::WithinBound(page.times[i], side, bounds[lists.size()]))
            continue;
          lists.times.push_back(page.times[i]);
          if (!page.weights.empty()) lists.weights.push_back(page.weights[i]);
        }
        lists.entries.push_back(Find(page.neighbors[i]));
      }
      if (page.next_page_token.empty()) break;
      VANE_ASSIGN_OR_RETURN(
          page, graph_.Neighbors(batch[lists.size()], listing, kMaxPageSize,
                                 page.next_page_token));
    }
    lists.EndList();
  }
  return lists;
}

absl::StatusOr<std::vector<uint8_t>> ShardNeighborhoods::AreNeighbors(
    absl::Span<const Index> vertices, Index v, query::Side side) {
  Edges pairs;
  pairs.v = FirstBatch(vertices);
  for (size_t i = 0; i < pairs.v.size(); ++i) pairs.u.Add(VertexAt(v));
  if (side == query::Side::kIn) std::swap(pairs.u, pairs.v);
  VANE_RETURN_IF_ERROR(Spend(pairs.size()));
  return graph_.BatchAdjacent(pairs);
}

}  // namespace vane
