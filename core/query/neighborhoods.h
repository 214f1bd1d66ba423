#ifndef VANE_CORE_QUERY_NEIGHBORHOODS_H_
#define VANE_CORE_QUERY_NEIGHBORHOODS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/edges/edges.h"
#include "core/graph/index.h"

namespace vane::query {

// Which edges of a vertex. Without direction, both mean all of them.
enum class Side { kOut, kIn };

// Whether ListEvents() gives an event with this time.
inline bool WithinBound(Micros time, Side side, Micros bound) {
  return side == Side::kOut ? time >= bound : time <= bound;
}

// Lists of vertices, end to end.
struct NeighborLists {
  size_t size() const { return ends.size(); }
  absl::Span<const Index> operator[](size_t i) const {
    const size_t begin = i == 0 ? 0 : ends[i - 1];
    return {entries.data() + begin, ends[i] - begin};
  }
  void EndList() { ends.push_back(entries.size()); }

  std::vector<Index> entries;
  std::vector<size_t> ends;
  // Of each entry, from ListEvents(). Weights only if the graph keeps them.
  std::vector<Micros> times;
  std::vector<double> weights;
};

// A graph as one local question reads it: the live one on a server, or a
// cluster's shards through batched reads. It numbers the vertices, and counts
// the edges that are looked at against the question's work limit. If the
// question has a filter, the graph has only the edges that it picks.
class Neighborhoods {
 public:
  Neighborhoods(bool directed, uint64_t work_limit)
      : directed_(directed), work_limit_(work_limit) {}
  virtual ~Neighborhoods() = default;

  bool directed() const { return directed_; }

  // The edges that have been looked at.
  uint64_t work() const { return work_; }

  // A vertex with no edge may get kNoVertex, which has no edge either.
  virtual Index Find(Vertex vertex) = 0;
  // A name is valid until the next call that is not const.
  virtual Vertex VertexAt(Index v) const = 0;
  // Every index given out so far is below this.
  virtual size_t slots() const = 0;

  // Under a filter it may be too high.
  virtual absl::StatusOr<uint64_t> SumOfDegrees(
      absl::Span<const Index> vertices, Side side) = 0;

  // These four deal with the first few of `vertices`, and at least with one:
  // as many as make a short step. `vertices` must not be empty.

  // The neighbours of each.
  virtual absl::StatusOr<NeighborLists> List(absl::Span<const Index> vertices,
                                             Side side) = 0;
  // The events of each, in a graph with times. On the side kOut they are those
  // at or after the vertex's bound, and on the side kIn those at or before it.
  virtual absl::StatusOr<NeighborLists> ListEvents(
      absl::Span<const Index> vertices, Side side,
      absl::Span<const Micros> bounds) = 0;
  // Some neighbours of each, ignoring direction. Every edge of the graph shows
  // in the list of exactly one of its ends, though perhaps twice.
  virtual absl::StatusOr<NeighborLists> ListOnce(
      absl::Span<const Index> vertices);
  // A 0 or a 1 for each: whether it is a neighbour of `v`.
  virtual absl::StatusOr<std::vector<uint8_t>> AreNeighbors(
      absl::Span<const Index> vertices, Index v, Side side) = 0;

 protected:
  // Fails with kWorkLimit if this many more edges are too many.
  absl::Status Spend(uint64_t edges) {
    work_ += edges;
    return work_ <= work_limit_ ? absl::OkStatus() : WorkLimitReached();
  }

 private:
  absl::Status WorkLimitReached() const;

  const bool directed_;
  const uint64_t work_limit_;
  uint64_t work_ = 0;
};

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_NEIGHBORHOODS_H_
