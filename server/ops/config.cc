#include "server/ops/config.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdlib>
#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/base/flag_variables.h"
#include "core/base/status_macros.h"
#include "core/base/version.h"
#include "core/orient/spec.h"
#include "server/ops/memory_limit.h"

namespace vane {
namespace {

// JetStream keeps the log for the purge delay, so frequent snapshots free
// nothing.
constexpr uint64_t kJetStreamSnapshotAfter = uint64_t{1} << 24;

// Flags that become part of a Config only once they are checked.
struct Raw {
  bool neighbor_index = false;
  std::string listen = "127.0.0.1:50051";
  std::string metrics_listen;
  std::string watch_history = "64M";
  std::string slow_log = "100ms";
  std::string data_dir;
  std::string journal;
  std::string shard = "0/1";
  std::string sync = "always";
  int sync_interval_ms = 1000;
  uint64_t snapshot_after = 0;
  std::string max_memory;
  JetStreamOptions nats;
  int64_t purge_delay_seconds = absl::ToInt64Seconds(nats.purge_delay);
};

void AddGraphFlags(CLI::App& app, Config& config, Raw& raw) {
  app.option_defaults()->group("Graph");
  app.add_option("--listen", raw.listen,
                 "Where to serve; port 0 picks a free one")
      ->type_name("HOST:PORT");
  app.add_option("--algorithm", config.database.algorithm,
                 "The orientation algorithm; see below")
      ->type_name("SPEC");
  app.add_flag(
      "--neighbor-index,!--no-neighbor-index", raw.neighbor_index,
      "Serve Neighbors, CommonNeighbors and DeleteVertex on the default graph");
  app.add_flag("--index-new-store", config.index_new_store,
               "A store created now keeps that index unless it is turned off");
}

void AddStorageFlags(CLI::App& app, Config& config, Raw& raw) {
  app.option_defaults()->group("Storage");
  app.add_option(
         "--data-dir", raw.data_dir,
         "Keep the graph here. Without it or --journal, it is memory-only")
      ->type_name("DIR");
  app.add_option("--sync", raw.sync,
                 "Sync before each answer, or within --sync-interval of it")
      ->check(CLI::IsMember({"always", "interval"}));
  app.add_option("--sync-interval", raw.sync_interval_ms,
                 "What a power cut may lose under --sync=interval")
      ->type_name("MS")
      ->check(CLI::Range(1, 60000));
  app.add_option("--snapshot-after", raw.snapshot_after,
                 "The fewest updates between snapshots under load")
      ->default_str(absl::StrCat(DatabaseOptions().snapshot_after,
                                 ", on JetStream ", kJetStreamSnapshotAfter))
      ->check(CLI::Range(uint64_t{1}, uint64_t{1} << 40));
  app.add_option(
         "--backup", config.backup,
         "Copy --data-dir, which may be in use, to a new directory and exit")
      ->type_name("DIR");
  app.add_option("--salvage", config.salvage,
                 "Copy what can be read of a damaged --data-dir to a new "
                 "directory and exit")
      ->type_name("NEW_DIR")
      ->excludes("--backup");

  app.option_defaults()->group("Cluster");
  app.add_option(
         "--journal", raw.journal,
         "nats://HOST:PORT,... to replicate, or memory. Overrides --data-dir")
      ->type_name("URLS");
  app.add_option("--shard", raw.shard, "Hold shard I of N, counting from 0")
      ->type_name("I/N");
  app.add_option("--cluster-name,--graph", raw.nats.graph,
                 "Keeps deployments that share a NATS cluster apart")
      ->type_name("NAME");
  app.add_option("--replicas", raw.nats.replicas,
                 "JetStream's copies of the journal, when it is created")
      ->check(CLI::Range(1, 5));
  app.add_option("--purge-delay", raw.purge_delay_seconds,
                 "How long the log outlives its snapshot; longer than NATS's "
                 "sync interval")
      ->type_name("SECONDS")
      ->check(CLI::Range(0, 86400));
  app.add_flag("--upgrade-format", raw.nats.upgrade_format,
               "Move the journal to the newest format; older replicas "
               "can then no longer follow it");
  app.add_option("--nats-creds", raw.nats.credentials_file,
                 "A NATS credentials file")
      ->check(CLI::ExistingFile);
  app.add_option("--nats-ca", raw.nats.ca_file,
                 "Use TLS to NATS, and trust this authority")
      ->check(CLI::ExistingFile);
  auto* certificate = app.add_option("--nats-cert", raw.nats.certificate_file,
                                     "A client certificate for NATS")
                          ->check(CLI::ExistingFile);
  certificate->needs(
      app.add_option("--nats-key", raw.nats.key_file, "Its private key")
          ->check(CLI::ExistingFile)
          ->needs(certificate));
}

void AddAccessFlags(CLI::App& app, Config& config) {
  app.option_defaults()->group("Access");
  app.add_option(
         "--token-file", config.token_file,
         "Lines of TOKEN [read-only] [graphs=A,B] [name=N]. VANE_TOKEN gives "
         "one more")
      ->type_name("FILE");
  auto* certificate =
      app.add_option("--tls-cert", config.tls_certificate,
                     "Serve TLS with this PEM certificate chain")
          ->type_name("FILE");
  certificate->needs(
      app.add_option("--tls-key", config.tls_key, "Its private key")
          ->type_name("FILE")
          ->needs(certificate));
  app.add_option("--tls-client-ca", config.tls_client_ca,
                 "Require client certificates from this authority")
      ->type_name("FILE")
      ->needs(certificate);
  app.add_flag(
      "--insecure", config.insecure,
      "Listen beyond loopback with neither tokens nor client certificates");
}

void AddOperationFlags(CLI::App& app, Config& config, Raw& raw) {
  app.option_defaults()->group("Limits");
  app.add_option("--max-memory", raw.max_memory,
                 "Refuse inserts past this, such as 512M or 4G; 0 for no "
                 "limit. Defaults from the cgroup")
      ->type_name("SIZE");
  app.add_option("--max-vertices", config.database.max_vertices,
                 "Refuse inserts past this many vertices")
      ->check(CLI::Range(uint64_t{2}, kMaxVertices));
  app.add_option("--max-streams", config.max_streams, "Streams open at once")
      ->check(CLI::Range(1, 65536));
  app.add_option("--max-exports", config.max_exports,
                 "Exports and whole-graph questions at once")
      ->check(CLI::Range(1, 256));
  app.add_option("--watch-history", raw.watch_history,
                 "Memory for recent changes, from which a watcher can resume")
      ->type_name("SIZE");

  app.option_defaults()->group("Monitoring");
  app.add_option("--metrics-listen", raw.metrics_listen,
                 "Serve Prometheus metrics at /metrics")
      ->type_name("HOST:PORT");
  app.add_option("--health-file", config.health_file,
                 "Touch this file every second while healthy")
      ->type_name("FILE");
  app.add_option("--log-level", config.log_level,
                 "The least severe messages to log")
      ->check(CLI::IsMember({"debug", "info", "warn", "error"}));
  app.add_option("--slow-log", raw.slow_log,
                 "Log each request that takes this long, such as 50ms or 2s; "
                 "off for none")
      ->type_name("DURATION");
  app.add_flag("--log-json", config.log_json, "Log one JSON object a line");
}

// Splits only where a URL starts, since a password may hold commas and spaces.
// Returns none if anything else is in the list.
std::vector<std::string> SplitNatsUrls(absl::string_view list) {
  constexpr absl::string_view kSeparators = ", ";
  std::vector<absl::string_view> urls;
  for (const absl::string_view word :
       absl::StrSplit(list, absl::ByAnyChar(kSeparators), absl::SkipEmpty())) {
    if (absl::StartsWith(word, "nats://") || absl::StartsWith(word, "tls://")) {
      urls.push_back(word);
    } else if (urls.empty()) {
      return {};
    } else {
      urls.back() = {urls.back().data(),
                     static_cast<size_t>(word.end() - urls.back().begin())};
    }
  }
  for (const absl::string_view url : urls) {
    const absl::string_view host = url.substr(url.rfind('@') + 1);
    if (host.find_first_of(kSeparators) != absl::string_view::npos) return {};
  }
  return {urls.begin(), urls.end()};
}

absl::Status ChooseJournal(Raw raw, Config& config) {
  VANE_ASSIGN_OR_RETURN(config.database.shard, Shard::Parse(raw.shard));
  if (raw.snapshot_after > 0)
    config.database.snapshot_after = raw.snapshot_after;
  if (raw.journal.empty() && !raw.data_dir.empty())
    config.sqlite = {
        raw.data_dir, config.database.shard,
        absl::Milliseconds(raw.sync == "always" ? 0 : raw.sync_interval_ms),
        config.index_new_store};
  if (!config.backup.empty() && !config.sqlite)
    return absl::InvalidArgumentError("--backup needs --data-dir");
  if (!config.salvage.empty() && !config.sqlite)
    return absl::InvalidArgumentError("--salvage needs --data-dir");
  if (raw.journal.empty() || raw.journal == "memory") return absl::OkStatus();
  raw.nats.urls = SplitNatsUrls(raw.journal);
  if (raw.snapshot_after == 0)
    config.database.snapshot_after = kJetStreamSnapshotAfter;
  raw.nats.shard = config.database.shard;
  raw.nats.purge_delay = absl::Seconds(raw.purge_delay_seconds);
  // The text may hold a password, so it is not quoted.
  if (raw.nats.urls.empty())
    return absl::InvalidArgumentError(
        "--journal takes memory, or nats:// or tls:// URLs with commas "
        "between");
  raw.nats.index_new_store = config.index_new_store;
  config.jetstream = std::move(raw.nats);
  return absl::OkStatus();
}

// Puts the flag's name before an error such as "takes a size".
template <typename T>
absl::StatusOr<T> ForFlag(absl::string_view flag, absl::StatusOr<T> value) {
  if (value.ok()) return value;
  return absl::InvalidArgumentError(
      absl::StrCat(flag, " ", value.status().message()));
}

absl::Status Complete(const CLI::App& app, Raw raw, Config& config) {
  VANE_RETURN_IF_ERROR(Spec::Parse(config.database.algorithm).status());
  VANE_ASSIGN_OR_RETURN(config.listen,
                        ForFlag("--listen", HostPort::Parse(raw.listen)));
  if (!raw.metrics_listen.empty()) {
    // A port alone means every IPv4 address.
    if (std::ranges::all_of(raw.metrics_listen, absl::ascii_isdigit))
      raw.metrics_listen.insert(0, "0.0.0.0:");
    VANE_ASSIGN_OR_RETURN(
        config.metrics_listen,
        ForFlag("--metrics-listen", HostPort::Parse(raw.metrics_listen)));
  }
  VANE_ASSIGN_OR_RETURN(
      config.database.max_memory_bytes,
      raw.max_memory.empty()
          ? DefaultMemoryLimit()
          : ForFlag("--max-memory", ParseSize(raw.max_memory)));
  VANE_ASSIGN_OR_RETURN(
      config.database.history_bytes,
      ForFlag("--watch-history", ParseSize(raw.watch_history)));
  if (raw.slow_log != "off" &&
      (!absl::ParseDuration(raw.slow_log, &config.slow_log) ||
       config.slow_log < absl::ZeroDuration()))
    return absl::InvalidArgumentError(
        "--slow-log takes a duration such as 50ms or 2s, or off");
  if (app.count("--neighbor-index") > 0)
    config.database.neighbor_index = raw.neighbor_index;
  // VANE_GRAPH is the older name of VANE_CLUSTER_NAME.
  if (const char* name = std::getenv("VANE_GRAPH");
      name != nullptr && *name != '\0' && app.count("--cluster-name") == 0)
    raw.nats.graph = name;
  if (const char* token = std::getenv("VANE_TOKEN")) config.token = token;
  return ChooseJournal(std::move(raw), config);
}

}  // namespace

std::variant<Config, int> ParseConfig(int argc, char** argv) {
  Config config;
  Raw raw;
  CLI::App app("Keeps live graphs and serves them over gRPC.", "vane-server");
  app.set_version_flag("--version", "vane-server " + Version());
  // A later flag wins, so that a wrapper's defaults can be overridden.
  app.option_defaults()->always_capture_default()->take_last();
  AddGraphFlags(app, config, raw);
  AddStorageFlags(app, config, raw);
  AddAccessFlags(app, config);
  AddOperationFlags(app, config, raw);
  for (CLI::Option* option : app.get_options()) {
    const std::string& name = option->get_single_name();
    if (name != "help" && name != "version" && name != "backup" &&
        name != "salvage")
      option->envname("VANE_" + absl::AsciiStrToUpper(
                                    absl::StrReplaceAll(name, {{"-", "_"}})));
  }
  app.footer("Algorithms:\n" + DescribeAlgorithms() +
             "\n\nExamples:\n"
             "  vane-server --data-dir=data\n"
             "  vane-server --listen=0.0.0.0:50051 --token-file=tokens "
             "--max-memory=4G\n"
             "  vane-server --data-dir=data --backup=backup-1\n\n"
             "SIGHUP rereads the token file and the TLS files.\n"
             "Exit codes: 0 after SIGTERM or SIGINT, 1 if it cannot serve, 2 "
             "for bad usage.");
  try {
    app.parse(argc, argv);
    CheckFlagVariables(app);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  const absl::Status status = Complete(app, raw, config);
  if (status.ok()) return config;
  std::cerr << "vane-server: " << status.message() << "\n";
  return 2;
}

}  // namespace vane
