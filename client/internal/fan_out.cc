#include "client/internal/fan_out.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"

namespace vane {

struct FanOut::Job {
  absl::FunctionRef<absl::Status(uint32_t)> call;
  std::vector<absl::Status> results;
  size_t taken = 0;
  size_t ended = 0;
  absl::CondVar all_ended;
};

FanOut::~FanOut() {
  {
    absl::MutexLock lock(&mutex_);
    stopping_ = true;
    has_work_.SignalAll();
  }
  for (std::thread& thread : threads_) thread.join();
}

absl::Status FanOut::Run(uint32_t count,
                         absl::FunctionRef<absl::Status(uint32_t)> call) {
  if (count <= 1) return count == 0 ? absl::OkStatus() : call(0);
  Job job = {call, std::vector<absl::Status>(count)};
  absl::MutexLock lock(&mutex_);
  jobs_.push_back(&job);
  open_calls_ += count;
  ++callers_;
  while (threads_.size() + callers_ < open_calls_ &&
         threads_.size() < kMaxThreads)
    threads_.emplace_back([this] { Help(); });
  for (uint32_t i = 1; i < count; ++i) has_work_.Signal();
  while (job.taken < count) MakeCall(job);
  --callers_;
  while (job.ended < count) job.all_ended.Wait(&mutex_);
  for (const absl::Status& result : job.results) VANE_RETURN_IF_ERROR(result);
  return absl::OkStatus();
}

void FanOut::Help() {
  absl::MutexLock lock(&mutex_);
  while (!stopping_)
    jobs_.empty() ? has_work_.Wait(&mutex_) : MakeCall(*jobs_.front());
}

void FanOut::MakeCall(Job& job) {
  const size_t i = job.taken++;
  if (job.taken == job.results.size()) std::erase(jobs_, &job);
  mutex_.Unlock();
  job.results[i] = job.call(i);
  mutex_.Lock();
  --open_calls_;
  if (++job.ended == job.results.size()) job.all_ended.Signal();
}

}  // namespace vane
