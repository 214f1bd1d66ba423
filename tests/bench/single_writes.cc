// Single writes from many threads, each of which waits for its answer.

#include <atomic>
#include <thread>

#include "absl/strings/str_split.h"
#include "client/client.h"
#include "core/base/check.h"
#include "core/shard.h"
#include "tests/bench/measures.h"

namespace vane {

Figures MeasureSingleWrites(const std::string& servers) {
  constexpr int kThreads = 64;
  constexpr uint64_t kWrites = 40'000;
  const Client client =
      Client::Create({.servers = absl::StrSplit(servers, ',')}).value();
  client.Stats().value();
  std::atomic<uint64_t> next = 0;
  const double seconds = Time([&] {
    std::vector<std::jthread> threads(kThreads);
    for (std::jthread& thread : threads) {
      thread = std::jthread([&] {
        for (uint64_t i = next++; i < kWrites; i = next++)
          VANE_CHECK(client.InsertEdge(Mix(2 * i), Mix(2 * i + 1)).ok());
      });
    }
  });
  VANE_CHECK(client.Stats().value().edges() == kWrites);
  return {{"seconds", seconds}, {"updates", kWrites}};
}

}  // namespace vane
