#include "server/journal/sqlite/disk.h"

#include <gtest/gtest.h>

#include "server/journal/codec.h"
#include "tests/core/formats/folder.h"

namespace vane {
namespace {

absl::StatusOr<std::unique_ptr<Disk>> OpenDisk(const std::string& path) {
  auto disk = std::make_unique<Disk>(&SystemEnvironment(), SqliteOptions{path});
  while (true) {
    const absl::StatusOr<JournalEvent> next = disk->LoadNext();
    if (!next.ok()) return next.status();
    if (std::holds_alternative<event::Loaded>(*next)) return disk;
  }
}

// Logs one write, and takes a snapshot with a clean-up after each chunk.
void SnapshotWithChunks(Disk& disk, int chunks) {
  const std::string record = EncodeEntry({DeleteVertexCommand{{{1}}}});
  ASSERT_TRUE(disk.Commit({record}, true).ok());
  ASSERT_TRUE(disk.Snapshot(SnapshotBegin{.position = disk.revision()}).ok());
  for (int i = 0; i < chunks; ++i) {
    ASSERT_TRUE(disk.Snapshot(Chunk{.arcs = {{1}, {2}}}).ok());
    ASSERT_TRUE(disk.DeleteStaleRows().ok());
  }
  ASSERT_TRUE(disk.Snapshot(SnapshotEnd()).ok());
  ASSERT_TRUE(disk.DeleteStaleRows().ok());
}

TEST(Disk, ChunkIdsAreNotReusedAfterAnEmptySnapshot) {
  const formats::Folder folder;
  const std::string path = folder.Path("");
  for (const int chunks : {3, 0, 1})
    SnapshotWithChunks(*OpenDisk(path).value(), chunks);
  EXPECT_EQ(OpenDisk(path).status(), absl::OkStatus());
}

TEST(Disk, TheFileShrinksThoughLittleWasWrittenSinceTheLastCheckpoint) {
  const formats::Folder folder;
  const auto disk = OpenDisk(folder.Path("")).value();
  const auto shrunk_size = [&] {
    while (disk->Shrink().value()) {
    }
    return SystemEnvironment().files().Size(folder.Path("vane.db")).value_or(0);
  };
  ASSERT_TRUE(disk->Commit({std::string(500'000, 'x')}, true).ok());
  ASSERT_GT(shrunk_size(), 500'000);
  SnapshotWithChunks(*disk, 0);
  EXPECT_LT(shrunk_size(), 200'000);
}

}  // namespace
}  // namespace vane
