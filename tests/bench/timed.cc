// A sliding window and the change feed, each against Vane without its feature.

#include <atomic>
#include <thread>

#include "absl/time/clock.h"
#include "client/client.h"
#include "core/base/check.h"
#include "core/shard.h"
#include "tests/bench/measures.h"

namespace vane {
namespace {

GraphClient NewGraph(const std::string& server, const GraphOptions& options) {
  const Client client = Client::Create({.servers = {server}}).value();
  client.CreateGraph("g", options).value();
  return client.Graph("g");
}

void Load(const GraphClient& graph, const Edges& edges) {
  const auto writer = graph.NewWriter().value();
  VANE_CHECK(writer->AddEdges(edges).ok() && writer->Flush().ok());
}

// Edge `i` of an endless stream among a million vertices.
void AddStreamEdge(Edges& edges, uint64_t i, bool removal = false) {
  const VertexId u = Mix(2 * i + 1) % 1'000'000;
  edges.Add(u, (u + 1 + Mix(2 * i + 2) % 999'999) % 1'000'000, removal);
}

}  // namespace

Figures MeasureWindow(const std::string& server, bool ttl, double seconds) {
  // Each edge lives for two seconds, at half a million edges a second.
  constexpr uint64_t kPerTick = 5000;
  constexpr uint64_t kTicksAlive = 200;
  constexpr absl::Duration kTickTime = absl::Milliseconds(10);
  GraphOptions options = {.times = true};
  if (ttl) options.ttl = absl::ToInt64Microseconds(kTicksAlive * kTickTime);
  const GraphClient graph = NewGraph(server, options);
  const auto writer = graph.NewWriter().value();
  const absl::Time start = absl::Now();
  const auto ticks = static_cast<uint64_t>(absl::Seconds(seconds) / kTickTime);
  for (uint64_t tick = 0; tick < ticks; ++tick) {
    absl::SleepFor(start + tick * kTickTime - absl::Now());
    Edges updates;
    for (uint64_t i = 0; i < kPerTick; ++i)
      AddStreamEdge(updates, tick * kPerTick + i);
    for (uint64_t i = 0; !ttl && tick >= kTicksAlive && i < kPerTick; ++i)
      AddStreamEdge(updates, (tick - kTicksAlive) * kPerTick + i, true);
    VANE_CHECK(writer->AddEdges(updates).ok());
  }
  VANE_CHECK(writer->Flush().ok());
  return {{"edges", graph.Stats().value().edges()},
          {"inserts", ticks * kPerTick}};
}

Figures MeasureWatched(const Workload& workload, const std::string& server,
                       bool watch) {
  const GraphClient graph =
      Client::Create({.servers = {server}}).value().Graph();
  const Edges updates = Edges::From(workload.updates.view());
  std::atomic<bool> watching = !watch;
  std::jthread watcher([&] {
    if (!watch) return;
    size_t seen = 0;
    VANE_CHECK(
        absl::IsCancelled(graph.Watch({}, [&](const ChangeBatch& changes) {
          watching = true;
          seen += changes.outcomes.size();
          return seen < updates.size() ? absl::OkStatus()
                                       : absl::CancelledError();
        })));
  });
  while (!watching) absl::SleepFor(absl::Milliseconds(1));
  // The time runs until the watcher has seen the last change.
  return {{"seconds", Time([&] {
             Load(graph, updates);
             watcher.join();
           })}};
}

}  // namespace vane
