// Measurements of a Vane server through the client library.

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/client.h"
#include "core/base/check.h"
#include "core/shard.h"
#include "tests/bench/blocking.h"
#include "tests/bench/measures.h"

namespace vane {
namespace {

Client Connect(const std::string& servers) {
  Client client =
      Client::Create({.servers = absl::StrSplit(servers, ',')}).value();
  client.Stats().value();
  return client;
}

double Stream(const Client& client, const Batch& updates) {
  const auto writer = client.NewWriter().value();
  const double seconds = Time([&] {
    VANE_CHECK(writer->Add(updates.view()).ok() && writer->Flush().ok());
  });
  VANE_CHECK(writer->counts().inserted + writer->counts().deleted ==
             updates.size());
  return seconds;
}

double Ask(const Client& client, const Queries& queries) {
  size_t done = 0;
  const auto querier =
      client
          .NewQuerier(
              {.on_answers =
                   [&](BatchView /*pairs*/, absl::Span<const uint8_t> answers) {
                     VANE_CHECK(std::equal(answers.begin(), answers.end(),
                                           queries.answers.begin() + done));
                     done += answers.size();
                     return absl::OkStatus();
                   }})
          .value();
  return Time([&] {
    VANE_CHECK(querier->Add(queries.pairs.view()).ok() &&
               querier->Flush().ok() && done == queries.answers.size());
  });
}

}  // namespace

Figures MeasureVane(const Workload& workload, const std::string& servers,
                    bool query) {
  const Client client = Connect(servers);
  Figures figures = {{"seconds", Stream(client, workload.updates)},
                     {"updates", workload.updates.size()}};
  if (query)
    figures.insert({{"uniform", Ask(client, workload.uniform)},
                    {"hubs", Ask(client, workload.hubs)},
                    {"queries", workload.hubs.answers.size()}});
  return figures;
}

Figures ProbeVane(const std::string& server) {
  const Client client = Connect(server);
  return Probe([&] { client.Adjacent(1, 2).value(); });
}

Figures MeasureBlockingVane(const std::string& server, int threads) {
  const Client client = Connect(server);
  return MeasureBlocking(
      threads,
      [&](int /*thread*/, VertexId u, VertexId v) {
        return client.InsertEdge(u, v).value();
      },
      [&](int /*thread*/, VertexId u, VertexId v) {
        return client.Adjacent(u, v).value();
      });
}

Figures KeepExporting(const std::string& server) {
  const Client client = Connect(server);
  return Probe([&] {
    VANE_CHECK(
        client.Export([](BatchView /*edges*/) { return absl::OkStatus(); })
            .ok());
  });
}

Figures LoadStar(const std::string& server, uint64_t edges) {
  Batch star;
  for (VertexId i = 1; i <= edges; ++i) star.Add(0, Mix(i));
  return {{"seconds", Stream(Connect(server), star)}};
}

Figures LoadSmallGraphs(const std::string& server, int count) {
  const Client client = Connect(server);
  for (int i = 0; i < count; ++i) {
    // As many of each kind as of the others.
    const GraphOptions options = {
        .directed = i % 2 == 1, .text_ids = i % 4 >= 2, .times = i % 8 >= 4};
    const std::string name = absl::StrCat("graph", i);
    client.CreateGraph(name, options).value();
    Edges edges;
    for (VertexId e = 0; e < 100; ++e) {
      const VertexId u = Mix(e + 1) % 30;
      const VertexId v = 30 + Mix(~e) % 30;
      options.text_ids
          ? edges.Add(absl::StrCat("user", u), absl::StrCat("user", v))
          : edges.Add(u, v);
    }
    client.Graph(name).Update(edges).value();
  }
  return {};
}

Figures MeasureHub(const std::string& server) {
  constexpr VertexId kHub = 0;
  constexpr VertexId kOrdinary = 1;
  const Client client = Connect(server);
  Batch edges;
  for (VertexId i = 2; i < 1'000'002; ++i) edges.Add(kHub, Mix(i));
  for (VertexId i = 2; i < 1002; ++i) edges.Add(kOrdinary, Mix(997 * i));
  Figures figures = {{"load", Stream(client, edges)}};
  std::map<std::string, std::vector<double>> times;
  for (int round = 0; round < 1000; ++round) {
    for (const VertexId vertex : {kHub, kOrdinary}) {
      const std::string who = vertex == kHub ? "hub" : "ordinary";
      times[who + "_page"].push_back(Time([&] {
        VANE_CHECK(client.Neighbors(vertex).value().neighbors.size() == 1000);
      }));
      times[who + "_adjacent"].push_back(Time([&] {
        VANE_CHECK(client.Adjacent(vertex, Mix(997 * (round + 2))).value());
      }));
    }
  }
  for (const auto& [name, values] : times)
    figures[name] = Quantile(values, 0.5);
  figures["delete"] =
      Time([&] { VANE_CHECK(client.DeleteVertex(kHub).value() == 1'000'000); });
  return figures;
}

}  // namespace vane
