// The command that copies graphs to another server or cluster, or compares
// them.

#include <algorithm>
#include <atomic>
#include <csignal>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/copy/compare.h"
#include "client/cli/copy/follow.h"
#include "client/cli/exit_code.h"
#include "client/cli/json.h"
#include "client/cli/output.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

struct CopyFlags {
  std::string to;
  std::string token_file;
  std::string ca_file;
  std::string server_name;
  bool follow = false;
  bool overwrite = false;
  bool verify = false;
};

// Both sides, and the graphs that they had at the start.
struct CopySides {
  Store source;
  Store target;
  GraphMap source_graphs;
  GraphMap target_graphs;
};

absl::StatusOr<Client> ConnectToTarget(ClientOptions options,
                                       const CopyFlags& flags) {
  options.servers = SplitAddresses(flags.to);
  options.min_revisions.clear();
  if (!flags.ca_file.empty()) options.ca_file = flags.ca_file;
  if (!flags.server_name.empty()) options.server_name = flags.server_name;
  if (!flags.token_file.empty()) {
    VANE_ASSIGN_OR_RETURN(options.token, ReadTokenFile(flags.token_file));
  }
  return Client::Create(options);
}

absl::StatusOr<CopySides> OpenSides(const Session& session,
                                    const CopyFlags& flags) {
  const auto to = ConnectToTarget(session.options(), flags);
  if (!to.ok()) return Usage(to.status().message());
  const std::string& only = session.graph_flag();
  VANE_ASSIGN_OR_RETURN(Store source,
                        Store::Open("source", session.client(), only));
  VANE_ASSIGN_OR_RETURN(Store target, Store::Open("target", *to, ""));
  VANE_ASSIGN_OR_RETURN(GraphMap source_graphs, source.Graphs(only, false));
  VANE_ASSIGN_OR_RETURN(GraphMap target_graphs, target.Graphs(only, false));
  return CopySides{std::move(source), std::move(target),
                   std::move(source_graphs), std::move(target_graphs)};
}

// Why the edges of a graph that both sides have cannot be compared, or "".
std::string Mismatch(const CopySides& sides, const std::string& name) {
  if (!sides.source_graphs.contains(name)) return "only the target has it";
  if (!sides.target_graphs.contains(name)) return "only the source has it";
  return SameOptions(name, sides.source_graphs.at(name),
                     sides.target_graphs.at(name))
             ? ""
             : "its options differ";
}

absl::StatusOr<Comparison> CompareGraph(const CopySides& sides,
                                        const Store& from, const Store& to,
                                        const std::string& name) {
  return Compare(from.client().Graph(name), to.client().Graph(name),
                 sides.source_graphs.at(name));
}

// Says how a graph differs between the sides, or returns "" and counts its
// edges.
absl::StatusOr<std::string> Difference(const CopySides& sides,
                                       const std::string& name,
                                       uint64_t* edges) {
  if (std::string mismatch = Mismatch(sides, name); !mismatch.empty())
    return mismatch;
  VANE_ASSIGN_OR_RETURN(const Comparison forward,
                        CompareGraph(sides, sides.source, sides.target, name));
  VANE_ASSIGN_OR_RETURN(const Comparison back,
                        CompareGraph(sides, sides.target, sides.source, name));
  *edges = forward.edges;
  const std::string& example =
      forward.example.empty() ? back.example : forward.example;
  if (example.empty()) return "";
  return absl::StrCat(forward.missing, " edges only in the source, ",
                      back.missing, " only in the target, ",
                      std::max(forward.changed, back.changed),
                      " with another time or weight; one is ", example);
}

