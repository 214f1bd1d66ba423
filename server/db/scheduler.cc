#include "server/db/scheduler.h"

#include <utility>

#include "server/limits.h"

namespace vane {

void Signal::Raise() {
  for (Task* task : waiting_) task->Wake();
  waiting_.clear();
}

absl::Time Task::Await(Signal& signal) {
  std::vector<Task*>& waiting = signal.waiting_;
  if (std::find(waiting.begin(), waiting.end(), this) == waiting.end())
    waiting.push_back(this);
  return kWhenWoken;
}

void Scheduler::RunTurn() {
  // An insertion sort, since the order seldom changes and ties keep theirs.
  for (size_t i = 1; i < tasks_.size(); ++i) {
    for (size_t at = i;
         at > 0 && tasks_[at]->time_spent_ < tasks_[at - 1]->time_spent_; --at)
      std::swap(tasks_[at], tasks_[at - 1]);
  }
  const absl::Time start = environment_.SteadyNow();
  absl::Time now = start;
  for (Task* task : tasks_) {
    if (task->due_ > now) continue;
    task->due_ = kWhenWoken;
    task->Wake(task->Step(Budget(&environment_, now, now + kStepBudget)));
    const absl::Time before = std::exchange(now, environment_.SteadyNow());
    task->time_spent_ += now - before;
    // A task that has been idle may catch up by a few steps, and no more.
    for (Task* other : tasks_)
      other->time_spent_ =
          std::max(other->time_spent_, task->time_spent_ - kMaxTaskCredit);
    if (now - start >= kStepBudget) break;
  }
}

absl::Time Scheduler::next_turn() const {
  absl::Time due = kWhenWoken;
  for (const Task* task : tasks_) due = std::min(due, task->due_);
  return due;
}

}  // namespace vane
