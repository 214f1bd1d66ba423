// Transactions from many threads, on one server and on shards.

#include <gtest/gtest.h>

#include <barrier>
#include <deque>
#include <thread>

#include "client/client.h"
#include "tests/client/servers.h"

namespace vane {
namespace {

// The parameter is the number of shards.
class TransactTest : public testing::TestWithParam<int> {
 protected:
  template <typename Run>
  static void OnThreads(int count, Run run) {
    std::vector<std::jthread> threads;
    threads.reserve(count);
    for (int i = 0; i < count; ++i) threads.emplace_back(run, i);
  }

  std::deque<Child> servers_;
  const ClientOptions options_ = StartShards(GetParam(), &servers_);
  const Client client_ = Client::Create(options_).value();
};

TEST_P(TransactTest, NoPairEndsBothBlockedAndFollowing) {
  constexpr int kRacesAtOnce = 6;
  constexpr int kRounds = 250;
  for (const char* name : {"follows", "blocks"})
    client_.CreateGraph(name, {.directed = true, .text_ids = true}).value();
  const Client blocker = Client::Create(options_).value();
  std::barrier together(2 * kRacesAtOnce);
  OnThreads(2 * kRacesAtOnce, [&](int thread) {
    for (int round = 0; round < kRounds; ++round) {
      const std::string fan = absl::StrCat("fan", thread / 2);
      const std::string star = absl::StrCat(round);
      const Transaction follow = {{{"blocks", star, fan, false}},
                                  {{"follows", fan, star}}};
      const Transaction block = {
          {}, {{"blocks", star, fan}, {"follows", fan, star, true}}};
      together.arrive_and_wait();
      const auto result =
          thread % 2 == 0 ? client_.Transact(follow) : blocker.Transact(block);
      EXPECT_TRUE(result.ok()) << result.status();
    }
  });
  EXPECT_EQ(client_.Graph("blocks").Stats().value().edges(),
            kRacesAtOnce * kRounds);
  EXPECT_EQ(client_.Graph("follows").Stats().value().edges(), 0);
}

TEST_P(TransactTest, JoinedCallsKeepTheirOwnAnswersAndErrors) {
  constexpr int kCallers = 16;
  constexpr int kCalls = 100;
  client_.CreateGraph("g", {.repeats = Repeats::kAdd}).value();
  client_.Graph("g").InsertEdge(7, 8, {.weight = 1e308}).value();
  OnThreads(kCallers, [&](int thread) {
    for (int i = 0; i < kCalls; ++i) {
      const auto add = [&](const char* u, const char* v, double weight,
                           bool present) {
        return client_.Transact(
            {{{"g", u, v, present}},
             {{.graph = "g", .u = u, .v = v, .weight = weight}}});
      };
      if (thread == 0) {
        ASSERT_EQ(ReasonOf(add("5", "5", 1, false).status()),
                  v1::ERROR_REASON_SELF_LOOP);
      } else if (thread == 1) {
        ASSERT_EQ(ReasonOf(add("7", "8", 1e308, true).status()),
                  v1::ERROR_REASON_SUM_NOT_FINITE);
      } else if (thread == 2) {
        ASSERT_EQ(add("3", "4", 1, true).value().failed, 0);
      } else {
        ASSERT_TRUE(
            client_.Transact({{}, {{"g", "1", "2"}}}).value().applied());
      }
    }
  });
  const EdgeData total =
      client_.Graph("g").GetEdge(1, 2).value().value_or(EdgeData());
  EXPECT_EQ(total.weight, (kCallers - 3) * kCalls);
  EXPECT_EQ(client_.Graph("g").Stats().value().edges(), 2);
}

TEST_P(TransactTest, CallsShareRequests) {
  constexpr uint64_t kCallers = 16;
  constexpr uint64_t kCalls = 200;
  OnThreads(kCallers, [&](int thread) {
    for (uint64_t i = 0; i < kCalls; ++i) {
      const EdgeWrite write = {"", absl::StrCat(thread), absl::StrCat(100 + i)};
      ASSERT_EQ(client_.Transact({{}, {write}}).value().outcomes,
                std::vector{Outcome::kInserted});
    }
  });
  uint64_t revisions = 0;
  for (int shard = 0; shard < GetParam(); ++shard)
    revisions += client_.revision(shard);
  EXPECT_LT(revisions, kCallers * kCalls);
}

TEST_P(TransactTest, FollowsAGraphThatChangesItsKindOfIds) {
  for (const bool text_ids : {false, true, false}) {
    const Client other = Client::Create(options_).value();
    other.CreateGraph("g", {.text_ids = text_ids}).value();
    for (int v = 1; v <= 20; ++v)
      ASSERT_TRUE(client_.Transact({{}, {{"g", "0", absl::StrCat(v)}}})
                      .value()
                      .applied());
    EXPECT_EQ(other.Graph("g").Stats().value().edges(), 20);
    ASSERT_TRUE(other.DropGraph("g").ok());
  }
}

TEST_P(TransactTest, StreamedDeletesWithoutATimeGetTheClock) {
  client_.CreateGraph("g", {.repeats = Repeats::kLatest}).value();
  const auto writer = client_.Graph("g").NewWriter().value();
  for (const VertexId v : {1, 2, 3})
    ASSERT_TRUE(writer->Insert(0, v, {.time = 100}).ok());
  ASSERT_TRUE(writer->Delete(0, 1).ok());
  ASSERT_TRUE(writer->Delete(0, 2, 99).ok());
  ASSERT_TRUE(writer->Delete(0, 3, 100).ok());
  ASSERT_TRUE(writer->Flush().ok());
  EXPECT_EQ(client_.Graph("g").Neighbors(0).value().neighbors.numbers,
            std::vector<VertexId>{2});
}

INSTANTIATE_TEST_SUITE_P(Shards, TransactTest, testing::Values(1, 3));

}  // namespace
}  // namespace vane
