// A store on the SQLite journal, over a disk that fails and loses power.

#include <gtest/gtest.h>

#include <filesystem>

#include "absl/time/clock.h"
#include "proto/errors.h"
#include "server/db/store.h"
#include "server/journal/sqlite/sqlite_journal.h"
#include "tests/core/formats/folder.h"
#include "tests/core/model.h"
#include "tests/server/journal/faulty_disk.h"

namespace vane {
namespace {

template <typename Condition>
void WorkUntil(Store& store, Condition condition) {
  const absl::Time deadline = absl::Now() + absl::Minutes(1);
  while (!condition() && store.fault().ok() && absl::Now() < deadline) {
    if (!store.Work()) absl::SleepFor(absl::Microseconds(100));
  }
}

std::unique_ptr<Store> OpenStore(const SqliteOptions& options) {
  auto store =
      std::make_unique<Store>(StoreOptions{.snapshot_after = 500},
                              OpenSqliteJournal(options, [] {}).value());
  WorkUntil(*store, [&] { return store->availability().ok(); });
  return store;
}

class SqliteTest : public testing::Test {
 protected:
  void Start(absl::Duration sync_interval = absl::ZeroDuration()) {
    store_ =
        OpenStore({folder_.Path("data"), {}, sync_interval, FaultyDisk::kName});
    ASSERT_TRUE(store_->availability().ok()) << store_->fault();
  }

  void Write() {
    Batch& batch = sent_.emplace_back();
    for (int i = 1 + random_() % 400; i > 0; --i)
      batch.Add(random_() % 40, 40 + random_() % 40, random_() % 2 == 0);
    ++pending_;
    store_->Write({batch}, {}, [this](const absl::StatusOr<Applied>& applied) {
      --pending_;
      last_ = applied.status();
      if (!applied.ok()) sent_.pop_back();
    });
  }
  void AwaitAnswers() {
    WorkUntil(*store_, [this] { return pending_ == 0; });
  }

  // The revision that a copy opens at. Its graph must be the model's there.
  uint64_t Recover(const std::string& copy) {
    const std::unique_ptr<Store> store = OpenStore({copy});
    if (!store->fault().ok()) return 0;
    Model model;
    for (uint64_t i = 0; i < store->revision(); ++i) model.Update(sent_.at(i));
    EXPECT_EQ(Undirected(ReadAll(*store->engine().OpenScan())), model.edges);
    return store->revision();
  }
  uint64_t RecoverFromPowerCut() {
    const std::string copy = folder_.Path("copy");
    std::filesystem::remove_all(copy);
    disk_.CutPower(copy, random_);
    return Recover(copy);
  }

  int PowerCutsThatLoseAcknowledgedWrites() {
    int losses = 0;
    for (int round = 0; round < 40; ++round) {
      for (int i = 1 + random_() % 6; i > 0; --i) Write();
      const int left = random_() % pending_;
      WorkUntil(*store_, [&] { return pending_ <= left; });
      losses += RecoverFromPowerCut() < store_->revision();
    }
    return losses;
  }

  formats::Folder folder_;
  FaultyDisk disk_;
  std::mt19937_64 random_{1};
  std::vector<Batch> sent_;
  int pending_ = 0;
  absl::Status last_;
  std::unique_ptr<Store> store_;
};

TEST_F(SqliteTest, APowerCutLosesNoAcknowledgedWrite) {
  Start();
  EXPECT_EQ(PowerCutsThatLoseAcknowledgedWrites(), 0);
  EXPECT_GT(store_->journal_state().snapshots, 3);
}

TEST_F(SqliteTest, ThatTestFailsWithoutTheSync) {
  Start();
  disk_.skip_syncs = true;
  EXPECT_GT(PowerCutsThatLoseAcknowledgedWrites(), 20);
}

TEST_F(SqliteTest, IntervalSyncsCatchUp) {
  Start(absl::Milliseconds(20));
  for (int i = 0; i < 10; ++i) Write();
  AwaitAnswers();
  uint64_t recovered = 0;
  WorkUntil(*store_, [&] { return (recovered = RecoverFromPowerCut()) == 10; });
  EXPECT_EQ(recovered, 10);
}

TEST_F(SqliteTest, FailedWritesAreNotAppliedAndWritingResumes) {
  Start();
  for (const auto& [fault, code, reason] :
       {std::tuple(&disk_.write_result, SQLITE_FULL,
                   v1::ERROR_REASON_DISK_FULL),
        std::tuple(&disk_.write_result, SQLITE_IOERR_WRITE,
                   v1::ERROR_REASON_STORAGE_ERROR),
        std::tuple(&disk_.sync_result, SQLITE_IOERR_FSYNC,
                   v1::ERROR_REASON_STORAGE_ERROR)}) {
    Write();
    AwaitAnswers();
    ASSERT_TRUE(last_.ok()) << last_;
    const uint64_t revision = store_->revision();
    *fault = code;
    for (int i = 0; i < 5; ++i) Write();
    AwaitAnswers();
    EXPECT_EQ(ReasonOf(last_), reason);
    EXPECT_EQ(store_->revision(), revision);
    EXPECT_TRUE(store_->Meets({revision}));
    // As a restart after kill -9 would find it.
    const std::string copy = folder_.Path(std::to_string(code));
    std::filesystem::copy(folder_.Path("data"), copy);
    EXPECT_EQ(Recover(copy), revision);
    *fault = SQLITE_OK;
  }
  Write();
  AwaitAnswers();
  EXPECT_EQ(RecoverFromPowerCut(), 4);
}

}  // namespace

}  // namespace vane
