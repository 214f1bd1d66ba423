#include "server/ops/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

#include <mutex>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/process.h"
#include "core/limits.h"
#include "server/ops/log.h"
#include "server/ops/metrics_endpoint.h"

namespace vane {
namespace {

using Families = std::vector<prometheus::MetricFamily>;

struct GraphSeries {
  absl::string_view name;
  const char* help;
  uint64_t GraphFigures::*value;
};

constexpr GraphSeries kGraphSeries[] = {
    {"vertices", "Vertices with an edge.", &GraphFigures::vertices},
    {"edges", "Live edges.", &GraphFigures::edges},
    {"max_out_degree", "The length of the longest list.",
     &GraphFigures::max_out_degree},
    {"lower_bound", "A proved bound on the least possible max_out_degree.",
     &GraphFigures::lower_bound},
    {"memory_bytes", "Memory held by the graph.", &GraphFigures::memory_bytes},
    {"inserts_total", "Edges added.", &GraphFigures::inserts},
    {"deletes_total", "Edges removed.", &GraphFigures::deletes},
    {"flips_total", "Edges whose orientation was reversed.",
     &GraphFigures::flips},
    {"queries_total", "Pairs tested for adjacency.", &GraphFigures::queries},
};

// By Prometheus's convention, only a counter's name ends in _total.
prometheus::MetricFamily& AddFamily(const std::string& name, std::string help,
                                    Families* families) {
  return families->emplace_back(prometheus::MetricFamily{
      name, std::move(help),
      name.ends_with("_total") ? prometheus::MetricType::Counter
                               : prometheus::MetricType::Gauge});
}

prometheus::ClientMetric& AddSample(prometheus::MetricFamily& family,
                                    double value) {
  prometheus::ClientMetric& sample = family.metric.emplace_back();
  sample.counter.value = sample.gauge.value = value;
  return sample;
}

void AddServerFamilies(const ServerFigures& server, Families* families) {
  const auto add = [&](const char* name, const char* help, auto value) {
    AddSample(AddFamily(name, help, families), static_cast<double>(value));
  };
  add("vane_healthy", "1 if health says SERVING.", server.healthy);
  add("vane_revision", "The last revision applied.", server.revision);
  add("vane_memory_bytes", "Memory held or reserved by all graphs.",
      server.memory_bytes);
  add("vane_max_memory_bytes", "The limit on vane_memory_bytes, or 0.",
      server.max_memory_bytes);
  add("process_resident_memory_bytes", "Resident memory of the process.",
      ResidentBytes());
  add("vane_open_streams", "Streams open now.", server.open_streams);
  add("vane_open_exports", "Exports running now.", server.open_exports);
  add("vane_longest_turn_seconds",
      "The longest turn of the loop since it began to serve.",
      absl::ToDoubleSeconds(server.longest_turn));
  add("vane_journal_cut_off",
      "1 if this replica has lost touch with its journal.",
      server.journal_cut_off);
  add("vane_journal_lag", "Journal messages known and not yet applied.",
      server.journal_lag);
  add("vane_journal_syncs_total",
      "Commits to disk, or round trips to JetStream.", server.journal_syncs);
  add("vane_journal_sync_seconds_total", "The time that those took.",
      absl::ToDoubleSeconds(server.journal_sync_time));
  add("vane_snapshots_total", "Snapshots completed by this server.",
      server.snapshots);
}

void AddGraphFamilies(const std::vector<GraphFigures>& graphs,
                      Families* families) {
  for (const GraphSeries& series : kGraphSeries) {
    prometheus::MetricFamily& by_graph = AddFamily(
        absl::StrCat("vane_graph_", series.name), series.help, families);
    double of_default = 0;
    for (const GraphFigures& graph : graphs) {
      const auto value = static_cast<double>(graph.*series.value);
      AddSample(by_graph, value).label = {{"graph", graph.name}};
      if (graph.name == kDefaultGraph) of_default = value;
    }
    // vane_memory_bytes is the total, which the limit applies to.
    if (series.value != &GraphFigures::memory_bytes)
      AddSample(AddFamily(absl::StrCat("vane_", series.name),
                          absl::StrCat(series.help, " Default graph only."),
                          families),
                of_default);
  }
}

std::string RpcLabel(const google::protobuf::MethodDescriptor& method) {
  // "Watch" is the health service's.
  return method.full_name() == "vane.v1.ChangeFeed.Watch" ? "ChangeFeed.Watch"
                                                          : method.name();
}

}  // namespace

struct Metrics::State {
  struct Rpc {
    std::string label;
    prometheus::Counter* requests;
    prometheus::Histogram* latency;
  };

