#ifndef VANE_SERVER_DB_RISE_REPLAY_H_
#define VANE_SERVER_DB_RISE_REPLAY_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/steps.h"
#include "core/edges/edge_scan.h"
#include "server/db/rise_log.h"

namespace vane {

// Works out rises that lie in the past, which no server keeps. It copies the
// graph's edges, undoes the changes in its history, and applies them again a
// revision at a time. So any replica can give the rises from wherever it could
// give the changes, whether or not anyone was watching then.
class RiseReplay {
 public:
  // Of the rises after `from`, up to the present revision, which must be whole.
  // Fails if there is no room for the copy.
  static absl::StatusOr<std::unique_ptr<RiseReplay>> Open(
      State* state, const StoredGraph& graph, uint64_t from,
      GroupFilter filter);
  RiseReplay(const RiseReplay&) = delete;
  RiseReplay& operator=(const RiseReplay&) = delete;
  ~RiseReplay();

  // Whether the history has dropped changes that it still needs.
  bool overtaken() const { return history_->first_record() > needed_; }
  bool done() const { return steps_.done() && found_ == nullptr; }
  // Does a slice of work. If that finishes a revision, gives its rises, which
  // may be none.
  std::shared_ptr<const RiseRecord> Step();

 private:
  RiseReplay(State* state, const StoredGraph& graph, uint64_t from,
             GroupFilter filter, uint64_t bytes);

  Steps Run();
  Steps Copy();
  Steps Undo();
  Steps Redo();
  Steps Apply(const Edges& updates, Effects* effects);

  State& state_;
  const std::shared_ptr<const History> history_;
  const GroupFilter filter_;
  const Booking booking_;
  // The records from `needed_` on and before `end_` have yet to be redone.
  uint64_t needed_;
  const uint64_t end_;
  std::unique_ptr<EdgeScan> scan_;
  std::shared_ptr<LiveGraph> copy_;
  // For each change that has been undone, newest first: whether it made or
  // ended an edge. Under Repeats::kKeep, an event may go and its edge stay.
  std::vector<bool> counts_;
  std::shared_ptr<const RiseRecord> found_;
  Steps steps_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_RISE_REPLAY_H_
