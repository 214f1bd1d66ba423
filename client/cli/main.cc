// The command line of `vane`.

#include <grpc/support/log.h>

#include <CLI/CLI.hpp>
#include <cstdlib>
#include <map>

#include "absl/strings/str_split.h"
#include "client/cli/commands.h"
#include "client/cli/exit_code.h"
#include "client/cli/output.h"
#include "core/base/process.h"
#include "core/base/status_macros.h"
#include "core/base/text_file.h"
#include "core/formats/flags.h"
#include "core/formats/ids.h"
#include "core/limits.h"

namespace vane {
namespace {

constexpr char kExamples[] =
    "Examples:\n"
    "  vane insert 1 2 && vane adjacent 2 1\n"
    "  vane load edges.csv.gz\n"
    "  tail -f log | vane load -\n"
    "  vane --names insert alice bob\n"
    "  vane --server=shard0:50051,shard1:50051 stats --json\n\n"
    "VANE_TOKEN gives the token. `vane COMMAND --help` tells more.\n";

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "vane " VANE_VERSION);
    app_.require_subcommand(1)->fallthrough();
    AddConnectionFlags();
    AddPointCommands();
    AddFileCommands();
    AddStatusCommands();
    app_.footer(std::string(kExamples) + kExitCodeHelp);
  }

  int Run(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      if (!app_.get_subcommands().empty() || app_.remaining().empty())
        return app_.exit(error) == 0 ? kSuccess : kUsage;
      Note("\"" + app_.remaining().front() +
           "\" is not a command or flag; see vane --help");
      return kUsage;
    }
    const absl::StatusOr<Client> client = Prepare();
    const absl::Status status =
        client.ok()
            ? commands_.at(app_.get_subcommands().front())(*client, arguments_)
            : client.status();
    if (!status.ok()) Note(status.message());
    return client.ok() ? ExitCodeOf(status) : kUsage;
  }

 private:
  void AddConnectionFlags() {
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
    app_.add_flag("--names", names_,
                  "Ids are text; hash each to a 64-bit number")
        ->envname("VANE_NAMES");
    app_.add_flag("--json", arguments_.json, "Print JSON");
  }

  // `vertices` is how many ids the command takes.
  CLI::App* Add(const std::string& name, const std::string& summary,
                const std::string& example, Command command, int vertices = 0) {
    CLI::App* sub = app_.add_subcommand(name, summary);
    sub->footer("Example:\n  " + example +
                "\n\nThe flags of `vane --help` apply too.");
    commands_[sub] = command;
    if (vertices >= 1) sub->add_option("U", u_, "A vertex")->required();
    if (vertices == 2) sub->add_option("V", v_, "Another")->required();
    return sub;
  }

  void AddPointCommands() {
    Add("insert", "Add an edge", "vane insert 1 2", RunInsert, 2);
    Add("delete", "Remove an edge", "vane delete 1 2", RunDelete, 2);
    Add("adjacent", "Print whether an edge is present", "vane adjacent 1 2",
        RunAdjacent, 2);
    Add("degree", "Count a vertex's edges", "vane degree 1", RunDegree, 1);
    for (CLI::App* sub : {Add("neighbors", "List a vertex's neighbours",
                              "vane neighbors 1 --limit=20", RunNeighbors, 1),
                          Add("common-neighbors", "List the neighbours of both",
                              "vane common-neighbors 1 2", RunCommon, 2)
                              ->alias("common")}) {
      sub->add_option("--limit", arguments_.limit, "Stop after this many")
          ->check(CLI::Range(int64_t{1}, INT64_MAX).description(""));
      sub->add_option("--page-size", arguments_.page_size, "Ids in one request")
          ->check(CLI::Range(size_t{1}, kMaxPageSize));
      sub->add_option("--page-token", arguments_.page_token,
                      "Go on where a listing with --limit stopped");
    }
    Add("delete-vertex",
        "Remove every edge of a vertex, and print their number",
        "vane delete-vertex 1", RunDeleteVertex, 1);
    Add("densest", "List a vertex set that is within 1 of the densest",
        "vane densest --json", RunDensest);
  }

  void AddFileCommands() {
    for (CLI::App* sub :
         {Add("load", "Stream a file's edges and updates in",
              "vane load friends.csv --names --columns=user,friend", RunLoad),
          Add("query", "Print `U V true|false` for each pair in a file",
              "echo 1 2 | vane query -", RunQuery)}) {
      sub->add_option("FILE", arguments_.file, "A graph file, or - for stdin")
          ->required();
      AddReadFlags(*sub, &arguments_.read);
      sub->add_flag("--check", arguments_.check,
                    "Only parse the file; needs no server");
      sub->add_option("--batch-size", arguments_.batch_size,
                      "Pairs in one request")
          ->check(CLI::Range(size_t{1}, kMaxBatch))
          ->capture_default_str();
    }
    CLI::App* sub = Add("export", "Write every edge of one revision",
                        "vane export graph.csv.zst", RunExport);
    sub->add_option("FILE,-o,--output", arguments_.file,
                    "Where to write (default: stdout)");
    sub->add_option("--format", arguments_.format,
                    "edgelist, csv, tsv, seq or metis (default: by the file's "
                    "name, or edgelist)");
  }

  void AddStatusCommands() {
    CLI::App* stats =
        Add("stats", "Describe the graph and draw its out-degrees",
            "vane stats --watch", RunStats);
    stats->add_flag(
        "--settle", arguments_.settle,
        "Finish deferred work first, so that the lower bound is tight");
    stats->add_flag("--watch", arguments_.watch, "Keep refreshing, with rates");
    stats
        ->add_option("--interval", arguments_.interval_seconds,
                     "Between refreshes")
        ->type_name("SECONDS")
        ->check(CLI::Range(0.05, 3600.0))
        ->capture_default_str();
    Add("health", "Print SERVING or NOT_SERVING for each server",
        "vane health --timeout=2", RunHealth);
  }

  absl::Status ReadToken() {
    if (const char* token = std::getenv("VANE_TOKEN")) options_.token = token;
    if (token_file_.empty()) return absl::OkStatus();
    VANE_ASSIGN_OR_RETURN(const std::string text, ReadTextFile(token_file_));
    for (const absl::string_view line : absl::StrSplit(text, '\n')) {
      const std::vector<std::string> words =
          absl::StrSplit(line, absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
      if (words.empty() || words[0][0] == '#') continue;
      options_.token = words[0];
      return absl::OkStatus();
    }
    return absl::InvalidArgumentError(token_file_ + " holds no token");
  }

  absl::StatusOr<Client> Prepare() {
    arguments_.read.names |= names_;
    for (const auto& [text, id] :
         {std::pair(&u_, &arguments_.u), std::pair(&v_, &arguments_.v)}) {
      if (!text->has_value()) continue;
      VANE_ASSIGN_OR_RETURN(*id, ParseId(text->value_or(""), names_));
    }
    VANE_RETURN_IF_ERROR(ReadToken());
    options_.servers =
        absl::StrSplit(servers_, absl::ByAnyChar(", "), absl::SkipEmpty());
    options_.timeout = absl::Seconds(timeout_seconds_);
    return Client::Create(options_);
  }

  CLI::App app_{"The client of the Vane graph store.", "vane"};
  std::map<const CLI::App*, Command> commands_;
  ClientOptions options_;
  Arguments arguments_;
  std::string servers_ = options_.servers.front();
  double timeout_seconds_ = absl::ToDoubleSeconds(options_.timeout);
  std::string token_file_;
  bool names_ = false;
  std::optional<std::string> u_;
  std::optional<std::string> v_;
};

}  // namespace
}  // namespace vane

int main(int argc, char** argv) {
  vane::TuneProcess();
  // Errors reach the user as one line of ours.
  if (std::getenv("GRPC_VERBOSITY") == nullptr)
    gpr_set_log_function([](gpr_log_func_args* /*line*/) {});
  return vane::CommandLine().Run(argc, argv);
}
