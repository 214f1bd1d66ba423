#ifndef VANE_SERVER_DB_SCHEDULER_H_
#define VANE_SERVER_DB_SCHEDULER_H_

#include <algorithm>
#include <vector>

#include "absl/time/time.h"
#include "server/journal/environment.h"

namespace vane {

// The time that a task has for one step.
class Budget {
 public:
  Budget(Environment* environment, absl::Time start, absl::Time end)
      : environment_(*environment), start_(start), end_(end) {}

  absl::Time start() const { return start_; }
  bool spent() const { return environment_.SteadyNow() >= end_; }

 private:
  Environment& environment_;
  const absl::Time start_;
  const absl::Time end_;
};

class Task;

// Something that tasks can wait for. Whoever causes it raises it, and need not
// know who waits.
class Signal {
 public:
  // Wakes the tasks that wait. To hear of it again, each must wait again.
  void Raise();

 private:
  friend class Task;
  std::vector<Task*> waiting_;
};

// Work that is too long to do at once.
class Task {
 public:
  // Works until the budget is spent, and returns when to go on: kAtOnce, a
  // time, or kWhenWoken.
  virtual absl::Time Step(const Budget& budget) = 0;

  // Has the next step come no later than `time`.
  void Wake(absl::Time time = kAtOnce) { due_ = std::min(due_, time); }

 protected:
  ~Task() = default;

  // Has the next step come once `signal` is raised, if not sooner. Returns
  // kWhenWoken, so that a step can end with `return Await(signal)`.
  absl::Time Await(Signal& signal);

 private:
  friend class Scheduler;
  absl::Time due_ = kAtOnce;
  absl::Duration time_spent_;
};

// Decides which task runs next. The server's loop alternates between the
// network and a turn of this.
//
// A turn steps the tasks that are due, each at most once, starting with the one
// that has had the least time. It ends early once it has taken a step's budget.
// So busy tasks share the time equally, light ones run in every turn, and the
// network never waits for much more than a millisecond.
class Scheduler {
 public:
  explicit Scheduler(Environment* environment) : environment_(*environment) {}

  // `task` must outlive the last turn.
  void Add(Task* task) { tasks_.push_back(task); }

  void RunTurn();
  // When the next turn is due.
  absl::Time next_turn() const;

 private:
  Environment& environment_;
  std::vector<Task*> tasks_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_SCHEDULER_H_
