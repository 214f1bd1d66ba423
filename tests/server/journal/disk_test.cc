#include "server/journal/sqlite/disk.h"

#include <gtest/gtest.h>

#include "server/journal/codec.h"
#include "tests/core/formats/folder.h"

namespace vane {
namespace {

absl::StatusOr<std::unique_ptr<Disk>> OpenDisk(const std::string& path) {
  auto disk = std::make_unique<Disk>(Directory::Lock(path).value(),
                                     SqliteOptions{path});
  const absl::Status status =
      disk->Load([](const JournalEvent& /*event*/) { return true; });
  if (!status.ok()) return status;
  return disk;
}

// Logs one write, and takes a snapshot with a clean-up after each chunk.
void SnapshotWithChunks(Disk& disk, int chunks) {
  std::string record;
  EncodeEntry({{{1}, {2}}}, &record);
  ASSERT_TRUE(disk.Commit({record}, true).ok());
  ASSERT_TRUE(disk.Snapshot({SnapshotStep::kBegin, disk.revision()}).ok());
  for (int i = 0; i < chunks; ++i) {
    ASSERT_TRUE(
        disk.Snapshot({.kind = SnapshotStep::kEdges, .edges = {{1}, {2}}})
            .ok());
    ASSERT_TRUE(disk.DeleteStaleRows().ok());
  }
  ASSERT_TRUE(disk.Snapshot({SnapshotStep::kEnd}).ok());
  ASSERT_TRUE(disk.DeleteStaleRows().ok());
}

TEST(Disk, ChunkIdsAreNotReusedAfterAnEmptySnapshot) {
  const formats::Folder folder;
  const std::string path = folder.Path("data");
  for (const int chunks : {3, 0, 1})
    SnapshotWithChunks(*OpenDisk(path).value(), chunks);
  EXPECT_EQ(OpenDisk(path).status(), absl::OkStatus());
}

}  // namespace
}  // namespace vane