  prometheus::Family<prometheus::Counter>& Counters(const char* name,
                                                    const char* help) {
    return prometheus::BuildCounter().Name(name).Help(help).Register(registry);
  }

  std::string Render() {
    std::unique_lock lock(mutex);
    const ServerFigures server_now = server;
    const std::vector<GraphFigures> graphs_now = graphs;
    lock.unlock();
    Families families = registry.Collect();
    AddServerFamilies(server_now, &families);
    AddGraphFamilies(graphs_now, &families);
    return prometheus::TextSerializer().Serialize(families);
  }

  prometheus::Registry registry;
  prometheus::Family<prometheus::Counter>& errors =
      Counters("vane_rpc_errors_total", "Requests that failed.");
  std::vector<Rpc> rpcs;

  std::mutex mutex;  // Guards the figures.
  ServerFigures server;
  std::vector<GraphFigures> graphs;

  // Last, so that its thread ends first.
  std::optional<MetricsEndpoint> endpoint;
};

absl::StatusOr<std::unique_ptr<Metrics>> Metrics::Start(
    const HostPort& address, const std::vector<Route>& routes) {
  absl::StatusOr<ServerPort> port = ServerPort::Bind(address);
  if (const absl::Status status = port.ok() ? port->Listen() : port.status();
      !status.ok())
    return absl::UnavailableError(absl::StrCat(
        "cannot serve metrics on ", address.Text(), ": ", status.message()));
  LogInfo("metrics on " + HostPort{address.host, port->number()}.Text());

  auto state = std::make_unique<State>();
  auto& requests = state->Counters(
      "vane_rpc_requests_total",
      "Requests answered, each message of a two-way stream counting as one.");
  auto& latency = prometheus::BuildHistogram()
                      .Name("vane_rpc_seconds")
                      .Help("From reading a request to answering it.")
                      .Register(state->registry);
  const prometheus::Histogram::BucketBoundaries buckets = {
      1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1, 3, 10};
  for (const Route& route : routes) {
    const std::string label = RpcLabel(*route.method);
    state->rpcs.push_back({label, &requests.Add({{"rpc", label}}),
                           &latency.Add({{"rpc", label}}, buckets)});
  }
  state->endpoint.emplace(*std::move(port),
                          std::bind_front(&State::Render, state.get()));
  return std::unique_ptr<Metrics>(new Metrics(std::move(state)));
}

Metrics::Metrics(std::unique_ptr<State> state) : state_(std::move(state)) {}
Metrics::~Metrics() = default;

void Metrics::Observe(size_t route, absl::StatusCode code,
                      absl::Duration latency) {
  const State::Rpc& rpc = state_->rpcs[route];
  rpc.requests->Increment();
  rpc.latency->Observe(absl::ToDoubleSeconds(latency));
  if (code != absl::StatusCode::kOk)
    state_->errors
        .Add({{"rpc", rpc.label}, {"code", absl::StatusCodeToString(code)}})
        .Increment();
}

void Metrics::Update(const ServerFigures& server,
                     std::vector<GraphFigures> graphs) {
  const std::lock_guard lock(state_->mutex);
  state_->server = server;
  state_->graphs.swap(graphs);
}

}  // namespace vane
