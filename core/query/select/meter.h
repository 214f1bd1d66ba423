#ifndef VANE_CORE_QUERY_SELECT_METER_H_
#define VANE_CORE_QUERY_SELECT_METER_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/steps.h"
#include "core/query/select/select.h"

namespace vane::selection {

// The edges or vertices that a loop deals with before it tells the Meter.
inline constexpr size_t kSlice = 1024;

struct Allowance {
  uint64_t work = kMaxSelectWork;
  uint64_t bytes = kMaxSelectBytes;
};

// Counts an evaluation's work and memory, and holds its first error. Its
// methods return the work for Steps to yield. After an error that is a whole
// step's, so the evaluation pauses at once, and it is never resumed.
class Meter {
 public:
  static constexpr uint64_t kStep = 4096;
  static constexpr char kAdvice[] =
      "; narrow a hop with since, newest or max_degree";

  explicit Meter(Allowance allowance) : allowance_(allowance) {}

  uint64_t Handle(uint64_t vertices) {
    work_ += vertices;
    return vertices + Expect(0);
  }
  uint64_t Read(uint64_t edges) {
    edges_ += edges;
    return Handle(edges);
  }
  // Refuses work that is sure to come, before any of it is done.
  uint64_t Expect(uint64_t work) {
    if (work_ + work > allowance_.work) [[unlikely]]
      Fail(
          Error(Reason::kWorkLimit,
                absl::StrCat("the expression needs to look at more than ",
                             allowance_.work, " edges and vertices", kAdvice)));
    return status_.ok() ? 0 : kStep;
  }

  // Whether this much more memory may be taken. If so, it counts as held.
  bool Hold(uint64_t bytes) {
    if (bytes_ + bytes <= allowance_.bytes) {
      bytes_ += bytes;
      return true;
    }
    Fail(
        Error(Reason::kWorkLimit,
              absl::StrCat("the expression needs more than ",
                           allowance_.bytes >> 20, " MiB of memory", kAdvice)));
    return false;
  }
  void Release(uint64_t bytes) { bytes_ -= bytes; }

  // An OK status changes nothing.
  uint64_t Fail(const absl::Status& error) {
    status_.Update(error);
    return status_.ok() ? 0 : kStep;
  }

  const absl::Status& status() const { return status_; }
  uint64_t edges() const { return edges_; }
  uint64_t bytes() const { return bytes_; }

 private:
  const Allowance allowance_;
  absl::Status status_;
  uint64_t work_ = 0;
  uint64_t edges_ = 0;
  uint64_t bytes_ = 0;
};

}  // namespace vane::selection

#endif  // VANE_CORE_QUERY_SELECT_METER_H_
