// Many edges that share one deadline.

#include <atomic>
#include <random>
#include <thread>

#include "absl/time/clock.h"
#include "client/client.h"
#include "core/base/check.h"
#include "tests/bench/measures.h"

namespace vane {
namespace {

// The time between the end of the load and the deadline, at least. Another
// reader can start in it.
constexpr absl::Duration kNotice = absl::Milliseconds(300);
constexpr absl::Duration kBetweenReads = absl::Milliseconds(10);
constexpr size_t kPairsSampled = 16;

// Loads graph "g" so that every edge expires at the time returned. If the load
// runs too near to that time, it is done again with twice as long.
absl::Time LoadWithOneDeadline(const Client& client, Edges& edges) {
  const GraphOptions options = {
      .directed = true, .text_ids = edges.u.named(), .ttl = 0};
  for (absl::Duration allowed = absl::Microseconds(edges.size());;
       allowed *= 2) {
    client.CreateGraph("g", options).value();
    const absl::Time deadline = absl::Now() + allowed + kNotice;
    edges.times.assign(edges.size(), absl::ToUnixMicros(deadline));
    const auto writer = client.Graph("g").NewWriter().value();
    VANE_CHECK(writer->AddEdges(edges).ok() && writer->Flush().ok());
    if (absl::Now() + kNotice < deadline) {
      VANE_CHECK(writer->counts().inserted == edges.size());
      return deadline;
    }
    VANE_CHECK(client.DropGraph("g").ok());
  }
}

// Whether a look-up, a degree or a page shows any of some random edges.
bool ServesAny(const GraphClient& graph, const Edges& edges,
               std::mt19937_64& random) {
  Edges pairs;
  while (pairs.size() < kPairsSampled) {
    const size_t i = random() % edges.size();
    pairs.Add(edges.u[i], edges.v[i]);
  }
  return graph.BatchAdjacent(pairs).value() !=
             std::vector<uint8_t>(kPairsSampled) ||
         graph.Degree(pairs.v[0], /*incoming=*/true).value() > 0 ||
         !graph.Neighbors(pairs.v[0], {.incoming = true, .newest = true}, 1)
              .value()
              .neighbors.empty();
}

}  // namespace

Figures MeasureExpiry(const TimedRecipe& recipe, const std::string& server) {
  const Client client = Client::Create({.servers = {server}}).value();
  const GraphClient graph = client.Graph("g");
  Edges edges = MakeEdges(recipe);
  const absl::Time deadline = LoadWithOneDeadline(client, edges);
  const auto since_deadline = [&] {
    return absl::ToDoubleSeconds(absl::Now() - deadline);
  };
  std::mt19937_64 random(1);
  VANE_CHECK(ServesAny(graph, edges, random));
  const uint64_t full_bytes = graph.Stats().value().memory_bytes();
  absl::SleepFor(deadline - kNotice - absl::Now());
  std::cout << "loaded" << std::endl;
  absl::SleepFor(deadline - absl::Now());

  // Either kind of read may be made to wait, so each has a thread.
  std::atomic<bool> empty = false;
  double served = 0;
  double longest_read = 0;
  std::thread sampler([&] {
    for (; !empty; absl::SleepFor(kBetweenReads)) {
      longest_read = std::max(longest_read, Time([&] {
                                if (ServesAny(graph, edges, random))
                                  served = since_deadline();
                              }));
    }
  });
  for (;; absl::SleepFor(kBetweenReads)) {
    const v1::StatsResponse stats = graph.Stats().value();
    if (stats.edges() == 0 && stats.vertices() == 0) break;
  }
  const double gone = since_deadline();
  empty = true;
  sampler.join();
  VANE_CHECK(!ServesAny(graph, edges, random));
  // The other reader must also see the server return its spare memory.
  absl::SleepFor(absl::Seconds(2));
  return {{"edges", edges.size()},
          {"served", served},
          {"gone", gone},
          {"longest_own", longest_read},
          {"full_bytes", full_bytes},
          {"empty_bytes", graph.Stats().value().memory_bytes()}};
}

}  // namespace vane
