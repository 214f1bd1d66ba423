#ifndef VANE_TESTS_SIM_DISK_STORE_H_
#define VANE_TESTS_SIM_DISK_STORE_H_

#include <deque>
#include <utility>
#include <vector>

#include "server/journal/sqlite/sqlite_journal.h"
#include "tests/sim/model.h"
#include "tests/sim/store.h"

namespace vane::sim {

// The real SQLite journal on the world's disk, for one server at a time. It
// checks that each start finds what docs/operations.md promises.
class DiskStore final : public Store {
 public:
  DiskStore(World* world, Ledger* ledger, absl::Duration sync_interval);

  // Leaves on the disk what release 1 might have: old_store.cc
  void WriteFormat1();

  std::unique_ptr<Journal> Open(Machine& machine, Wake wake) override;
  void OnAppend(const Entry& entry) override { pending_.push_back(entry); }
  void OnEvent(const JournalEvent& event) override;
  void OnSeen(uint64_t revision) override;

  // Call regularly while the server runs.
  void NoteRunning();
  // It has stopped cleanly, and the disk did not fail meanwhile.
  void NoteCleanStop() { synced_ = seen_; }
  // With no server running.
  void CutPower();

 private:
  void CheckRecovery();
  void CheckUnanswered(const std::vector<Entry>& found) const;

  World& world_;
  Ledger& ledger_;
  const SqliteOptions options_;

  std::deque<Entry> pending_;  // Appended, with no verdict yet.
  // Each group failed together, since the last commit.
  std::vector<std::deque<Entry>> refused_;
  // What the journal has given since it was opened, until it has loaded.
  uint64_t loaded_revision_ = 0;
  std::vector<Entry> beyond_ledger_;

  uint64_t seen_ = 0;    // The highest revision that a client knows of.
  uint64_t synced_ = 0;  // The highest that must outlast a power cut.
  std::deque<std::pair<absl::Time, uint64_t>> awaiting_sync_;
  uint64_t failures_ = 0;
  absl::Time last_failure_ = absl::InfinitePast();

  // Since the last load.
  bool power_was_cut_ = false;
  uint64_t failed_syncs_before_ = 0;
  uint64_t other_failures_before_ = 0;
};

}  // namespace vane::sim

#endif  // VANE_TESTS_SIM_DISK_STORE_H_
