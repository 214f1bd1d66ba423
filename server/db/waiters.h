#ifndef VANE_SERVER_DB_WAITERS_H_
#define VANE_SERVER_DB_WAITERS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <list>

#include "absl/status/status.h"
#include "absl/time/time.h"

namespace vane {

// What a read needs before it is answered.
struct Need {
  uint64_t revision = 0;
  bool settled = false;
};

// Reads that wait for their need to be met.
class Waiters {
 public:
  using Resume = std::function<void(const absl::Status&)>;

  // Calls `resume` exactly once, perhaps at once. `bytes` is what it holds.
  void Add(Need need, absl::Duration patience, size_t bytes, Resume resume);
  // Resumes those whose need the graph now meets.
  void Release(uint64_t revision, bool settled);
  void Expire(uint64_t revision);
  void FailAll(const absl::Status& status);

  // How long the oldest read that needs only settling has waited. Negative if
  // there is none.
  absl::Duration SettleWait(uint64_t revision) const;

 private:
  struct Waiter {
    Need need;
    absl::Time since;
    absl::Time deadline;
    size_t bytes;
    Resume resume;
  };

  template <typename Due, typename Outcome>
  void ResumeIf(Due due, Outcome outcome);

  std::list<Waiter> waiters_;
  size_t bytes_ = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_WAITERS_H_
