// The library against real servers: one, and three shards.

#include "client/client.h"

#include <gtest/gtest.h>

#include <deque>
#include <random>
#include <thread>

#include "core/shard.h"
#include "tests/client/servers.h"
#include "tests/core/model.h"

namespace vane {
namespace {

class ClientTest : public testing::TestWithParam<int> {
 protected:
  Client Connect() { return Client::Create(options_).value(); }
  Batch RandomBatch(size_t size) {
    Batch batch;
    while (batch.size() < size) {
      const VertexId u = random_() % 60;
      batch.Add(u, (u + 1 + random_() % 59) % 60, random_() % 3 == 0);
    }
    return batch;
  }
  static EdgeSet Exported(const Client& client) {
    Batch all;
    EXPECT_TRUE(client
                    .Export([&](BatchView edges) {
                      all.Append(edges);
                      return absl::OkStatus();
                    })
                    .ok());
    return Undirected(all);
  }

  std::deque<Child> servers_;
  ClientOptions options_ = StartShards(GetParam(), &servers_);
  std::mt19937_64 random_{1};
  Model model_;
};

TEST_P(ClientTest, CallsMatchTheModel) {
  const Client client = Connect();
  for (VertexId round = 0; round < 30; ++round) {
    const Batch batch = RandomBatch(random_() % 300);
    ASSERT_EQ(client.Update(batch.view()).value(), model_.Update(batch));
    const Batch pairs = RandomBatch(50);
    const std::vector<uint8_t> adjacent =
        client.BatchAdjacent(pairs.view()).value();
    for (size_t i = 0; i < pairs.size(); ++i)
      EXPECT_EQ(adjacent[i], model_.Adjacent(pairs.u[i], pairs.v[i]));
    EXPECT_EQ(client.InsertEdge(round, 59).value(),
              model_.Update(round, 59, false));
    EXPECT_EQ(client.DeleteEdge(round, 58).value(),
              model_.Update(round, 58, true));
    EXPECT_EQ(client.Degree(round).value(), model_.Neighbors(round).size());
    EXPECT_EQ(client.Neighbors(round).value().neighbors,
              model_.Neighbors(round));
  }
  EXPECT_EQ(Exported(client), model_.edges);
  EXPECT_EQ(client.Stats().value().edges(), model_.edges.size());
}

TEST_P(ClientTest, ABadBatchReachesNoShard) {
  const Client client = Connect();
  Batch batch = RandomBatch(100);
  batch.Add(5, 5);
  EXPECT_EQ(ReasonOf(client.Update(batch.view()).status()),
            v1::ERROR_REASON_SELF_LOOP);
  EXPECT_EQ(ReasonOf(client.Neighbors(1, 1, "nonsense").status()),
            v1::ERROR_REASON_BAD_PAGE_TOKEN);
  EXPECT_TRUE(Exported(client).empty());
}

TEST_P(ClientTest, AWriterAnswersInOrder) {
  std::vector<uint8_t> answers;
  const auto writer =
      Connect()
          .NewWriter({.batch_size = 7,
                      .window = 3,
                      .on_answers =
                          [&](BatchView, absl::Span<const uint8_t> more) {
                            answers.insert(answers.end(), more.begin(),
                                           more.end());
                            return absl::OkStatus();
                          }})
          .value();
  const Batch batch = RandomBatch(3001);
  for (size_t i = 0; i < batch.size(); ++i)
    ASSERT_TRUE(writer->Add(batch.u[i], batch.v[i], batch.removes(i)).ok());
  ASSERT_TRUE(writer->Add(4, 4).ok());
  ASSERT_TRUE(writer->Flush().ok());
  EXPECT_EQ(answers, model_.Update(batch));
  const PipelineCounts counts = writer->counts();
  EXPECT_EQ(counts.inserted - counts.deleted, model_.edges.size());
  EXPECT_EQ(counts.self_loops, 1);
}

TEST_P(ClientTest, ThreadsShareAWriterThatFlushesWhenDestroyed) {
  const Client client = Connect();
  {
    const auto writer =
        client.NewWriter({.batch_size = 100, .linger = absl::Hours(1)}).value();
    std::vector<std::jthread> threads;
    for (VertexId hub = 0; hub < 4; ++hub) {
      threads.emplace_back([&, hub] {
        for (VertexId v = 10; v < 5013; ++v)
          EXPECT_TRUE(writer->Add(hub, v).ok());
      });
    }
  }
  EXPECT_EQ(client.Stats().value().edges(), 4 * 5003);
}

TEST_P(ClientTest, DeadlinesHoldWhenAServerHangs) {
  options_.timeout = absl::Seconds(1);
  const Client client = Connect();
  const auto writer = client.NewWriter().value();
  for (const Child& server : servers_) {
    kill(server.pid(), SIGSTOP);
    waitpid(server.pid(), nullptr, WUNTRACED);
  }
  ASSERT_TRUE(writer->Add(1, 2).ok());
  EXPECT_TRUE(absl::IsDeadlineExceeded(client.Adjacent(1, 2).status()));
  EXPECT_TRUE(absl::IsDeadlineExceeded(writer->Flush()));
  EXPECT_FALSE(writer->Add(2, 3).ok());
}

INSTANTIATE_TEST_SUITE_P(Shards, ClientTest, testing::Values(1, 3));

}  // namespace

}  // namespace vane
