#ifndef VANE_SERVER_DB_DATABASE_H_
#define VANE_SERVER_DB_DATABASE_H_

#include <memory>

#include "server/db/analyst.h"
#include "server/db/applier.h"
#include "server/db/compactor.h"
#include "server/db/expirer.h"
#include "server/db/long_reader.h"
#include "server/db/read_view.h"
#include "server/db/scheduler.h"
#include "server/db/settler.h"
#include "server/db/snapshotter.h"
#include "server/db/state.h"
#include "server/db/waiters.h"
#include "server/db/write_queue.h"

namespace vane {

// The graphs and their journal. A write is applied and answered only once it is
// committed, so no read sees what a crash could undo. One thread runs it.
//
// Requests come in through Submit() and Read(), which make every check. Each
// takes the set of graphs that the request touches, and refuses a caller whose
// token is confined to others. A callback may call neither them nor Cancel().
//
// schedule.h says what runs when.
class Database final : Task {
 public:
  // `options.algorithm` must be valid. `environment` must outlive this.
  Database(Environment& environment, DatabaseOptions options,
           std::unique_ptr<Journal> journal);
  ~Database();

  // Calls `done` exactly once, perhaps at once. The command is about the first
  // of `graphs`, except that a swap is about two, and transactions about all. A
  // stream's writes are applied in the order of these calls, and so are a
  // graph's single writes. When one fails in the journal, all the later ones of
  // its stream do.
  void Submit(GraphSet graphs, Command command, Origin origin, WriteDone done);
  // Whether a stream that has unanswered writes should hold its next one back.
  bool congested(uint64_t stream) const { return writes_.congested(stream); }

  // Calls `done` exactly once, perhaps at once, with a view or an error.
  ReadTicket Read(GraphSet graphs, Need need, ReadDone done);
  // Has a read that still waits or works end at once, with CANCELLED.
  void Cancel(ReadTicket ticket) { waiters_.Cancel(ticket); }

  // Gives the tasks a turn. Call it after requests, when the journal wakes the
  // loop, and at next_turn().
  void RunTurn();
  absl::Time next_turn() const { return scheduler_.next_turn(); }
  // Has another long job share the thread. It must outlive the last turn.
  void AddTask(Task* task) { scheduler_.Add(task); }

  // OK unless the database is loading, stopping or broken.
  const absl::Status& availability() const { return state_.availability; }
  // Available, readable in every graph, and current if a replica.
  bool Healthy() const;
  // Not OK once the journal cannot be used; the server must then stop.
  const absl::Status& fault() const { return state_.fault; }
  // For monitoring. A graph's figures may count half a write.
  const State& state() const { return state_; }
  // For booking what is held for clients outside the database.
  MemoryLedger& memory() { return state_.memory; }

  // Refuses new requests. Writes in the journal go on.
  void BeginStopping();
  // Answers the writes still in the journal, whose outcome is unknown.
  void AbandonWrites();

 private:
  // The task that applies the journal's events.
  absl::Time Step(const Budget& budget) override;

  State state_;
  WriteQueue writes_{&state_};
  Snapshotter snapshotter_{&state_};
  Sweeper sweeper_{&state_, &snapshotter_, &waiters_};
  Applier applier_{&state_, &writes_, &snapshotter_, &sweeper_};
  LongReader long_reader_{&state_};
  Waiters waiters_{&state_, &applier_, &long_reader_};
  Settler settler_{&state_, &waiters_};
  Compactor compactor_{&state_};
  Expirer expirer_{&state_, &writes_, &waiters_};
  Analyst analyst_{&state_};
  Scheduler scheduler_{&state_.environment};
};

}  // namespace vane

#endif  // VANE_SERVER_DB_DATABASE_H_
