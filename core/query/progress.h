#ifndef VANE_CORE_QUERY_PROGRESS_H_
#define VANE_CORE_QUERY_PROGRESS_H_

#include <cstdint>
#include <functional>
#include <utility>

namespace vane::query {

// Tells how far a long computation has come, and lets it be stopped. Once it is
// stopped, every loop that asks it ends at once, and results mean nothing.
class Progress {
 public:
  // Gets a string literal and the share of that stage that is done, and returns
  // whether to go on. It is called up to thousands of times a second.
  using Listener = std::function<bool(const char* stage, double done)>;

  explicit Progress(Listener listener = nullptr)
      : listener_(std::move(listener)) {}

  void Begin(const char* stage, uint64_t total) {
    stage_ = stage;
    total_ = total;
    Report(0);
  }
  // `done` of the stage's total are done. Returns whether to go on.
  bool At(uint64_t done) {
    if (++calls_ % kCallsPerReport == 0) [[unlikely]]
      Report(done);
    return !stopped_;
  }
  bool stopped() const { return stopped_; }

 private:
  static constexpr uint64_t kCallsPerReport = 1024;

  void Report(uint64_t done) {
    if (stopped_ || !listener_) return;
    const double share =
        done == 0 ? 0 : static_cast<double>(done) / static_cast<double>(total_);
    stopped_ = !listener_(stage_, share);
  }

  const Listener listener_;
  const char* stage_ = "";
  uint64_t total_ = 0;
  uint64_t calls_ = 0;
  bool stopped_ = false;
};

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_PROGRESS_H_
