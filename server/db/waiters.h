#ifndef VANE_SERVER_DB_WAITERS_H_
#define VANE_SERVER_DB_WAITERS_H_

#include <map>
#include <optional>

#include "absl/status/statusor.h"
#include "server/db/applier.h"
#include "server/db/long_reader.h"
#include "server/db/pending_read.h"
#include "server/db/read_view.h"
#include "server/db/state.h"

namespace vane {

// Runs each read when its need is met: at once if it can, and otherwise in the
// order of arrival. One with long work goes on to the LongReader. As a task, it
// fails the reads that have waited too long.
class Waiters final : public Task {
 public:
  Waiters(State* state, Applier* applier, LongReader* long_reader)
      : state_(*state), applier_(*applier), long_reader_(*long_reader) {}

  ReadTicket Read(GraphSet graphs, Need need, ReadDone done);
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
  using Queue = std::map<ReadTicket, PendingRead>;
  enum Progress { kAnswered, kMustWait, kIsLong };

  // For a long read, also tells the memory that its work will hold.
  Progress TryToAnswer(const GraphSet& graphs, const Need& need,
                       const ReadDone& done, uint64_t* scratch_bytes);
  // Nothing if the read must wait.
  std::optional<absl::StatusOr<ReadView>> TryView(const GraphSet& graphs,
                                                  const Need& need);
  bool AwaitsExpiry(const GraphSet& graphs, const Need& need) const;
  Queue::iterator Fail(Queue::iterator at, const absl::Status& error);

  State& state_;
  Applier& applier_;
  LongReader& long_reader_;
  Queue waiting_;
  ReadTicket last_ticket_ = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_WAITERS_H_