absl::Status Verify(const CopySides& sides, bool json) {
  GraphMap all = sides.source_graphs;
  all.insert(sides.target_graphs.begin(), sides.target_graphs.end());
  bool equal = true;
  for (const auto& [name, options] : all) {
    uint64_t edges = 0;
    VANE_ASSIGN_OR_RETURN(const std::string difference,
                          Difference(sides, name, &edges));
    equal &= difference.empty();
    Json line = {{"graph", name}, {"equal", difference.empty()}};
    std::string text = difference;
    if (difference.empty()) {
      line["edges"] = edges;
      text = absl::StrCat("equal, ", edges, " edges");
    } else {
      line["difference"] = difference;
    }
    VANE_RETURN_IF_ERROR(
        Print(json ? Dump(line) : absl::StrCat(name, ": ", text, "\n")));
  }
  return equal ? absl::OkStatus()
               : absl::FailedPreconditionError("the two sides differ");
}

// The target may hold part of the source, as an interrupted copy leaves it.
absl::Status CheckTargetHoldsNothingElse(const CopySides& sides) {
  for (const auto& [name, options] : sides.target_graphs) {
    std::string problem = Mismatch(sides, name);
    if (problem.empty()) {
      VANE_ASSIGN_OR_RETURN(
          const Comparison found,
          CompareGraph(sides, sides.target, sides.source, name));
      if (found.example.empty()) continue;
      problem = absl::StrCat(found.missing + found.changed,
                             " edges are not as in the source; one is ",
                             found.example);
    }
    return absl::FailedPreconditionError(absl::StrCat(
        "the target is not empty, and holds other data (graph ", name, ": ",
        problem, "). Nothing was copied. --overwrite deletes that data"));
  }
  return absl::OkStatus();
}

absl::Status DropExtraGraphs(const CopySides& sides) {
  for (const auto& [name, options] : sides.target_graphs) {
    if (name == kDefaultGraph || sides.source_graphs.contains(name)) continue;
    VANE_RETURN_IF_ERROR(sides.target.client().DropGraph(name));
    Note(absl::StrCat("dropped ", name, ", which only the target had"));
  }
  return absl::OkStatus();
}

void WarnOfServerFlags(const CopySides& sides) {
  const auto source = sides.source_graphs.find(kDefaultGraph);
  const auto target = sides.target_graphs.find(kDefaultGraph);
  if (source == sides.source_graphs.end() ||
      target == sides.target_graphs.end())
    return;
  if (source->second.neighbor_index && !target->second.neighbor_index)
    Warn(
        "the target's default graph has no neighbour index; start its servers "
        "with --neighbor-index");
  if (source->second.algorithm != target->second.algorithm)
    Warn(absl::StrCat("the default graph's --algorithm is ",
                      source->second.algorithm, " on the source, but ",
                      target->second.algorithm, " on the target"));
}

absl::Status PrintCopied(const std::string& name,
                         const GraphCopier::Progress& done, bool follow,
                         bool json) {
  if (json)
    return Print(Dump(
        {{"graph", name}, {"edges", done.edges}, {"changes", done.changes}}));
  return Print(absl::StrCat(
      name, ": copied ", done.edges, " edges",
      follow ? absl::StrCat(" and ", done.changes, " changes") : "", "\n"));
}

absl::Status PrintState(const FollowState& state, bool json) {
  if (json)
    return Print(Dump({{"lag", state.lag ? Json(*state.lag) : Json()},
                       {"edges", state.edges},
                       {"changes", state.changes}}));
  if (!state.lag)
    return Print(absl::StrCat("copying, ", state.edges, " edges so far\n"));
  return Print(absl::StrCat("lag ", *state.lag, " revisions, ", state.changes,
                            " changes so far\n"));
}

absl::Status CopyOnce(CopyJob& job, const GraphMap& graphs, bool json) {
  for (const auto& [name, options] : graphs) {
    GraphCopier copier(&job, name);
    {
      const Ticker ticker([&, &graph = name] {
        return absl::StrCat(graph, ": ", copier.progress().edges, " edges");
      });
      copier.Run();
    }
    const GraphCopier::Progress done = copier.progress();
    VANE_RETURN_IF_ERROR(done.outcome.value_or(absl::OkStatus()));
    if (!done.dropped)
      VANE_RETURN_IF_ERROR(PrintCopied(name, done, false, json));
  }
  return job.target.CurrentRevisions().status();
}

