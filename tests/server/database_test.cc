// The database on a scripted journal, for what only a replica meets and for
// exact orders of events. tests/sim covers the rest.

#include "tests/server/database_fixture.h"

namespace vane {
namespace {

TEST_F(DatabaseTest, NothingIsVisibleOrAnsweredBeforeItsCommit) {
  Start();
  for (const VertexId first : {1, 3, 5}) Submit(UpdateCommand{Pairs(first, 1)});
  Turns();
  EXPECT_EQ(edges(), 0);
  Happen(event::Committed{1});
  Happen(event::Failed{absl::ResourceExhaustedError("full")});
  EXPECT_EQ(answers_, (std::vector{kOk, Reason::kDiskFull, Reason::kDiskFull}));
  EXPECT_EQ(edges(), 1);
}

TEST_F(DatabaseTest, ALongBatchDelaysOnlyTheReadsThatItHasTouched) {
  Start();
  Happen(event::Replayed{1, {UpdateCommand{Pairs(0, kMaxBatch)}}});
  EXPECT_EQ(*Ask({2 * kMaxBatch - 2, 2 * kMaxBatch - 1}), Seen({0, 0}));
  EXPECT_EQ(*Ask({0, 2}), Seen({0, 0}));
  EXPECT_EQ(*Ask({2 * kMaxBatch - 1}), Seen({0, 0}));
  const auto pair = Ask({1, 0});
  const auto vertex = Ask({2});
  for (size_t i = 0; i < kReadsPerBatch; ++i) Ask({0, 2});
  const auto one_too_many = Ask({0, 2});
  EXPECT_FALSE(*pair || *vertex || *one_too_many);
  Turns();
  EXPECT_EQ(*pair, Seen({1, 1}));
  EXPECT_EQ(*vertex, Seen({1, 1}));
  EXPECT_EQ(*one_too_many, Seen({1, 0}));
}

// The deletion of vertex 0, the middle of a star, has begun.
class HubDeletionTest : public DatabaseTest {
 protected:
  HubDeletionTest() {
    Start();
    Edges star = Pairs(1, 1);
    for (VertexId v = 1; v < 20000; ++v) star.Add(0, v);
    Submit(UpdateCommand{star});
    CommitAll();
    Happen(event::Replayed{2, {DeleteVertexCommand{{{0}}}}});
  }
};

TEST_F(HubDeletionTest, DelaysOnlyTheReadsOfVerticesThatHaveEdgesToLose) {
  EXPECT_EQ(*Ask({1, 2}), Seen({2, 1}));
  EXPECT_EQ(*Ask({19999, 0}), Seen({2, 0}));
  EXPECT_EQ(*Ask({2}), Seen({2, 1}));
  const auto neighbor = Ask({19999});
  EXPECT_FALSE(*neighbor);
  Turns();
  EXPECT_EQ(*neighbor, Seen({2, 0}));
}

TEST_F(HubDeletionTest, LetsOtherGraphsWritesPassAndHoldsItsOwn) {
  journal_->appended.clear();
  Submit(UpdateCommand{Pairs(0, 1)});
  Submit(CreateGraphCommand(), {}, "g");
  ASSERT_EQ(journal_->appended.size(), 1);
  Happen(event::Committed{3});
  Turns(4);
  EXPECT_EQ(database_->state().revision, 3);
  EXPECT_GT(edges(), 1);
  Turns();
  EXPECT_EQ(journal_->appended.size(), 2);
  EXPECT_EQ(edges(), 1);
}

TEST_F(DatabaseTest, AnyNumberOfEdgesExpireWithOneEntry) {
  Start();
  Happen(event::Replayed{
      1, {CreateGraphCommand{"g", {.times = true, .ttl = 50}}}});
  Happen(event::Replayed{2, {UpdateCommand{Pairs(0, 20000), {900}}, 1}});
  Turns();
  ASSERT_EQ(journal_->appended, (std::vector<Entry>{{ExpireCommand{1000}, 1}}));
  Happen(event::Committed{3});
  EXPECT_GT(edges(), 0);
  EXPECT_EQ(*Ask({39998, 39999}, "g"), Seen({3, 0}));
  Turns();
  EXPECT_EQ(edges(), 0);
  EXPECT_EQ(journal_->appended.size(), 1);
}

TEST_F(DatabaseTest, TheLogMayReuseTheHandlesOfASnapshotsNames) {
  Start();
  Happen(event::Reset{{.revision = 1, .format = 2}});
  Happen(event::Restored{GraphSection{1, "g", {.text_ids = true}}});
  Chunk chunk = {.arcs = {{0}, {2}}, .graph = 1};
  for (const char* name : {"a", "b"}) chunk.vertices.Add(name);
  Happen(event::Restored{chunk});
  Edges gone;
  gone.Add("a", "b", true);
  Edges fresh;
  fresh.Add("x", "y");
  Happen(event::Replayed{2, {UpdateCommand{gone}, 1}});
  Happen(event::Replayed{3, {UpdateCommand{fresh}, 1}});
  Happen(event::Loaded());
  EXPECT_TRUE(database_->state().catalog.Find("g")->live->Adjacent("x", "y"));
}

TEST_F(DatabaseTest, PendingWritesAreBounded) {
  Start();
  for (int i = 0; i < 1000 && answers_.empty(); ++i)
    Submit(UpdateCommand{Pairs(0, kMaxBatch)});
  EXPECT_TRUE(database_->congested(1));
  EXPECT_EQ(answers_, std::vector{Reason::kBusy});
  EXPECT_EQ(journal_->appended.size(), 2);

  // Another graph's lone write is not shut out, and is the next to go in.
  Submit(CreateGraphCommand(), {}, "g");
  Happen(event::Committed{1});
  Turns();
  EXPECT_EQ(answers_, (std::vector{Reason::kBusy, kOk}));
  EXPECT_TRUE(std::holds_alternative<CreateGraphCommand>(
      journal_->appended.at(2).command));
}

TEST_F(DatabaseTest, RepeatsOfAnEdgeAreNotCountedAsNewMemory) {
  Start({.max_memory_bytes = 1 << 20,
         .limits = {.buffer_floor_bytes = 16 << 20}});
  Edges repeats;
  for (size_t i = 0; i < kMaxBatch; ++i) repeats.Add(1, 2);
  for (int i = 0; i < 4; ++i) Submit(UpdateCommand{repeats});
  CommitAll();
  EXPECT_EQ(answers_, std::vector(4, kOk));
}

TEST_F(DatabaseTest, ARefusalTakesTheRestOfItsStreamAndNoOtherWrite) {
  Start({.max_vertices = 4});
  Submit(UpdateCommand{Pairs(0, 2)}, {.stream = 1});
  Submit(UpdateCommand{Pairs(4, 1)}, {.stream = 1});
  Submit(UpdateCommand{Pairs(0, 1)}, {.stream = 2});
  Submit(UpdateCommand{Pairs(0, 1)}, {.stream = 1});
  CommitAll();
  EXPECT_EQ(answers_,
            (std::vector{kOk, Reason::kGraphLimit, Reason::kGraphLimit, kOk}));
}

TEST_F(DatabaseTest, AWriteFindsAGraphThatAnotherReplicaHasJustCreated) {
  Start();
  Submit(UpdateCommand{Pairs(0, 1)}, {}, "new");
  Happen(event::Replayed{1, {CreateGraphCommand{"new"}}});
  Happen(event::Committed{2});
  Happen(event::Committed{3});
  Submit(UpdateCommand{Pairs(0, 1)}, {}, "missing");
  Happen(event::Committed{4});
  EXPECT_EQ(answers_, (std::vector{kOk, Reason::kGraphNotFound}));
  EXPECT_EQ(*Ask({0, 1}, "new"), Seen({4, 1}));
}

TEST_F(DatabaseTest, AReplicaExpiresByTheClockInTheJournalAndNotByItsOwn) {
  Start();
  Happen(event::Replayed{
      1, {CreateGraphCommand{"g", {.times = true, .ttl = 50}}}});
  Edges edges = Pairs(0, 2);
  edges.times = {5000, 6000};
  Happen(event::Replayed{2, {UpdateCommand{edges, {5000}}, 1}});
  edges.times.clear();
  edges.remove = {1, 1};
  Happen(event::Replayed{3, {UpdateCommand{edges, {5050, true}}, 1}});
  EXPECT_EQ(*Ask({0, 1}, "g"), Seen({3, 0}));
  EXPECT_EQ(*Ask({2, 3}, "g"), Seen({3, 1}));
  clock_.wall = 9'000'000;
  Turns();
  EXPECT_EQ(*Ask({2, 3}, "g"), Seen({3, 1}));
  ASSERT_EQ(journal_->appended.size(), 1);
  Happen(event::Committed{4});
  EXPECT_EQ(*Ask({2, 3}, "g"), Seen({4, 0}));
}

TEST_F(DatabaseTest, TheRetryOfAFailedRequestIsNoRepeat) {
  Start();
  Submit(CreateGraphCommand(), {}, "g");
  for (const uint64_t sequence : {1, 2})
    Submit(CreateGraphCommand{"g", {.directed = true}}, {{7, sequence, 1}},
           "g");
  CommitAll();
  EXPECT_EQ(answers_,
            (std::vector{kOk, Reason::kGraphExists, Reason::kGraphExists}));
}

TEST_F(DatabaseTest, AWriteBehindADropTakesTheRestOfItsStream) {
  Start();
  Submit(CreateGraphCommand(), {}, "g");
  CommitAll();
  Submit(DropGraphCommand(), {}, "g");
  Submit(UpdateCommand{Pairs(0, 1)}, {.stream = 1}, "g");
  Submit(UpdateCommand{Pairs(0, 1)}, {.stream = 1});
  CommitAll();
  EXPECT_EQ(answers_.back(), Reason::kGraphNotFound);
  EXPECT_EQ(edges(), 0);
}

TEST_F(DatabaseTest, AnExpiryLeavesANewGraphOfTheSameNameAlone) {
  Start();
  Submit(CreateGraphCommand{"g", {.ttl = 50}}, {}, "g");
  Submit(UpdateCommand{Pairs(0, 1)}, {}, "g");
  CommitAll();
  Submit(DropGraphCommand(), {}, "g");
  Submit(CreateGraphCommand(), {}, "g");
  Submit(UpdateCommand{Pairs(0, 1)}, {}, "g");
  clock_.wall += 100;
  Turns();
  CommitAll();
  EXPECT_EQ(edges(), 1);
}

TEST_F(DatabaseTest, WhatHadExpiredAtLoadingGoesThoughTheClockStepsBack) {
  Start();
  Happen(event::Reset());
  Happen(event::Replayed{
      1, {CreateGraphCommand{"g", {.times = true, .ttl = 50}}}});
  Happen(event::Replayed{2, {UpdateCommand{Pairs(0, 1), {900}}, 1}});
  Happen(event::Loaded());
  Happen(event::Failed{absl::UnknownError("timed out")});
  journal_->appended.clear();
  clock_.wall = 0;
  Turns(2000);
  ASSERT_EQ(journal_->appended.size(), 1);
  Happen(event::Committed{3});
  Turns();
  EXPECT_EQ(*Ask({0, 1}, "g"), Seen({3, 0}));
}

TEST_F(DatabaseTest, ExpiryGoesOnAsSoonAsAFullQueueHasRoom) {
  Start({.limits = {.pairs_per_slice = 1, .pending_limit = 1}});
  journal_->oldest_reader = 2;
  Happen(event::Replayed{
      1, {CreateGraphCommand{"g", {.times = true, .ttl = 50}}}});
  Happen(event::Replayed{2, {UpdateCommand{Pairs(0, 10), {900}}, 1}});
  Turns();
  const absl::Time start = clock_.now;
  for (uint64_t revision = 3; edges() > 0; ++revision) {
    ASSERT_LT(clock_.now - start, absl::Seconds(1));
    while (journal_->appended.size() < revision - 2) Turns(1);
    Happen(event::Committed{revision});
    Turns(8);
  }
}

TEST_F(DatabaseTest, ACancelledReadGivesUpItsPlace) {
  Start({.limits = {.waiters = 1}});
  std::vector<absl::StatusCode> codes;
  const auto wait = [&] {
    return database_->Read("",
                           {.revision = 9, .patience = absl::Milliseconds(80)},
                           [&](const absl::StatusOr<ReadView>& view) {
                             codes.push_back(view.status().code());
                           });
  };
  const ReadTicket first = wait();
  wait();
  database_->Cancel(first);
  wait();
  Turns(2);
  EXPECT_EQ(codes, (std::vector{absl::StatusCode::kUnavailable,
                                absl::StatusCode::kCancelled}));
  Turns();
  EXPECT_EQ(codes.back(), absl::StatusCode::kDeadlineExceeded);
}

TEST_F(DatabaseTest, AReplicaFarBehindIsUnhealthyButReadable) {
  Start();
  EXPECT_TRUE(database_->Healthy());
  journal_->state.lag = kMaxHealthyLag + 1;
  EXPECT_FALSE(database_->Healthy());
  EXPECT_TRUE(*Ask({1}));
}

}  // namespace
}  // namespace vane
