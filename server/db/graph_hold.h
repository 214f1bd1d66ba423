#ifndef VANE_SERVER_DB_GRAPH_HOLD_H_
#define VANE_SERVER_DB_GRAPH_HOLD_H_

#include <optional>
#include <utility>

#include "absl/time/time.h"
#include "server/db/graph_lock.h"
#include "server/db/graph_set.h"
#include "server/db/schedule.h"

namespace vane {

// Keeps some graphs from changing, without holding up the writes to others.
//
// The journal is applied in order, so an entry that waits for a held graph
// stops all entries behind it. A hold risks that only briefly. If it lasts
// longer, it keeps its graphs' new writes out of the journal, and lets go once,
// so that their earlier writes can be applied. From then on only another
// replica's write can wait for it in the journal.
class GraphHold {
 public:
  GraphHold(Schedule* schedule, GraphSet graphs, absl::Time now);

  // Whether the graphs are held. Call it before each step. While it is false,
  // call it again when a writer of either lock ends, and at next_check().
  bool Check(absl::Time now);
  absl::Time next_check() const;
  // Whether the hold has let go since the last call, so that work which relied
  // on it must start again.
  bool TakeInterrupted() { return std::exchange(interrupted_, false); }

 private:
  Schedule& schedule_;
  const GraphSet graphs_;
  const absl::Time since_;
  // The writes that had been answered at the last check, and when that count
  // last rose.
  uint64_t answered_ = 0;
  absl::Time last_answer_;
  std::optional<GraphLock::Claim> contents_;
  std::optional<GraphLock::Claim> admission_;
  bool interrupted_ = false;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_GRAPH_HOLD_H_
