// Single faults at chosen moments, on the simulation's disk and clock.

#include <gtest/gtest.h>

#include "core/base/reason.h"
#include "server/db/database.h"
#include "server/journal/sqlite/sqlite_journal.h"
#include "tests/sim/machine.h"

namespace vane::sim {
namespace {

class Durability : public testing::Test {
 protected:
  void Start() {
    database_ = std::make_unique<Database>(
        machine_, DatabaseOptions{.snapshot_after = 100},
        OpenSqliteJournal(machine_, {SimDisk::kDirectory, {}, sync_interval_},
                          [] {})
            .value());
    while (!database_->availability().ok() && database_->fault().ok()) Step();
  }

  void Step() {
    world_.now += absl::Microseconds(100);
    database_->RunTurn();
    machine_.RunWorkers();
  }

  void RunFor(absl::Duration time) {
    for (const absl::Time end = world_.now + time; world_.now < end;) Step();
  }

  // Each inserts a new edge. Returns the last one's answer.
  absl::Status Write(int count) {
    absl::Status last;
    for (int i = count; i > 0; --i) {
      Edges edge;
      edge.Add(0, ++vertices_);
      database_->Submit("", UpdateCommand{edge}, {},
                        [&](const absl::StatusOr<Applied>& applied) {
                          last = applied.status();
                          --count;
                        });
    }
    while (count > 0) Step();
    return last;
  }

  uint64_t edges() const { return database_->state().catalog.edges(); }

  void Crash(bool power_cut) {
    disk_.Halt();
    database_.reset();
    if (power_cut) disk_.CutPower();
    disk_.Resume();
    disk_.before = [](SimDisk::Operation) { return true; };
    disk_.full = false;
    Start();
  }

  // Of 20 power cuts, each on a new store and `delay` after its last answer.
  int PowerCutsThatLoseWrites(absl::Duration delay, bool ignore_syncs = false) {
    int losses = 0;
    for (int round = 0; round < 20; ++round) {
      database_.reset();
      for (const char* file : {"/vane.db", "/vane.db-wal", "/vane.mark"})
        disk_.Remove(SimDisk::kDirectory + std::string(file));
      disk_.ignores_syncs = false;
      Start();
      disk_.ignores_syncs = ignore_syncs;
      for (int i = 0; i < 5; ++i) EXPECT_TRUE(Write(1).ok());
      RunFor(delay);
      Crash(/*power_cut=*/true);
      losses += edges() < 5;
    }
    return losses;
  }

  World world_{1};
  SimDisk& disk_ = world_.disk;
  Machine machine_{&world_};
  absl::Duration sync_interval_;
  uint64_t vertices_ = 0;
  std::unique_ptr<Database> database_;
};

TEST_F(Durability, APowerCutLosesNoAnsweredWrite) {
  EXPECT_EQ(PowerCutsThatLoseWrites(absl::ZeroDuration()), 0);
}

TEST_F(Durability, APowerCutLosesWritesOnADiskThatIgnoresSyncs) {
  EXPECT_GT(PowerCutsThatLoseWrites(absl::ZeroDuration(), true), 5);
}

// The wait is too short for an idle store's checkpoint, which would sync too.
TEST_F(Durability, IntervalSyncsCatchUp) {
  sync_interval_ = absl::Milliseconds(100);
  EXPECT_GT(PowerCutsThatLoseWrites(absl::ZeroDuration()), 5);
  EXPECT_EQ(PowerCutsThatLoseWrites(sync_interval_), 0);
}

TEST_F(Durability, WritesLostToAPowerCutStayLost) {
  sync_interval_ = absl::Seconds(1);
  Start();
  for (int round = 0; round < 40; ++round) {
    for (int i = 0; i < 8; ++i) ASSERT_TRUE(Write(1).ok());
    Crash(/*power_cut=*/true);
    // The client repeats the first lost write, byte for byte.
    vertices_ = edges();
    ASSERT_TRUE(Write(1).ok());
    Crash(/*power_cut=*/false);
    ASSERT_EQ(edges(), vertices_) << "in round " << round;
  }
}

TEST_F(Durability, FailedWritesAreNotAppliedAndWritingResumes) {
  Start();
  uint64_t stored = 0;
  for (const auto& [failing, reason] :
       {std::pair(SimDisk::kName, Reason::kDiskFull),
        std::pair(SimDisk::kWrite, Reason::kStorageError),
        std::pair(SimDisk::kSync, Reason::kStorageError)}) {
    for (const bool killed : {false, true}) {
      ASSERT_TRUE(Write(1).ok());
      ++stored;
      disk_.full = reason == Reason::kDiskFull;
      disk_.before = [failing = failing](SimDisk::Operation operation) {
        return operation != failing || failing == SimDisk::kName;
      };
      EXPECT_EQ(FindReason(Write(5)), reason);
      EXPECT_TRUE(database_->availability().ok());
      if (killed) Crash(/*power_cut=*/false);
      EXPECT_EQ(edges(), stored);
      disk_.full = false;
      disk_.before = [](SimDisk::Operation) { return true; };
    }
  }
  ASSERT_TRUE(Write(1).ok());
  Crash(/*power_cut=*/true);
  EXPECT_EQ(edges(), stored + 1);
}

}  // namespace
}  // namespace vane::sim
