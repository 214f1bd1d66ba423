#include "client/internal/fan_out.h"

#include <gtest/gtest.h>

#include <atomic>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/synchronization/barrier.h"

namespace vane {
namespace {

// No call ends before all have begun, so calls made in turn would hang.
TEST(FanOutTest, MakesTheCallsOfSeveralCallersAtOnce) {
  constexpr int kCallers = 3;
  constexpr int kCalls = 5;
  FanOut fan_out;
  for (int round = 0; round < 20; ++round) {
    absl::Barrier all_begun(kCallers * kCalls);
    std::vector<std::jthread> callers(kCallers);
    for (std::jthread& caller : callers)
      caller = std::jthread([&] {
        EXPECT_TRUE(fan_out
                        .Run(kCalls,
                             [&](uint32_t /*i*/) {
                               all_begun.Block();
                               return absl::OkStatus();
                             })
                        .ok());
      });
  }
}

TEST(FanOutTest, MakesEveryCallAndGivesTheFirstError) {
  FanOut fan_out;
  std::atomic<int> calls = 0;
  const absl::Status status =
      fan_out.Run(2 * FanOut::kMaxThreads, [&](uint32_t i) {
        return fan_out.Run(3, [&](uint32_t j) {
          ++calls;
          return i < 7 ? absl::OkStatus()
                       : absl::AbortedError(absl::StrCat(i, " ", j));
        });
      });
  EXPECT_EQ(status.message(), "7 0");
  EXPECT_EQ(calls, 6 * FanOut::kMaxThreads);
}

}  // namespace
}  // namespace vane
