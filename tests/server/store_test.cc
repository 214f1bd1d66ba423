#include "server/db/store.h"

#include <gtest/gtest.h>

#include <deque>

#include "proto/errors.h"
#include "server/limits.h"

namespace vane {
namespace {

// Commits only when the test says so.
class ScriptedJournal final : public Journal {
 public:
  void Append(const Entry& /*entry*/, WriteId /*id*/) override { ++appended; }
  std::optional<JournalEvent> Next() override {
    if (events.empty()) return std::nullopt;
    JournalEvent event = std::move(events.front());
    events.pop_front();
    return event;
  }
  JournalState State() const override { return state; }

  int appended = 0;
  std::deque<JournalEvent> events;
  JournalState state;
};

class StoreTest : public testing::Test {
 protected:
  void Happen(JournalEvent event) {
    journal_->events.push_back(std::move(event));
    store_.Work();
  }
  void Write(Batch batch) {
    store_.Write({std::move(batch)}, {},
                 [this](const absl::StatusOr<Applied>& applied) {
                   answers_.push_back(ReasonOf(applied.status()));
                 });
  }

  static constexpr v1::ErrorReason kOk = v1::ERROR_REASON_UNSPECIFIED;
  ScriptedJournal* journal_ = new ScriptedJournal;
  Store store_{{}, std::unique_ptr<Journal>(journal_)};
  std::vector<v1::ErrorReason> answers_;
};

TEST_F(StoreTest, NothingIsVisibleOrAnsweredBeforeItsCommit) {
  Write({{1}, {2}});
  EXPECT_FALSE(store_.Healthy());
  Happen({JournalEvent::kLoaded});
  Write({{1}, {2}});
  Write({{3}, {4}});
  Write({{5}, {6}});
  store_.Work();
  EXPECT_EQ(store_.engine().edges(), 0);
  Happen({JournalEvent::kCommitted, 1});
  Happen({.kind = JournalEvent::kFailed,
          .status = absl::ResourceExhaustedError("full")});
  EXPECT_EQ(answers_, (std::vector{v1::ERROR_REASON_LOADING, kOk,
                                   v1::ERROR_REASON_DISK_FULL,
                                   v1::ERROR_REASON_DISK_FULL}));
  EXPECT_EQ(store_.engine().edges(), 1);
  EXPECT_EQ(store_.revision(), 1);
}

TEST_F(StoreTest, ABatchAppliedOverSeveralTurnsIsSeenWholeOrNotAtAll) {
  Happen({JournalEvent::kLoaded});
  for (const uint64_t revision : {1, 2}) {
    const VertexId first = revision << 32;
    Batch batch;
    for (VertexId i = 0; i < kMaxBatch; ++i)
      batch.Add(first + 2 * i, first + 2 * i + 1);
    if (revision == 1) Write(batch);
    Happen({revision == 1 ? JournalEvent::kCommitted : JournalEvent::kReplayed,
            revision,
            {batch}});
    ASSERT_TRUE(store_.applying());
    EXPECT_FALSE(store_.Adjacent(batch.u.back(), batch.v.back()));
    EXPECT_FALSE(store_.Adjacent(first + 2, first + 4));
    EXPECT_EQ(store_.revision(), revision - 1);
    EXPECT_EQ(answers_.size(), revision - 1);
    EXPECT_TRUE(store_.Adjacent(first + 1, first));
    EXPECT_EQ(store_.revision(), revision);
    EXPECT_EQ(store_.engine().edges(), revision * kMaxBatch);
    EXPECT_EQ(answers_, std::vector{kOk});
    // However a paused batch ends, the next turn is for the other tasks.
    Happen({JournalEvent::kSnapshotElsewhere});
    EXPECT_EQ(journal_->events.size(), 1);
  }
}

TEST_F(StoreTest, ReadsCannotDelayABatchWithoutLimit) {
  Happen({JournalEvent::kLoaded});
  Batch batch;
  for (VertexId i = 0; i < kMaxBatch; ++i) batch.Add(2 * i, 2 * i + 1);
  Happen({JournalEvent::kReplayed, 1, {batch}});
  for (size_t i = 0; i <= kReadsPerBatch; ++i) {
    ASSERT_TRUE(store_.applying());
    EXPECT_FALSE(store_.Adjacent(0, 2));
  }
  EXPECT_EQ(store_.revision(), 1);
}

TEST_F(StoreTest, PendingWritesAreBounded) {
  Happen({JournalEvent::kLoaded});
  const Batch batch = {std::vector<VertexId>(kMaxBatch, 1),
                       std::vector<VertexId>(kMaxBatch, 2)};
  for (int i = 0; i < 1000 && answers_.empty(); ++i) Write(batch);
  EXPECT_TRUE(store_.congested());
  EXPECT_EQ(answers_, std::vector{v1::ERROR_REASON_BUSY});
  EXPECT_EQ(journal_->appended, kPendingWeightLimit / kMaxBatch);
}

TEST_F(StoreTest, AReplicaFarBehindIsUnhealthyButReadable) {
  Happen({JournalEvent::kLoaded});
  EXPECT_TRUE(store_.Healthy());
  journal_->state.lag = kMaxHealthyLag + 1;
  EXPECT_FALSE(store_.Healthy());
  EXPECT_TRUE(store_.Meets({}));
}

}  // namespace

}  // namespace vane
