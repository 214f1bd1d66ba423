#ifndef VANE_SERVER_DB_BACKLOG_H_
#define VANE_SERVER_DB_BACKLOG_H_

#include <cstddef>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/time/time.h"

namespace vane {

// Says how long writes will take to apply, and how much of that time the
// journal may hold. A write waits for all that entered the journal before it,
// so the backlog should be short. It must only be long enough to keep the
// applier busy while a commit is under way.
class Backlog {
 public:
  // For a write of this Weight(), at the graph's recent pace.
  absl::Duration Estimate(const std::string& graph, size_t weight) const;
  void NoteApplied(const std::string& graph, size_t weight,
                   absl::Duration work);

  absl::Duration Limit(absl::Time now) const;
  // The applier had nothing to do until a write was committed, which took this
  // long from its append.
  void NoteAwaitedCommit(absl::Duration delay, absl::Time now);

 private:
  // Sums over a graph's writes, in which older ones count for less and less.
  // An unknown graph is taken to be a slow one.
  struct Pace {
    double seconds = 1e-3;
    double weight = 1e3;
  };

  double CommitSeconds(absl::Time now) const;

  absl::flat_hash_map<std::string, Pace> paces_;
  double commit_seconds_ = 0;
  absl::Time commit_measured_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_BACKLOG_H_
