#ifndef VANE_SERVER_DB_LONG_READ_H_
#define VANE_SERVER_DB_LONG_READ_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "core/query/local.h"
#include "server/db/read_view.h"

namespace vane {

// The work of a read that may be too long to do at once. It runs in slices, and
// its graphs do not change between Begin() and the last of them. It keeps its
// own answer, for the read's callback to take.
class LongRead {
 public:
  struct Plan {
    // Whether it is only a few slices, and so need not wait for a turn.
    bool is_short = false;
    // The most that it holds while it runs.
    uint64_t bytes = 0;
  };

  virtual ~LongRead() = default;

  // Checks the request. If that named a subject, it may ask only about that.
  virtual absl::StatusOr<Plan> Check(const ReadView& view) const = 0;
  // Starts from the beginning, perhaps not for the first time. `values` is
  // clear, and is its own until it ends.
  virtual void Begin(const ReadView& view, query::VertexValues& values) = 0;
  // Does one slice, and returns whether the answer is complete.
  virtual absl::StatusOr<bool> Step(const ReadView& view) = 0;

  // Begins, and does the slices of a short read. False if they were too few.
  virtual absl::StatusOr<bool> TryAtOnce(const ReadView& view) {
    constexpr int kMostSlices = 6;
    query::VertexValues values;
    Begin(view, values);
    absl::StatusOr<bool> done = false;
    for (int i = 0; i < kMostSlices && done.ok() && !*done; ++i)
      done = Step(view);
    return done;
  }
};

}  // namespace vane

#endif  // VANE_SERVER_DB_LONG_READ_H_
