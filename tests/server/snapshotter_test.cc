#include "tests/server/database_fixture.h"

namespace vane {
namespace {

using SnapshotterTest = DatabaseTest;

TEST_F(SnapshotterTest, AGraphMayEndAnywhereInAChunk) {
  for (size_t size = 0; size <= 6; ++size) {
    SCOPED_TRACE(size);
    Start({.snapshot_after = 1, .limits = {.chunk_edges = 3}});
    journal_->events = {
        event::Replayed{1, {CreateGraphCommand{"a", {.directed = true}}}},
        event::Replayed{2, {CreateGraphCommand{"b"}}},
        event::Replayed{3, {UpdateCommand{Pairs(0, size)}, 1}},
        event::Replayed{4, {UpdateCommand{Pairs(0, 20)}, 2}}};
    Turns();
    std::vector<JournalEvent> snapshot = journal_->sink.events;

    Start();
    for (JournalEvent& event : snapshot) Happen(std::move(event));
    Happen(event::Loaded());
    EXPECT_EQ(database_->state().fault, absl::OkStatus());
    EXPECT_EQ(edges(), size + 20);
  }
}

TEST_F(SnapshotterTest, ALogThatIsSlowToApplyIsReplacedSooner) {
  Start({.snapshot_after = 1});
  Happen(event::Replayed{1, {UpdateCommand{Pairs(0, kMaxBatch)}}});
  Turns();
  ASSERT_EQ(journal_->sink.finished, 1);
  // On this clock each takes over a millisecond to apply.
  for (uint64_t revision = 2; revision < 2000; ++revision) {
    Happen(event::Replayed{revision, {UpdateCommand{Pairs(0, 1)}}});
    ASSERT_TRUE(revision > 20 || journal_->sink.finished == 1);
  }
  EXPECT_GT(journal_->sink.finished, 1);
}

}  // namespace
}  // namespace vane
