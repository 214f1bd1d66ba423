#ifndef VANE_CORE_BASE_STOPWATCH_H_
#define VANE_CORE_BASE_STOPWATCH_H_

#include <chrono>

namespace vane {

// Wall time since construction, unaffected by changes to the system's date.
class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(Clock::now() - start_).count();
  }

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start_ = Clock::now();
};

}  // namespace vane

#endif  // VANE_CORE_BASE_STOPWATCH_H_
