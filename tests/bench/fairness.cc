#include "tests/bench/fairness.h"

#include <grpcpp/create_channel.h>

#include <atomic>
#include <deque>
#include <thread>
#include <vector>

#include "absl/time/clock.h"
#include "client/client.h"
#include "core/base/check.h"
#include "vane/v1/change_feed.grpc.pb.h"

namespace vane {
namespace {

constexpr absl::Duration kBetweenWrites = absl::Milliseconds(5);
constexpr absl::Duration kShortTtl = absl::Milliseconds(100);

// Inserts an edge, and tells how long after its deadline it was last served.
double Lateness(const GraphClient& graph, VertexId v) {
  VANE_CHECK(graph.InsertEdge(0, v).ok());
  const std::optional<EdgeData> edge = graph.GetEdge(0, v).value();
  if (!edge) return 0;
  const absl::Time deadline =
      absl::FromUnixMicros(edge->time.value_or(0)) + kShortTtl;
  absl::Time served = deadline;
  for (absl::Time asked = absl::Now(); graph.Adjacent(0, v).value();
       asked = absl::Now()) {
    served = std::max(served, asked);
    absl::SleepFor(kBetweenWrites);
  }
  return absl::ToDoubleSeconds(served - deadline);
}

// Reads a feed until it has reached `last`, which is 0 until it is known.
uint64_t CountChanges(const std::string& server, const std::string& graph,
                      std::atomic<int>& watching,
                      const std::atomic<uint64_t>& last) {
  grpc::ChannelArguments own_connection;
  own_connection.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  own_connection.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  const auto stub = v1::ChangeFeed::NewStub(grpc::CreateCustomChannel(
      server, grpc::InsecureChannelCredentials(), own_connection));
  grpc::ClientContext context;
  v1::WatchRequest request;
  request.set_graph(graph);
  const auto stream = stub->Watch(&context, request);
  v1::WatchResponse response;
  VANE_CHECK(stream->Read(&response));
  ++watching;
  uint64_t changes = 0;
  while (last == 0 || response.revision() < last || response.more()) {
    VANE_CHECK(stream->Read(&response));
    changes += response.outcomes_size();
  }
  context.TryCancel();
  return changes;
}

}  // namespace

Figures ProbeOtherGraphs(const std::string& server) {
  // A connection each, so that they do not wait for one another.
  const auto connect = [&] {
    return Client::Create({.servers = {server}}).value();
  };
  const Client client = connect();
  client.CreateGraph("quiet", {}).value();
  client.CreateGraph("expiring", {.ttl = absl::ToInt64Microseconds(kShortTtl)})
      .value();
  const GraphClient reader = client.Graph("quiet");
  const GraphClient writer = connect().Graph("quiet");
  const GraphClient expiring = connect().Graph("expiring");
  VANE_CHECK(writer.InsertEdge(0, 1).ok() && reader.Adjacent(0, 1).value());

  std::atomic<bool> probing = true;
  std::vector<double> writes;
  double late = 0;
  std::thread write([&] {
    for (VertexId v = 2; probing || writes.empty(); ++v) {
      writes.push_back(Time([&] { VANE_CHECK(writer.InsertEdge(0, v).ok()); }));
      absl::SleepFor(kBetweenWrites);
    }
  });
  std::thread expire([&] {
    for (VertexId v = 1; probing; ++v)
      late = std::max(late, Lateness(expiring, v));
  });
  Figures figures = Probe([&] { VANE_CHECK(reader.Adjacent(0, 1).value()); });
  probing = false;
  write.join();
  expire.join();
  figures["write_p50"] = Quantile(writes, 0.5);
  figures["write_longest"] = *std::max_element(writes.begin(), writes.end());
  figures["late"] = late;
  return figures;
}

Figures KeepReading(const TimedRecipe& recipe, const std::string& server,
                    const std::string& read) {
  const GraphClient graph =
      Client::Create({.servers = {server}}).value().Graph("g");
  const Edges edges = MakeEdges(recipe, kMaxBatch);
  const Edges pairs = {edges.u, edges.v};
  // Of these, the one whose neighbours have the most edges.
  Vertex central = pairs.u[0];
  if (read == "suggest") {
    const auto degrees = graph.BatchDegree(pairs.u).value();
    central = pairs.u[std::ranges::max_element(degrees) - degrees.begin()];
  }
  return Probe([&] {
    if (read == "neighbors") {
      VANE_CHECK(graph.BatchNeighbors(pairs.u, {}, 1).value().size() ==
                 pairs.size());
    } else if (read == "degrees") {
      VANE_CHECK(graph.BatchDegree(pairs.u).value().back() > 0);
    } else if (read == "edges") {
      VANE_CHECK(graph.GetEdges(pairs).value().adjacent.back() != 0);
    } else if (read == "densest") {
      VANE_CHECK(graph.DenseSubgraph().ok());
    } else {
      VANE_CHECK(!graph.Suggest(central).value().vertices.empty());
    }
  });
}

Figures KeepWatching(const std::string& server, const std::string& graph,
                     int count) {
  std::atomic<int> watching = 0;
  std::atomic<uint64_t> last = 0;
  std::vector<uint64_t> changes(count);
  {
    std::deque<std::jthread> watchers;
    for (uint64_t& seen : changes)
      watchers.emplace_back(
          [&] { seen = CountChanges(server, graph, watching, last); });
    while (watching < count) absl::SleepFor(absl::Milliseconds(1));
    std::cout << "begun" << std::endl;
    std::cin.get();
    const Client client = Client::Create({.servers = {server}}).value();
    last = client.Graph(graph).Stats().value().revision();
  }
  VANE_CHECK(std::ranges::min(changes) == std::ranges::max(changes));
  return {{"changes", changes.front()}};
}

}  // namespace vane
