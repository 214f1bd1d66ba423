#ifndef VANE_TESTS_SIM_SERVER_H_
#define VANE_TESTS_SIM_SERVER_H_

#include <deque>
#include <functional>
#include <list>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "server/db/database.h"
#include "tests/sim/model.h"
#include "tests/sim/store.h"

namespace vane::sim {

// A real Database on a simulated machine. Every request goes through here, and
// is checked against the promises that all writes, or all reads, share.
class Server {
 public:
  using WriteAnswer = std::function<void(const absl::Status&)>;
  // Gets a view, and the model at its revision.
  using Check = std::function<void(const ReadView&, const Model&)>;

  Server(World* world, Ledger* ledger, Store* store, std::string name)
      : world_(*world),
        ledger_(*ledger),
        store_(*store),
        name_(std::move(name)),
        machine_(world) {}

  void Start(const DatabaseOptions& options);
  // Ends the process. Requests that are open get no answer.
  void Kill();
  // Refuses requests, and gives those that are open an answer.
  void BeginStopping() { database_->BeginStopping(); }
  void FinishStopping();
  // Called before the database goes, to close its exports and feeds.
  std::vector<std::function<void()>> on_exit;

  bool running() const { return database_ != nullptr; }
  bool serving() const { return running() && database_->availability().ok(); }
  // Rises with each start, and with each load after it.
  int starts() const { return starts_; }
  int loads() const { return loads_; }
  // The least that the histories could keep together since this start.
  uint64_t LeastHistorySince(int start) const;
  Database& database() { return *database_; }
  Machine& machine() { return machine_; }
  size_t open_requests() const { return writes_.size() + open_reads_; }

  absl::Time next_turn() const;
  void RunTurn();
  // Something has happened that may delay expiry.
  void NoteDisturbance() { disturbed_at_ = world_.now; }

  // server_writes.cc
  void Submit(const std::string& graph, const Command& command, Origin origin,
              WriteAnswer answer);

  // server_reads.cc. `check` runs if the read succeeds, and `ended` always.
  ReadTicket Read(
      const std::string& graph, const Need& need, Check check,
      const std::function<void()>& ended = [] {});
  void Cancel(ReadTicket ticket);

 private:
  class Tap;
  struct Write {
    std::string graph;
    Command command;
    Origin origin;
    bool appended = false;
    uint64_t revision = 0;  // Once it is committed.
  };

  void OnAppend(const Entry& entry);
  void OnEvent(const JournalEvent& event);
  void NoteExpiredAtLoad();
  // Notes that a client has been told of `revision`, and brings the model
  // there.
  void Observe(uint64_t revision);
  void AdvanceModel(uint64_t revision);

  bool IsEntryOf(const Write& write, const Entry& entry) const;
  void CheckAnswer(const Write& write, const absl::StatusOr<Applied>& answer);
  void CheckStreamOrder(const Write& write, const absl::Status& status);
  bool MayRefuse(const Write& write, Reason reason);
  bool MayFail(const std::string& graph, const Need& need, absl::Time since,
               const absl::Status& status);
  void CheckExpiry(GraphId id, const EdgeModel& graph);

  World& world_;
  Ledger& ledger_;
  Store& store_;
  const std::string name_;
  Machine machine_;
  int starts_ = 0;
  int loads_ = 0;
  std::vector<uint64_t> history_bytes_;  // By start.
  bool woken_ = false;

  Model model_;
  uint64_t seen_ = 0;  // The highest revision given to a client.
  std::list<Write> writes_;
  uint64_t last_tag_ = 0;
  std::deque<Write*> journaled_;  // Null for the database's own writes.
  // Streams that may apply nothing more, and those with a write refused before
  // the journal.
  std::set<uint64_t> failed_streams_;
  std::map<uint64_t, Reason> refused_streams_;
  size_t open_reads_ = 0;
  bool cancelling_ = false;
  std::set<std::pair<GraphId, EdgeModel::Pair>> expired_at_load_;
  // Of the edges that can expire: when the model last took a change.
  std::map<std::pair<GraphId, EdgeModel::Pair>, absl::Time> changed_at_;
  absl::Time disturbed_at_;

  std::unique_ptr<Database> database_;
};

}  // namespace vane::sim

#endif  // VANE_TESTS_SIM_SERVER_H_
