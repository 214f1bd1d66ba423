// Single calls from many threads, which the library joins into batches.

#include <gtest/gtest.h>

#include <deque>
#include <functional>
#include <random>
#include <thread>

#include "client/client.h"
#include "tests/client/servers.h"
#include "tests/core/model.h"

namespace vane {
namespace {

constexpr VertexId kThreads = 16;

void OnEachThread(const std::function<void(VertexId)>& run) {
  std::vector<std::jthread> threads;
  threads.reserve(kThreads);
  for (VertexId i = 0; i < kThreads; ++i) threads.emplace_back(run, i);
}

// Each thread has vertices of its own, and so a model of its own. Returns the
// number of writes.
uint64_t CheckAgainstModels(const Client& client) {
  constexpr uint64_t kWritesPerThread = 300;
  OnEachThread([&](VertexId thread) {
    std::mt19937_64 random(thread);
    Model model;
    for (uint64_t i = 0; i < kWritesPerThread; ++i) {
      const VertexId u = 100 * thread + random() % 4;
      const VertexId v = 100 * thread + 4 + random() % 4;
      ASSERT_EQ(client.Adjacent(v, u).value(), model.Adjacent(u, v));
      const bool remove = random() % 2 == 0;
      ASSERT_EQ(
          (remove ? client.DeleteEdge(u, v) : client.InsertEdge(u, v)).value(),
          model.Update(u, v, remove));
    }
  });
  return kThreads * kWritesPerThread;
}

TEST(Joiner, CallsShareBatchesAndKeepTheirAnswers) {
  std::deque<Child> servers;
  const Client client = Client::Create(StartShards(2, &servers)).value();
  const uint64_t writes = CheckAgainstModels(client);
  EXPECT_LT(client.revision(0) + client.revision(1), writes);
}

TEST(Joiner, ABadCallFailsAlone) {
  std::deque<Child> servers;
  const Client client = Client::Create(StartShards(1, &servers)).value();
  client.CreateGraph("g", {.text_ids = true, .weights = true}).value();
  const GraphClient graph = client.Graph("g");
  OnEachThread([&](VertexId thread) {
    for (int i = 0; i < 100; ++i) {
      const std::string name = absl::StrCat(thread, "-", i);
      if (thread % 4 == 0) {
        ASSERT_EQ(ReasonOf(graph.InsertEdge(name, name).status()),
                  v1::ERROR_REASON_SELF_LOOP);
      } else if (thread % 4 == 1) {
        ASSERT_EQ(ReasonOf(graph.Adjacent(1, 2).status()),
                  v1::ERROR_REASON_WRONG_ID_KIND);
      } else {
        const EdgeData data =
            thread % 4 == 2 ? EdgeData() : EdgeData{.weight = i};
        ASSERT_EQ(graph.InsertEdge("hub", name, data).value(),
                  Outcome::kInserted);
        ASSERT_EQ(graph.GetEdge("hub", name).value().value_or(data).weight,
                  data.weight.value_or(1));
      }
    }
  });
  EXPECT_EQ(graph.Degree("hub").value(), kThreads / 2 * 100);
}

TEST(Joiner, LeavesHalfOfTheStreamsToOthers) {
  Child server({VANE_SERVER_PATH, "--listen=127.0.0.1:0", "--log-level=error",
                "--max-streams=2"});
  const Client client = Client::Create({{server.Address()}}).value();
  CheckAgainstModels(client);
  EXPECT_TRUE(client.Export([](BatchView) { return absl::OkStatus(); }).ok());
}

TEST(Joiner, EveryCallEndsWhenTheServerHangs) {
  std::deque<Child> servers;
  ClientOptions options = StartShards(1, &servers);
  options.timeout = absl::Seconds(1);
  const Client client = Client::Create(options).value();
  OnEachThread([&](VertexId thread) {
    absl::Status status;
    for (VertexId i = 0; status.ok(); ++i) {
      if (thread == 0 && i == 50) kill(servers[0].pid(), SIGSTOP);
      status = client.InsertEdge(thread, 100 + i).status();
    }
    EXPECT_TRUE(absl::IsDeadlineExceeded(status)) << status;
  });
  kill(servers[0].pid(), SIGCONT);
  EXPECT_TRUE(client.InsertEdge(1, 2).value());
  EXPECT_TRUE(client.Adjacent(1, 2).value());
}

}  // namespace
}  // namespace vane
