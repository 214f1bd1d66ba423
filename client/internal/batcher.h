#ifndef VANE_CLIENT_INTERNAL_BATCHER_H_
#define VANE_CLIENT_INTERNAL_BATCHER_H_

#include <cstddef>
#include <deque>
#include <memory>
#include <vector>

#include "client/internal/split.h"
#include "core/edges/edges.h"

namespace vane {

// A batch on its way through a pipeline.
struct Round {
  Edges batch;
  Split split;
  std::vector<Outcome> outcomes;  // A writer's answers.
  std::vector<uint8_t> adjacent;  // A querier's.
  uint32_t awaited = 0;           // Shards that have yet to answer.
};

// Cuts a stream of pairs into batches that each fit one request, and reuses
// their memory. A batch ends when it is full of pairs or of names, and where
// times or weights start or stop. Not thread-safe.
class Batcher {
 public:
  // Unless `writes`, only the ends of pairs are kept.
  Batcher(size_t capacity, bool writes)
      : capacity_(capacity), writes_(writes) {}

  // Takes some of the pairs in [first, end), and returns how many. It returns 0
  // only when it has closed the open batch, so that the next call takes some.
  size_t Append(BatchView pairs, size_t first, size_t end);
  size_t Append(const Edges& pairs, size_t first, size_t end);

  // From now on, a delete's time counts, so a delete that has none gets no
  // place in a batch with times.
  void KeepTimesOfDeletes() { timed_deletes_ = true; }

  size_t closed() const { return closed_.size(); }
  bool has_open() const { return open_ != nullptr; }
  // The oldest batch, closed or else open. There must be one.
  std::unique_ptr<Round> Take();
  void Recycle(std::unique_ptr<Round> round);

 private:
  // What the pairs of one batch have in common.
  struct Shape {
    bool operator==(const Shape&) const = default;
    bool named = false;
    bool times = false;
    bool weights = false;
  };

  // Opens a batch if there is none, and says how many pairs it can take of
  // `count` that have this shape and these flags.
  size_t Room(Shape shape, size_t count, absl::Span<const uint8_t> remove);
  // Finishes the addition of `count` pairs whose ends are in place.
  size_t Added(size_t count, absl::Span<const uint8_t> remove);

  const size_t capacity_;
  const bool writes_;
  bool timed_deletes_ = false;
  std::unique_ptr<Round> open_;
  Shape shape_;  // Of `open_`.
  std::deque<std::unique_ptr<Round>> closed_;
  std::vector<std::unique_ptr<Round>> spare_;
};

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_BATCHER_H_
