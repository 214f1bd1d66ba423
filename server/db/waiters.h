#ifndef VANE_SERVER_DB_WAITERS_H_
#define VANE_SERVER_DB_WAITERS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/db/applier.h"
#include "server/db/read_view.h"
#include "server/db/state.h"

namespace vane {

// What a read needs before it is answered.
struct Need {
  uint64_t revision = 0;
  // That the graph has no deferred work.
  bool settled = false;
  // The one vertex that the read is about, or the ends of its pairs in turn. A
  // long write that has not touched them then does not delay it. Empty for any
  // other read.
  Vertices subject;
  // That the read is about the list of graphs, or about no graph at all.
  enum { kOneGraph, kAllGraphs, kNoGraph } scope = kOneGraph;

  // The caller's deadline, and the memory that the read holds while it waits.
  absl::Duration patience = absl::InfiniteDuration();
  size_t bytes = 0;
};

using ReadDone = std::function<void(const absl::StatusOr<ReadView>&)>;
// Names a read that waits. 0 stands for one that is over.
using ReadTicket = uint64_t;

// Runs each read when its need is met: at once if it can, and otherwise in the
// order of arrival. As a task, it fails those that have waited too long.
class Waiters final : public Task {
 public:
  Waiters(State* state, Applier* applier)
      : state_(*state), applier_(*applier) {}

  ReadTicket Read(absl::string_view graph, Need need, ReadDone done);
  void Cancel(ReadTicket ticket);
  // Runs the reads whose need the state now meets.
  void Release();
  absl::Time Step(const Budget& budget) override;

  // The oldest read that waits only for its graph to settle.
  struct Settling {
    StoredGraph* graph;
    absl::Time since;
  };
  std::optional<Settling> OldestSettling() const;

 private:
  struct Waiter {
    std::string graph;
    Need need;
    ReadDone done;
    absl::Time since;
    absl::Time deadline;
  };
  using Queue = std::map<ReadTicket, Waiter>;

  // Nothing if the read must wait.
  std::optional<absl::StatusOr<ReadView>> TryView(absl::string_view name,
                                                  const Need& need);
  bool AwaitsExpiry(absl::string_view name, const Need& need) const;
  Queue::iterator Finish(Queue::iterator at,
                         const absl::StatusOr<ReadView>& view);

  State& state_;
  Applier& applier_;
  Queue waiting_;
  ReadTicket last_ticket_ = 0;
  size_t bytes_ = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_WAITERS_H_
