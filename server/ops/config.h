#ifndef VANE_SERVER_OPS_CONFIG_H_
#define VANE_SERVER_OPS_CONFIG_H_

#include <cstddef>
#include <optional>
#include <string>
#include <variant>

#include "server/db/state.h"
#include "server/journal/jetstream/jetstream_journal.h"
#include "server/journal/sqlite/sqlite_journal.h"
#include "server/ops/sockets.h"

namespace vane {

struct Config {
  HostPort listen;
  DatabaseOptions database;
  // A store that is created now keeps the index on its default graph.
  bool index_new_store = false;
  // With neither, the server is memory-only.
  std::optional<SqliteOptions> sqlite;
  std::optional<JetStreamOptions> jetstream;

  std::string token;
  std::string token_file;
  std::string tls_certificate;
  std::string tls_key;
  std::string tls_client_ca;
  bool insecure = false;

  // Enough to follow every graph, with some to spare.
  size_t max_streams = kMaxGraphs + 256;
  size_t max_exports = 4;

  std::optional<HostPort> metrics_listen;
  std::string health_file;
  std::string log_level = "info";
  bool log_json = false;
  absl::Duration slow_log = absl::InfiniteDuration();

  // If set, copy the store there and do not serve.
  std::string backup;
  // If set, write what can be read of the store there and do not serve.
  std::string salvage;
};

// Reads flags and VANE_* variables. After --help or a mistake, has printed what
// is needed and returns the exit code.
std::variant<Config, int> ParseConfig(int argc, char** argv);

}  // namespace vane

#endif  // VANE_SERVER_OPS_CONFIG_H_
