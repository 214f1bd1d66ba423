#ifndef VANE_CORE_BASE_STEPS_H_
#define VANE_CORE_BASE_STEPS_H_

#include <coroutine>
#include <cstdint>
#include <exception>
#include <utility>

namespace vane {

// A long computation that can pause, written as a coroutine with plain loops.
// In it, `co_yield work` counts some work against the caller's budget, and
// pauses if that is spent. `co_yield Other()` runs another such computation.
//
// Nothing runs before the first Run(), so reference arguments must outlive it.
class [[nodiscard]] Steps {
 public:
  struct promise_type;

  Steps() = default;
  Steps(Steps&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
  Steps& operator=(Steps&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Steps() {
    if (handle_) handle_.destroy();
  }

  bool done() const { return !handle_; }
  // Works until it is done or `*budget` is spent. Returns whether it is done.
  bool Run(int64_t* budget);
  bool Run(int64_t budget) { return Run(&budget); }
  void Finish() { Run(INT64_MAX); }

 private:
  using Handle = std::coroutine_handle<promise_type>;
  explicit Steps(Handle handle) : handle_(handle) {}

  Handle handle_;
};

struct Steps::promise_type {
  struct PauseUnless : std::suspend_always {
    bool await_ready() const noexcept { return go_on; }
    bool go_on;
  };

  Steps get_return_object() { return Steps(Handle::from_promise(*this)); }
  std::suspend_always initial_suspend() noexcept { return {}; }
  std::suspend_always final_suspend() noexcept { return {}; }
  void return_void() {}
  void unhandled_exception() { std::terminate(); }

  PauseUnless yield_value(uint64_t work) {
    *budget -= static_cast<int64_t>(work);
    return {{}, *budget > 0};
  }
  PauseUnless yield_value(Steps&& other) {
    inner = std::move(other);
    return {{}, inner.Run(budget)};
  }

  int64_t* budget = nullptr;
  Steps inner;
};

inline bool Steps::Run(int64_t* budget) {
  if (done()) return true;
  handle_.promise().budget = budget;
  if (!handle_.promise().inner.Run(budget)) return false;
  handle_.resume();
  if (handle_.done()) std::exchange(handle_, {}).destroy();
  return done();
}

}  // namespace vane

#endif  // VANE_CORE_BASE_STEPS_H_
