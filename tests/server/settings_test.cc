#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

#include "core/shard.h"
#include "server/ops/config.h"
#include "server/ops/memory_limit.h"
#include "server/ops/sockets.h"
#include "tests/core/formats/folder.h"

namespace vane {
namespace {

TEST(Settings, Sizes) {
  EXPECT_EQ(ParseSize("4096").value(), 4096);
  EXPECT_EQ(ParseSize("512M").value(), 512 << 20);
  EXPECT_EQ(ParseSize("1.5gb").value(), 3 << 29);
  EXPECT_EQ(ParseSize("2Ki").value(), 2048);
  for (const char* bad : {"", "M", "-1G", "1e30", "nan", "5X"})
    EXPECT_FALSE(ParseSize(bad).ok()) << bad;
}

TEST(Settings, TheMemoryLimitFollowsTheTightestCgroup) {
  const formats::Folder folder;
  const std::string root = folder.Path("root");
  const auto write = [&](const std::string& name, const std::string& text) {
    std::filesystem::create_directories(
        std::filesystem::path(root + name).parent_path());
    std::ofstream(root + name) << text;
  };
  EXPECT_EQ(DefaultMemoryLimit(root), 0);
  write("/proc/self/cgroup", "4:memory:/a\n0::/a/b\n");
  write("/sys/fs/cgroup/a/b/memory.max", "max\n");
  write("/sys/fs/cgroup/memory/a/memory.limit_in_bytes",
        "9223372036854771712\n");
  EXPECT_EQ(DefaultMemoryLimit(root), 0);
  write("/sys/fs/cgroup/a/memory.max", std::to_string(1128 << 20) + "\n");
  EXPECT_EQ(DefaultMemoryLimit(root), 800 << 20);
  write("/sys/fs/cgroup/a/b/memory.high", std::to_string(628 << 20) + "\n");
  EXPECT_EQ(DefaultMemoryLimit(root), 400 << 20);
  write("/sys/fs/cgroup/memory/memory.limit_in_bytes",
        std::to_string(64 << 20));
  EXPECT_EQ(DefaultMemoryLimit(root), 16 << 20);
}

Config Configure(std::vector<const char*> flags) {
  flags.insert(flags.begin(), "vane-server");
  return std::get<Config>(ParseConfig(static_cast<int>(flags.size()),
                                      const_cast<char**>(flags.data())));
}

TEST(Settings, TheLastWordOnTheNeighborIndexWins) {
  EXPECT_EQ(Configure({"--index-new-store"}).database.neighbor_index,
            std::nullopt);
  EXPECT_EQ(Configure({"--no-neighbor-index", "--neighbor-index"})
                .database.neighbor_index,
            true);
  setenv("VANE_NEIGHBOR_INDEX", "1", 1);
  EXPECT_EQ(Configure({}).database.neighbor_index, true);
  EXPECT_EQ(Configure({"--no-neighbor-index"}).database.neighbor_index, false);
  setenv("VANE_NEIGHBOR_INDEX", "0", 1);
  EXPECT_EQ(Configure({}).database.neighbor_index, false);
  unsetenv("VANE_NEIGHBOR_INDEX");
}

TEST(Settings, TheClusterNameKeepsItsOlderSpelling) {
  const auto name = [](const char* flag) {
    return Configure({"--journal=nats://127.0.0.1:1", flag})
        .jetstream.value_or(JetStreamOptions())
        .graph;
  };
  setenv("VANE_GRAPH", "old", 1);
  EXPECT_EQ(name("--shard=0/1"), "old");
  setenv("VANE_CLUSTER_NAME", "new", 1);
  EXPECT_EQ(name("--shard=0/1"), "new");
  EXPECT_EQ(name("--graph=a"), "a");
  EXPECT_EQ(name("--cluster-name=b"), "b");
  unsetenv("VANE_GRAPH");
  unsetenv("VANE_CLUSTER_NAME");
}

TEST(Settings, Loopback) {
  for (const char* host : {"127.0.0.1", "127.8.9.1", "[::1]", "localhost"})
    EXPECT_TRUE(IsLoopback(host)) << host;
  for (const char* host : {"0.0.0.0", "[::]", "192.0.2.1"})
    EXPECT_FALSE(IsLoopback(host)) << host;
}

TEST(Shards, TheHashMatchesItsDocumentedVectors) {
  EXPECT_EQ(EdgeHash(0, 1), 0x5692161d100b05e5);
  EXPECT_EQ(EdgeHash(2, 1), 0xef30b01c2974aeeb);
  EXPECT_EQ(EdgeHash(42, UINT64_MAX), 0x3491b1edab0be18e);
}

}  // namespace

}  // namespace vane
