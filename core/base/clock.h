#ifndef VANE_CORE_BASE_CLOCK_H_
#define VANE_CORE_BASE_CLOCK_H_

#include <chrono>

#include "absl/time/time.h"

namespace vane {

// A steady clock in Abseil's types, for timeouts. Its epoch means nothing.
inline absl::Time SteadyNow() {
  return absl::UnixEpoch() +
         absl::FromChrono(std::chrono::steady_clock::now().time_since_epoch());
}

}  // namespace vane

#endif  // VANE_CORE_BASE_CLOCK_H_
