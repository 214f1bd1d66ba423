// The command line of `vane`.

#include <grpc/support/log.h>
#include <openssl/crypto.h>

#include <CLI/CLI.hpp>
#include <cstdlib>

#include "client/cli/commands.h"
#include "client/cli/exit_code.h"
#include "client/cli/output.h"
#include "core/base/flag_variables.h"
#include "core/base/process.h"
#include "core/base/status_macros.h"
#include "core/base/version.h"

namespace vane {
namespace {

constexpr char kExamples[] =
    "Examples:\n"
    "  vane insert 1 2 && vane adjacent 2 1\n"
    "  vane load edges.csv.gz\n"
    "  tail -f log | vane load -\n"
    "  vane graph create follows --directed --ids=text\n"
    "  vane --graph=follows insert alice bob\n"
    "  vane --server=shard0:50051,shard1:50051 stats --json\n\n"
    "VANE_TOKEN gives the token. `vane COMMAND --help` tells more.\n";

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "vane " + Version());
    app_.require_subcommand(1)->fallthrough();
    AddCommonFlags();
    app_.footer(std::string(kExamples) + kExitCodeHelp);
  }

  int Run(int argc, char** argv) {
    const Commands commands(&app_);
    try {
      app_.parse(argc, argv);
      CheckFlagVariables(app_);
    } catch (const CLI::ParseError& error) {
      if (!app_.get_subcommands().empty() || app_.remaining().empty())
        return app_.exit(error) == 0 ? kSuccess : kUsage;
      Note("\"" + app_.remaining().front() +
           "\" is not a command or flag; see vane --help");
      return kUsage;
    }
    const absl::StatusOr<Client> client = Connect();
    if (!client.ok()) {
      Note(client.status().message());
      return kUsage;
    }
    Session session(options_, *client, flags_);
    const absl::Status status = commands.Run(session);
    if (!status.ok()) Note(status.message());
    return ExitCodeOf(status);
  }

 private:
  void AddCommonFlags() {
    app_.add_option("--server", servers_,
                    "The server, or all of a cluster with commas between")
        ->type_name("HOST:PORT")
        ->envname("VANE_SERVER")
        ->capture_default_str()
        ->take_last();
    app_.add_option("--timeout", timeout_seconds_,
                    "How long to wait for an answer, retries included")
        ->type_name("SECONDS")
        ->envname("VANE_TIMEOUT")
        ->check(CLI::Range(0.001, 1e6))
        ->capture_default_str();
    app_.add_option("--token-file", token_file_,
                    "Use the first token in this file")
        ->type_name("FILE");
    app_.add_flag("--tls", options_.tls,
                  "Use TLS, and trust the system's authorities")
        ->envname("VANE_TLS");
    app_.add_option("--tls-ca", options_.ca_file,
                    "Use TLS, and trust this authority")
        ->type_name("FILE")
        ->envname("VANE_TLS_CA");
    app_.add_option("--tls-cert", options_.certificate_file,
                    "A client certificate")
        ->type_name("FILE")
        ->envname("VANE_CLIENT_CERT");
    app_.add_option("--tls-key", options_.key_file, "Its private key")
        ->type_name("FILE")
        ->envname("VANE_CLIENT_KEY");
    app_.add_option("--tls-name", options_.server_name,
                    "The name to expect in the server's certificate")
        ->type_name("NAME")
        ->envname("VANE_TLS_NAME");
    app_.add_option("--min-revision", options_.min_revisions,
                    "Read no older revision; one for each shard")
        ->type_name("R,...")
        ->delimiter(',')
        ->allow_extra_args(false);
    app_.add_option("--graph", flags_.graph,
                    "The graph to use, if not the default one")
        ->type_name("NAME")
        ->envname("VANE_GRAPH_NAME")
        ->take_last();
    app_.add_flag("--names", flags_.hash_names,
                  "In a graph of numbers, hash text ids to 64-bit numbers")
        ->envname("VANE_NAMES");
    app_.add_flag("--json", flags_.json, "Print JSON");
    app_.add_flag_callback("--string-ids", PrintIdsAsStrings,
                           "In JSON, quote numeric ids, which JavaScript "
                           "would round");
  }

  absl::Status ReadToken() {
    if (const char* token = std::getenv("VANE_TOKEN")) options_.token = token;
    if (token_file_.empty()) return absl::OkStatus();
    VANE_ASSIGN_OR_RETURN(options_.token, ReadTokenFile(token_file_));
    return absl::OkStatus();
  }

  absl::StatusOr<Client> Connect() {
    VANE_RETURN_IF_ERROR(ReadToken());
    options_.servers = SplitAddresses(servers_);
    options_.timeout = absl::Seconds(timeout_seconds_);
    return Client::Create(options_);
  }

  CLI::App app_{"The client of the Vane graph store.", "vane"};
  ClientOptions options_;
  Session::Flags flags_;
  std::string servers_ = options_.servers.front();
  double timeout_seconds_ = absl::ToDoubleSeconds(options_.timeout);
  std::string token_file_;
};

}  // namespace
}  // namespace vane

int main(int argc, char** argv) {
  vane::TuneProcess();
  // gRPC's threads may outlive main(), and need OpenSSL until they end.
  OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);
  // Errors reach the user as one line of ours.
  if (std::getenv("GRPC_VERBOSITY") == nullptr)
    gpr_set_log_function([](gpr_log_func_args* /*line*/) {});
  return vane::CommandLine().Run(argc, argv);
}
