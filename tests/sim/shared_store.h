#ifndef VANE_TESTS_SIM_SHARED_STORE_H_
#define VANE_TESTS_SIM_SHARED_STORE_H_

#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "tests/sim/model.h"
#include "tests/sim/store.h"

namespace vane::sim {

// A log in memory that several replicas share, as they would a JetStream
// stream. Each one's entries reach it late and in order, and any may leave a
// snapshot that the others then load.
class SharedStore final : public Store {
 public:
  SharedStore(World* world, Ledger* ledger)
      : world_(*world), ledger_(*ledger) {}

  std::unique_ptr<Journal> Open(Machine& machine, Wake wake) override;

  bool has_entries_in_flight() const;
  // Commits one of them.
  void Deliver();
  // One replica gives up its unanswered writes, some of which may yet arrive.
  void TimeOut();
  // One replica finds the log purged, and must load the snapshot.
  void ForceReload();

 private:
  class Replica;
  struct Snapshot {
    SnapshotHead head;
    uint64_t position = 0;
    std::vector<std::string> sections;
  };
  // One replica's writes, until it gives them up.
  struct Session {
    std::deque<Entry> in_flight;
  };
  struct Message {
    std::shared_ptr<Session> sender;
    std::string entry;
  };

  World& world_;
  Ledger& ledger_;
  const int format_ = world_.dice.Of({2, kFormatVersion, kFormatVersion});
  std::vector<Replica*> replicas_;
  std::vector<std::shared_ptr<Session>> sessions_;
  std::vector<Message> log_;
  Snapshot snapshot_;
};

}  // namespace vane::sim

#endif  // VANE_TESTS_SIM_SHARED_STORE_H_
