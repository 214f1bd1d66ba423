#include "server/ops/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/exposer.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>

#include <map>

#include "absl/strings/str_cat.h"
#include "core/base/process.h"

namespace vane {

struct Metrics::Parts {
  struct Rpc {
    std::string name;
    prometheus::Counter* requests;
    prometheus::Histogram* latency;
  };

  void SetGauge(const char* name, const char* help, double value) {
    prometheus::Gauge*& gauge = gauges[name];
    if (gauge == nullptr)
      gauge = &prometheus::BuildGauge()
                   .Name(name)
                   .Help(help)
                   .Register(*registry)
                   .Add({});
    gauge->Set(value);
  }
  void SetTotal(const char* name, const char* help, double value) {
    prometheus::Counter*& counter = totals[name];
    if (counter == nullptr) counter = &Counters(name, help).Add({});
    counter->Increment(value - counter->Value());
  }
  prometheus::Family<prometheus::Counter>& Counters(const char* name,
                                                    const char* help) const {
    return prometheus::BuildCounter().Name(name).Help(help).Register(*registry);
  }

  std::shared_ptr<prometheus::Registry> registry =
      std::make_shared<prometheus::Registry>();
  prometheus::Family<prometheus::Counter>& errors =
      Counters("vane_rpc_errors_total", "Requests that failed.");
  std::vector<Rpc> rpcs;
  std::map<absl::string_view, prometheus::Gauge*> gauges;
  std::map<absl::string_view, prometheus::Counter*> totals;
  std::unique_ptr<prometheus::Exposer> exposer;
};

absl::StatusOr<std::unique_ptr<Metrics>> Metrics::Start(
    const std::string& address, const std::vector<Route>& routes) {
  auto parts = std::make_unique<Parts>();
  auto& requests = parts->Counters(
      "vane_rpc_requests_total",
      "Requests answered, each message of a two-way stream counting as one.");
  auto& latency = prometheus::BuildHistogram()
                      .Name("vane_rpc_seconds")
                      .Help("From reading a request to answering it.")
                      .Register(*parts->registry);
  const prometheus::Histogram::BucketBoundaries buckets = {
      1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1, 3, 10};
  for (const Route& route : routes) {
    const std::string& name = route.method->name();
    parts->rpcs.push_back({name, &requests.Add({{"rpc", name}}),
                           &latency.Add({{"rpc", name}}, buckets)});
  }
  try {
    parts->exposer = std::make_unique<prometheus::Exposer>(address);
  } catch (const std::exception&) {
    return absl::UnavailableError(
        absl::StrCat("cannot serve metrics on ", address,
                     ": it is in use, or not an IP:PORT of this machine"));
  }
  parts->exposer->RegisterCollectable(parts->registry);
  return std::unique_ptr<Metrics>(new Metrics(std::move(parts)));
}

Metrics::Metrics(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}
Metrics::~Metrics() = default;

int Metrics::port() const {
  return parts_->exposer->GetListeningPorts().front();
}

void Metrics::Observe(size_t route, absl::StatusCode code,
                      absl::Duration latency) {
  const Parts::Rpc& rpc = parts_->rpcs[route];
  rpc.requests->Increment();
  rpc.latency->Observe(absl::ToDoubleSeconds(latency));
  if (code != absl::StatusCode::kOk)
    parts_->errors
        .Add({{"rpc", rpc.name}, {"code", absl::StatusCodeToString(code)}})
        .Increment();
}

void Metrics::Update(const Service& service, size_t open_streams,
                     absl::Duration longest_turn) {
  Store& store = *service.store;
  const GraphStats graph = store.engine().Stats();
  const JournalState journal = store.journal_state();
  Parts& all = *parts_;
  all.SetGauge("vane_healthy", "1 if health says SERVING.", store.Healthy());
  all.SetGauge("vane_revision", "The last revision applied.", store.revision());
  all.SetGauge("vane_vertices", "Vertices with an edge.", graph.vertices);
  all.SetGauge("vane_edges", "Live edges.", graph.edges);
  all.SetGauge("vane_max_out_degree", "The length of the longest list.",
               graph.max_out_degree);
  all.SetGauge("vane_lower_bound",
               "A proved bound on the least possible max_out_degree.",
               graph.lower_bound);
  all.SetGauge("vane_memory_bytes", "Memory held by the graph.",
               graph.memory_bytes);
  all.SetGauge("vane_max_memory_bytes", "The limit on vane_memory_bytes, or 0.",
               store.options().quota.memory_bytes);
  all.SetGauge("process_resident_memory_bytes",
               "Resident memory of the process.", ResidentBytes());
  all.SetGauge("vane_open_streams", "Streams open now.", open_streams);
  all.SetGauge("vane_open_exports", "Exports running now.", service.exports);
  all.SetGauge("vane_longest_turn_seconds",
               "The longest turn of the loop since it began to serve.",
               absl::ToDoubleSeconds(longest_turn));
  all.SetGauge("vane_journal_cut_off",
               "1 if this replica has lost touch with its journal.",
               journal.cut_off);
  all.SetGauge("vane_journal_lag",
               "Journal messages known and not yet applied.", journal.lag);
  all.SetTotal("vane_inserts_total", "Edges added.", graph.inserts);
  all.SetTotal("vane_deletes_total", "Edges removed.", graph.deletes);
  all.SetTotal("vane_flips_total", "Edges turned round.", graph.flips);
  all.SetTotal("vane_queries_total", "Pairs tested for adjacency.",
               service.queries);
  all.SetTotal("vane_journal_syncs_total",
               "Commits to disk, or round trips to JetStream.",
               journal.commits);
  all.SetTotal("vane_journal_sync_seconds_total", "The time that those took.",
               absl::ToDoubleSeconds(journal.commit_time));
  all.SetTotal("vane_snapshots_total", "Snapshots completed by this server.",
               journal.snapshots);
}

}  // namespace vane
