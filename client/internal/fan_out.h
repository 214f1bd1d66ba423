#ifndef VANE_CLIENT_INTERNAL_FAN_OUT_H_
#define VANE_CLIENT_INTERNAL_FAN_OUT_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <thread>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/synchronization/mutex.h"

namespace vane {

// Makes blocking calls to several servers at once. Its threads start when they
// are first needed, and are kept. Thread-safe.
class FanOut {
 public:
  // Beyond this many helpers, callers make more of their own calls in turn.
  static constexpr size_t kMaxThreads = 128;

  FanOut() = default;
  FanOut(const FanOut&) = delete;
  FanOut& operator=(const FanOut&) = delete;
  ~FanOut();

  // Runs `call(i)` for each i below `count`, in this thread and others, and
  // waits for all of them. Returns the error of the lowest i that had one.
  // `call` may itself use Run().
  absl::Status Run(uint32_t count,
                   absl::FunctionRef<absl::Status(uint32_t)> call);

 private:
  struct Job;

  void Help();
  // Makes the next call of `job`. It releases the mutex meanwhile.
  void MakeCall(Job& job);

  absl::Mutex mutex_;
  absl::CondVar has_work_;
  std::deque<Job*> jobs_;  // Those with a call that no thread has taken.
  size_t open_calls_ = 0;  // Of all jobs: those that have not ended.
  size_t callers_ = 0;     // The threads in Run() that still make calls.
  bool stopping_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_FAN_OUT_H_
