#ifndef VANE_SERVER_DB_WRITE_QUEUE_H_
#define VANE_SERVER_DB_WRITE_QUEUE_H_

#include <cstddef>
#include <cstdint>
#include <set>
#include <utility>

#include "absl/status/statusor.h"
#include "server/db/backlog.h"
#include "server/db/scheduler.h"
#include "server/db/state.h"
#include "server/db/write_lanes.h"

namespace vane {

// When the applier began a write, and the time that its steps took.
struct WriteTiming {
  absl::Time begun = absl::InfiniteFuture();
  absl::Duration work;
};

// Writes, from their arrival until their answer. A write waits in its lane
// until the journal's backlog is short and its turn has come. It is then
// checked against its graph and the limits, and enters the journal. Once there,
// it can no longer be refused for want of room.
//
// Near a limit, whether a write fits depends on those before it. It then waits
// until they are applied, and is judged against the graph itself.
class WriteQueue final : public Task {
 public:
  explicit WriteQueue(State* state) : state_(*state) {}

  // Calls `done` exactly once, perhaps at once. `done` may not submit a write.
  void Submit(GraphSet graphs, Command command, Origin origin, WriteDone done);
  // Whether a stream should hold its next write back. If it has none pending,
  // it need not.
  bool congested(uint64_t stream) const;
  // Whether a further write would be refused, unless it is small and its lane
  // is nearly empty.
  bool full() const;

  // Admits the writes that a hold has kept waiting.
  absl::Time Step(const Budget& budget) override;
  // Whether a write has entered the journal since the last call.
  bool TakeAppended() { return std::exchange(appended_, false); }
  // The applier has nothing to do.
  void NoteIdle();

  // The oldest write in the journal, and its answer.
  const Entry& oldest() const { return journaled_.front().entry; }
  void AnswerOldest(absl::StatusOr<Applied> answer, WriteTiming timing);
  // Fails every write, in the journal or not, except that a drop which is still
  // in its lane gets its own try. Returns whether any failed.
  bool FailAll(const absl::Status& error);

 private:
  // Moves waiting writes into the journal, while they can go.
  void Advance();
  bool JournalHasRoom(const PendingWrite& next, absl::Time now) const;
  // False if the write must wait until the journal's writes are applied.
  absl::StatusOr<bool> Admit(PendingWrite& write);
  absl::StatusOr<bool> AdmitUpdate(const StoredGraph& graph,
                                   PendingWrite& write);
  absl::StatusOr<bool> AdmitDeletion(const StoredGraph& graph,
                                     PendingWrite& write);
  absl::StatusOr<bool> AdmitTransactions(TransactCommand& command,
                                         PendingWrite& write);
  // For a write that names a graph which does not exist here.
  absl::StatusOr<bool> AwaitGraph(PendingWrite& write, absl::string_view name);
  bool NearALimit(const LiveGraph& graph, size_t inserts) const;
  // Takes the one write of `write`.
  void Append(PendingWrites write);
  void Answer(PendingWrite& write, const absl::StatusOr<Applied>& answer);

  State& state_;
  WriteLanes waiting_;
  PendingWrites journaled_;
  size_t weight_ = 0;  // Of both.
  // The graphs whose drop, swap or alteration is in the journal.
  std::set<GraphId> reshaping_;
  bool appended_ = false;
  absl::Time last_failure_ = absl::InfinitePast();

  Backlog backlog_;
  absl::Duration journaled_cost_;
  size_t journaled_inserts_ = 0;
  double journaled_weight_bound_ = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_WRITE_QUEUE_H_
