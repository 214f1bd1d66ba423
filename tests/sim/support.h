#ifndef VANE_TESTS_SIM_SUPPORT_H_
#define VANE_TESTS_SIM_SUPPORT_H_

#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <map>
#include <random>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/time/time.h"

namespace vane::sim {

// Every choice of a run comes from one of these.
class Dice {
 public:
  explicit Dice(uint64_t seed) : engine_(seed) {}

  std::mt19937_64& engine() { return engine_; }
  uint64_t Below(uint64_t bound) { return engine_() % bound; }
  bool OneIn(uint64_t n) { return Below(n) == 0; }
  absl::Duration UpTo(absl::Duration most) {
    return absl::Nanoseconds(Below(absl::ToInt64Nanoseconds(most) + 1));
  }
  template <typename T>
  T Of(std::initializer_list<T> choices) {
    return choices.begin()[Below(choices.size())];
  }
  template <typename Container>
  auto& From(Container& items) {
    return *std::next(items.begin(), Below(items.size()));
  }

 private:
  std::mt19937_64 engine_;
};

// How often each fault struck and each rare path was taken, by name.
std::map<std::string, uint64_t>& Counts();
inline void Count(const std::string& name) { ++Counts()[name]; }

// Adds a line to the run's story, which is printed if `tracing` is set.
inline bool tracing = false;
void TraceLine(const std::string& line);
template <typename... Parts>
void Trace(const Parts&... parts) {
  TraceLine(absl::StrCat(parts...));
}
// A hash of the story so far. Runs of one seed have the same.
uint64_t StoryDigest();

// Ends the process unless the promise `holds`.
[[noreturn]] void Break(const char* promise, const std::string& details);
template <typename... Details>
void Require(bool holds, const char* promise, const Details&... details) {
  if (!holds) Break(promise, absl::StrCat(details...));
}

}  // namespace vane::sim

#endif  // VANE_TESTS_SIM_SUPPORT_H_