std::atomic<bool> interrupted = false;

absl::Status CopyUntilInterrupted(CopyJob& job, const Session& session) {
  struct sigaction action = {};
  action.sa_handler = [](int /*signal*/) { interrupted = true; };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  for (const int number : {SIGINT, SIGTERM})
    sigaction(number, &action, nullptr);
  const auto finish = [] {
    if (!interrupted) return false;
    Note("copying the last changes; interrupt again to stop at once");
    return true;
  };
  VANE_ASSIGN_OR_RETURN(const ProgressByGraph all,
                        FollowGraphs(job, session.graph_flag(), finish,
                                     [&](const FollowState& state) {
                                       return PrintState(state, session.json());
                                     }));
  for (const auto& [name, done] : all) {
    // The feed tells of no delete that found no edge, nor of a delete's time.
    if (done.options.repeats == Repeats::kLatest)
      VANE_RETURN_IF_ERROR(CopyTombstones(job, name));
    VANE_RETURN_IF_ERROR(PrintCopied(name, done, true, session.json()));
  }
  return absl::OkStatus();
}

absl::Status RunCopy(Session& session, const CopyFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const CopySides sides, OpenSides(session, flags));
  if (!session.graph_flag().empty())
    Note(absl::StrCat("only the graph ", session.graph_flag(),
                      ", as --graph or VANE_GRAPH_NAME says"));
  if (flags.verify) return Verify(sides, session.json());
  if (sides.source.SharesAShardWith(sides.target))
    return absl::FailedPreconditionError(
        "the source and the target are the same store");
  if (flags.follow && sides.source.is_release_1())
    return absl::FailedPreconditionError(
        "the source has API level 0, with no change feed; upgrade it, or "
        "stop its writers and copy without --follow");
  for (const auto& [name, options] : sides.source_graphs) {
    if (options.ranks() && name != kDefaultGraph && sides.target.shards() > 1)
      return absl::FailedPreconditionError(absl::StrCat(
          "the graph ", name,
          " keeps ranks, which shards cannot; copy the others with --graph, "
          "and export this one into a graph without --ranks"));
  }
  for (const Store* side : {&sides.source, &sides.target}) {
    if (flags.follow)
      VANE_RETURN_IF_ERROR(side->CheckStreamsFor(sides.source_graphs.size()));
  }
  VANE_RETURN_IF_ERROR(flags.overwrite ? DropExtraGraphs(sides)
                                       : CheckTargetHoldsNothingElse(sides));
  WarnOfServerFlags(sides);
  CopyJob job = {sides.source, sides.target, flags.follow};
  return flags.follow ? CopyUntilInterrupted(job, session)
                      : CopyOnce(job, sides.source_graphs, session.json());
}

void DeclareCopy(Commands& commands) {
  const auto [app, flags] = commands.Add(
      {"copy", "Copy every graph to another server or cluster",
       "vane --server=old:50051 copy --to=new0:50051,new1:50051 --follow"},
      RunCopy);
  app.add_option("--to", flags.to, "The target, or all servers of a cluster")
      ->type_name("HOST:PORT")
      ->required();
  auto* follow = app.add_flag(
      "--follow", flags.follow,
      "Go on copying changes. Ctrl-C copies the last ones, and ends");
  auto* overwrite = app.add_flag(
      "--overwrite", flags.overwrite,
      "Delete the target's graphs and edges that the source does not have");
  app.add_flag("--verify", flags.verify,
               "Copy nothing; compare the two sides, and fail if they differ")
      ->excludes(follow, overwrite);
  app.add_option("--to-token-file", flags.token_file,
                 "The target's token, if it is not the source's")
      ->type_name("FILE");
  app.add_option("--to-tls-ca", flags.ca_file, "Likewise for --tls-ca")
      ->type_name("FILE");
  app.add_option("--to-tls-name", flags.server_name, "Likewise for --tls-name")
      ->type_name("NAME");
}

const CommandGroup kCopyCommand(51, "Streams", DeclareCopy);

}  // namespace
}  // namespace vane
