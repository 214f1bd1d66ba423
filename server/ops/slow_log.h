#ifndef VANE_SERVER_OPS_SLOW_LOG_H_
#define VANE_SERVER_OPS_SLOW_LOG_H_

#include <cstdint>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "absl/time/time.h"
#include "server/db/caller.h"

namespace vane {

// Logs slow requests, a line each. Clients decide how many there are, so past
// kSlowLinesPerSecond it only counts them, and the next line gives that count.
class SlowLog {
 public:
  // `token` is a label, or empty. `total` is the wait and the work together.
  void Write(absl::string_view call, absl::string_view token,
             const Receipt& receipt, absl::StatusCode code,
             absl::Duration total, absl::Time now);

 private:
  absl::Time second_ends_ = absl::InfinitePast();
  int lines_ = 0;  // In this second.
  uint64_t skipped_ = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_OPS_SLOW_LOG_H_
