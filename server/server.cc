// Puts the parts together, and takes them apart in order.

#include "server/server.h"

#include <fcntl.h>
#include <grpc/support/log.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/server.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <thread>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"
#include "core/limits.h"
#include "server/grpc/dispatcher.h"
#include "server/grpc/handlers/handlers.h"
#include "server/grpc/listener.h"
#include "server/limits.h"
#include "server/ops/log.h"
#include "server/ops/metrics.h"

namespace vane {
namespace {

std::atomic<bool> stop_requested = false;
std::atomic<bool> reload_requested = false;

void HandleSignals() {
  struct sigaction stop = {};
  stop.sa_handler = [](int /*signal*/) { stop_requested = true; };
  stop.sa_flags = SA_RESTART;
  sigaction(SIGTERM, &stop, nullptr);
  sigaction(SIGINT, &stop, nullptr);
  struct sigaction reload = stop;
  reload.sa_handler = [](int /*signal*/) { reload_requested = true; };
  sigaction(SIGHUP, &reload, nullptr);
  // Both are better met as a failed write.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

// Anyone who can connect can make gRPC log errors, so its messages count as
// debug output. The exception is the one that explains an abort.
void TakeOverGrpcLog() {
  gpr_set_log_function([](gpr_log_func_args* args) {
    const bool aborts = absl::StartsWith(args->message, "assertion failed");
    (aborts ? LogError : LogDebug)(absl::StrCat("gRPC: ", args->message));
  });
}

absl::StatusOr<std::unique_ptr<Journal>> OpenJournal(const Config& config,
                                                     const Wake& wake) {
  if (config.jetstream) {
    LogInfo(absl::StrCat("keeping shard ", config.database.shard.Text(),
                         " of the cluster ", config.jetstream->graph,
                         " in JetStream, not in a data directory"));
    return OpenJetStreamJournal(*config.jetstream, wake);
  }
  if (config.sqlite) {
    LogInfo(absl::StrCat("keeping the graphs in ", config.sqlite->directory));
    return OpenSqliteJournal(SystemEnvironment(), *config.sqlite, wake);
  }
  LogWarning(
      "memory-only: the graphs are lost when the server stops; --data-dir "
      "keeps them");
  return OpenMemoryJournal(SystemEnvironment(), config.index_new_store);
}

class Server final : Loop::Tasks {
 public:
  explicit Server(const Config& config)
      : config_(config), loop_(builder_.AddCompletionQueue()) {}

  ~Server() {
    if (shutdown_.joinable()) shutdown_.join();
    grpc_.reset();
    transport_booking_ = {};
    database_.reset();  // Its threads wake the loop.
    loop_.Close();
  }

  absl::Status Run() {
    VANE_ASSIGN_OR_RETURN(Tokens tokens,
                          Tokens::Load(config_.token, config_.token_file));
    VANE_ASSIGN_OR_RETURN(listener_,
                          Listener::Open(config_, !tokens.empty(), &builder_));
    VANE_ASSIGN_OR_RETURN(auto journal,
                          OpenJournal(config_, [this] { loop_.Wake(); }));
    database_ = std::make_unique<Database>(
        SystemEnvironment(), config_.database, std::move(journal));
    ResizeTransport();
    builder_.SetResourceQuota(transport_quota_);
    service_ = {database_.get(), config_.max_streams, config_.max_exports};
    std::vector<Route> routes = AllRoutes(&service_);

    DispatchOptions options = {
        std::move(tokens), config_.max_streams,
        std::bind_front(&Database::congested, database_.get()),
        &database_->memory(), config_.slow_log};
    options.bytes_received = std::bind_front(&ConnectionTable::BytesReceived,
                                             &listener_->connections());
    if (config_.metrics_listen) {
      VANE_ASSIGN_OR_RETURN(metrics_,
                            Metrics::Start(*config_.metrics_listen, routes));
      options.observe = std::bind_front(&Metrics::Observe, metrics_.get());
    }
    dispatcher_ = std::make_unique<Dispatcher>(std::move(options));
    dispatcher_->AddRoutes(std::move(routes));
    for (Task* task : dispatcher_->tasks()) database_->AddTask(task);
    builder_.RegisterService(dispatcher_.get());
    grpc_ = builder_.BuildAndStart();
    if (grpc_ == nullptr) return absl::InternalError("gRPC did not start");
    VANE_RETURN_IF_ERROR(listener_->Start());
    dispatcher_->Start(grpc_.get(), &loop_);
    loop_.Run(*this);
    return database_->fault();
  }

 private:
  absl::Time NextTurn() const override { return database_->next_turn(); }
  bool Finished() const override { return shut_down_ && dispatcher_->idle(); }

  void EndTurn() override {
    database_->RunTurn();
    if (!announced_ && database_->availability().ok()) {
      announced_ = true;
      loop_.ForgetLongestTurn();
      Report();
      std::printf("listening on %s\n", listener_->address().Text().c_str());
      std::fflush(stdout);
    }
  }

  void Tick() override {
    dispatcher_->Tick();
    ResizeTransport();
    if (reload_requested.exchange(false)) Reload();
    if (!shutdown_.joinable() && (stop_requested || !database_->fault().ok()))
      BeginStopping();
    if (SteadyNow() >= abandon_at_) database_->AbandonWrites();
    if (metrics_ != nullptr || SteadyNow() >= report_at_) Report();
  }

  // gRPC's buffers give way as the graphs and the questions need the memory.
  void ResizeTransport() {
    MemoryLedger& memory = database_->memory();
    // In whole steps, so that the quota seldom changes.
    constexpr uint64_t kStep = uint64_t{4} << 20;
    const uint64_t extra =
        std::min<uint64_t>(memory.spare() / 2 / kStep * kStep,
                           kMaxTransportBytes - kMinTransportBytes);
    transport_booking_ = memory.Book(MemoryLedger::kTransport, extra);
    const uint64_t quota =
        kMinTransportBytes + extra +
        memory.booked(MemoryLedger::kStreams) / kStep * kStep;
    if (std::exchange(transport_bytes_, quota) != quota)
      transport_quota_.Resize(quota);
  }

  void Reload() {
    absl::StatusOr<Tokens> tokens =
        Tokens::Load(config_.token, config_.token_file);
    const absl::Status tls = listener_->ReloadCertificates();
    if (!tokens.ok())
      LogError(
          absl::StrCat("keeping the old tokens: ", tokens.status().message()));
    if (!tls.ok())
      LogError(absl::StrCat("keeping the old certificates: ", tls.message()));
    if (!tokens.ok()) return;
    dispatcher_->ReplaceTokens(*std::move(tokens));
    if (tls.ok()) LogInfo("reloaded tokens and certificates");
  }

  void UpdateMetrics() {
    const State& state = database_->state();
    const JournalState journal = state.journal->State();
    std::vector<GraphFigures> graphs;
    uint64_t memory_bytes = 0;
    for (const auto& [id, graph] : state.catalog.graphs()) {
      const GraphStats stats = graph->Stats();
      memory_bytes +=
          stats.memory_bytes + graph->live->engine().deferred_bytes();
      graphs.push_back({graph->name, stats.vertices, stats.edges,
                        stats.max_out_degree, stats.lower_bound,
                        stats.memory_bytes, stats.inserts, stats.deletes,
                        stats.flips, graph->queries});
    }
    metrics_->Update({.healthy = database_->Healthy(),
                      .revision = state.revision,
                      .memory_bytes = memory_bytes,
                      .max_memory_bytes = state.options.max_memory_bytes,
                      .open_streams = dispatcher_->open_streams(),
                      .open_exports = service_.exports,
                      .longest_turn = loop_.longest_turn(),
                      .journal_cut_off = journal.cut_off,
                      .journal_lag = journal.lag,
                      .journal_syncs = journal.commits,
                      .journal_sync_time = journal.commit_time,
                      .snapshots = journal.snapshots},
                     std::move(graphs));
  }

  void Report() {
    if (metrics_ != nullptr) UpdateMetrics();
    if (SteadyNow() < report_at_ || !database_->Healthy()) return;
    report_at_ = SteadyNow() + absl::Seconds(1);
    if (config_.health_file.empty()) return;
    const int file = open(config_.health_file.c_str(),
                          O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0644);
    if (file < 0) return;
    futimens(file, nullptr);
    close(file);
  }

  void BeginStopping() {
    if (stop_requested) LogInfo("stopping");
    listener_->Stop();
    database_->BeginStopping();
    dispatcher_->Drain();
    abandon_at_ = SteadyNow() + kDrainTime / 2;
    // Shutdown blocks until the calls are gone, and they need the loop to run.
    shutdown_ = std::thread([this] {
      grpc_->Shutdown(absl::ToChronoTime(absl::Now() + kDrainTime));
      shut_down_ = true;
      loop_.Wake();
    });
  }

  const Config& config_;
  grpc::ServerBuilder builder_;
  Loop loop_;
  std::unique_ptr<Listener> listener_;
  std::unique_ptr<Database> database_;
  grpc::ResourceQuota transport_quota_;
  uint64_t transport_bytes_ = 0;
  Booking transport_booking_;
  Service service_ = {};
  std::unique_ptr<Metrics> metrics_;
  std::unique_ptr<Dispatcher> dispatcher_;
  std::unique_ptr<grpc::Server> grpc_;

  bool announced_ = false;
  absl::Time report_at_ = absl::InfinitePast();
  absl::Time abandon_at_ = absl::InfiniteFuture();
  std::thread shutdown_;
  std::atomic<bool> shut_down_ = false;
};

}  // namespace

absl::Status Serve(const Config& config) {
  HandleSignals();
  TakeOverGrpcLog();
  return Server(config).Run();
}

}  // namespace vane
