#ifndef VANE_CORE_FORMATS_EDGE_QUEUE_H_
#define VANE_CORE_FORMATS_EDGE_QUEUE_H_

#include <cstddef>
#include <limits>
#include <optional>
#include <vector>

#include "core/edges/edges.h"

namespace vane::formats {

// What a row says about an edge besides its ends.
struct Details {
  bool removal = false;
  // The format does not tell the directions apart, so a directed graph gets
  // both.
  bool symmetric = false;
  // The file may list the edge again from its other end.
  bool maybe_mirrored = false;
  std::optional<Micros> time;
  std::optional<double> weight;
};

// Updates that are parsed and not yet delivered. One line may give more than a
// batch, and rows may differ in whether they have a time or a weight.
class EdgeQueue {
 public:
  // With `timed_deletes`, a delete's time counts as an insert's does.
  explicit EdgeQueue(bool timed_deletes) : timed_deletes_(timed_deletes) {}

  size_t size() const { return edges_.size() - taken_; }
  size_t name_bytes() const { return edges_.name_bytes(); }

  // `End` is a Vertex, or a number or a name, which is faster to pass.
  template <typename End>
  void Push(End u, End v, const Details& details) {
    if (details.time) SetNext(edges_.times, *details.time, kNoTime);
    if (details.weight) SetNext(edges_.weights, *details.weight, kNoWeight);
    edges_.Add(u, v, details.removal);
  }
  // For appending pairs of numbers directly.
  Edges* edges() { return &edges_; }
  // Drops the newest updates.
  void Truncate(size_t size);

  // Moves the longest batch there is, of at most `limit`, into empty `batch`.
  void Take(size_t limit, Edges* batch);

 private:
  // Neither is a valid value.
  static constexpr Micros kNoTime = std::numeric_limits<Micros>::min();
  static constexpr double kNoWeight = std::numeric_limits<double>::infinity();

  template <typename T>
  void SetNext(std::vector<T>& column, T value, T gap) {
    if (column.size() < edges_.size()) column.resize(edges_.size(), gap);
    column.push_back(value);
  }
  size_t BatchSize(size_t limit) const;

  const bool timed_deletes_;
  // Its columns of times and weights may be short, or have gaps in them.
  Edges edges_;
  size_t taken_ = 0;
};

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_EDGE_QUEUE_H_
