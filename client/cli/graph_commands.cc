// Commands that create, list, change and drop named graphs.

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/commands.h"
#include "client/cli/exit_code.h"
#include "client/cli/json.h"
#include "client/cli/output.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"
#include "core/formats/values.h"
#include "proto/convert.h"

namespace vane {
namespace {

struct GraphFlags {
  std::string name;
  GraphOptions options;
  std::string ids = "number";
  std::string repeats = "replace";
  std::string clock = "wall";
  std::string other;  // For swap.
};

struct AlterFlags {
  std::string name;
  std::string ttl;
};

constexpr Repeats kAllRepeats[] = {Repeats::kReplace, Repeats::kLatest,
                                   Repeats::kAdd, Repeats::kKeep};

absl::Status RunCreate(Session& session, const GraphFlags& flags) {
  GraphOptions options = flags.options;
  options.text_ids = flags.ids == "text";
  options.event_clock = flags.clock == "events";
  for (const Repeats repeats : kAllRepeats) {
    if (flags.repeats == RepeatsName(repeats)) options.repeats = repeats;
  }
  absl::Status valid = ValidateGraphName(flags.name);
  valid.Update(Normalize(&options));
  if (!valid.ok()) return Usage(valid.message());
  VANE_ASSIGN_OR_RETURN(const bool created,
                        session.client().CreateGraph(flags.name, options));
  if (session.json()) return Print(Dump({{"created", created}}));
  return Print(created ? "created\n" : "unchanged\n");
}

absl::Status PrintDone(const Session& session, const std::string& what) {
  return Print(session.json() ? Dump({{what, true}}) : what + "\n");
}

absl::Status RunDrop(Session& session, const GraphFlags& flags) {
  VANE_RETURN_IF_ERROR(session.client().DropGraph(flags.name));
  return PrintDone(session, "dropped");
}

absl::Status RunAlter(Session& session, const AlterFlags& flags) {
  std::optional<Micros> ttl;
  if (flags.ttl != "none") {
    const absl::StatusOr<Micros> parsed = ParseDuration(flags.ttl);
    if (!parsed.ok())
      return Usage(absl::StrCat("--ttl: ", parsed.status().message(),
                                "; or none, to remove the TTL"));
    ttl = *parsed;
  }
  VANE_RETURN_IF_ERROR(session.client().AlterGraph(flags.name, ttl));
  return PrintDone(session, "altered");
}

absl::Status RunSwap(Session& session, const GraphFlags& flags) {
  VANE_RETURN_IF_ERROR(session.client().SwapGraphs(flags.name, flags.other));
  return PrintDone(session, "swapped");
}

Json SummaryJson(const GraphSummary& graph) {
  Json json = {{"name", graph.name},
               {"options", MessageJson(ToProto(graph.options))}};
  if (graph.vertices) json["vertices"] = *graph.vertices;
  json["edges"] = graph.edges;
  json["memory_bytes"] = graph.memory_bytes;
  return json;
}

absl::Status RunList(Session& session, const NoFlags& /*flags*/) {
  VANE_ASSIGN_OR_RETURN(const auto graphs, session.client().ListGraphs());
  Json list = Json::array();
  int width = 0;
  for (const GraphSummary& graph : graphs) {
    if (graph.missing_shards > 0)
      Warn(absl::StrCat(graph.name, " is missing on ", graph.missing_shards,
                        " of the shards; create or drop it again"));
    list.push_back(SummaryJson(graph));
    width = std::max(width, static_cast<int>(graph.name.size()));
  }
  if (session.json()) return Print(Dump({{"graphs", list}}));
  std::string text;
  for (const GraphSummary& graph : graphs) {
    absl::StrAppendFormat(
        &text, "%-*s %10d edges %10s  %s, %s%s\n", width, graph.name,
        graph.edges, Size(static_cast<double>(graph.memory_bytes)),
        DescribeKind(graph.options), graph.options.algorithm,
        graph.options.neighbor_index ? "" : ", no neighbour index");
  }
  return Print(text);
}

void AddCreateFlags(CLI::App& app, GraphFlags* flags) {
  GraphOptions& options = flags->options;
  app.add_option("NAME", flags->name, "Up to 64 letters, digits, - _ and .")
      ->required();
  app.add_flag("--directed", options.directed,
               "U -> V and V -> U are two edges");
  app.add_option("--ids", flags->ids, "What a vertex's id is")
      ->check(CLI::IsMember({"number", "text"}))
      ->capture_default_str();
  app.add_flag("--times", options.times, "Keep a time for each edge");
  app.add_flag("--weights", options.weights, "Keep a weight for each edge");
  AddParsedFlag(app, "--ttl", ParseDuration, &options.ttl,
                "An edge goes this long after its time: 90s, 15m, 7d. Implies "
                "--times")
      ->type_name("DURATION");
  app.add_option(
         "--clock", flags->clock,
         "What the TTL follows: the server's clock, or the newest time given")
      ->check(CLI::IsMember({"wall", "events"}))
      ->capture_default_str();
  app.add_option("--repeats", flags->repeats,
                 "What a second insert of a pair means")
      ->check(CLI::IsMember({"replace", "latest", "add", "keep"}))
      ->capture_default_str();
  AddParsedFlag(
      app, "--grace", ParseDuration, &options.grace,
      "Under --repeats=latest, how long a delete is remembered (default: 1d)")
      ->type_name("DURATION");
  app.add_flag(
      "--bipartite", options.bipartite,
      "Sources and targets are separate kinds of id. Implies --directed");
  app.add_option("--algorithm", options.algorithm, "How edges are oriented")
      ->type_name("SPEC")
      ->capture_default_str();
  app.add_flag_callback(
         "--ranks", [&options] { options.algorithm = kRanksAlgorithm; },
         "Keep each vertex's density rank; the same as --algorithm=egalitarian")
      ->excludes("--algorithm");
  app.add_flag("!--no-neighbor-index", options.neighbor_index,
               "Save memory, and do without listing a vertex's edges");
}

void DeclareGraphCommands(Commands& commands) {
  CLI::App& graph =
      commands.AddParent({"graph", "Create, list, change or drop named graphs",
                          "vane graph list"});
  const auto create =
      commands.Add({"create", "Create an empty graph, unless it exists",
                    "vane graph create follows --directed --ids=text"},
                   RunCreate, &graph);
  AddCreateFlags(create.app, &create.flags);
  commands.Add({"list", "List the graphs, with their sizes and options",
                "vane graph list --json"},
               RunList, &graph);
  const auto alter = commands.Add(
      {"alter", "Change a graph's TTL", "vane graph alter sessions --ttl=30m"},
      RunAlter, &graph);
  alter.app.add_option("NAME", alter.flags.name, "The graph")->required();
  alter.app
      .add_option(
          "--ttl", alter.flags.ttl,
          "The new TTL, which applies to old edges too; none removes it")
      ->type_name("DURATION")
      ->required();
  const auto swap =
      commands.Add({"swap", "Exchange two graphs' names at one revision",
                    "vane graph swap follows follows-rebuilt"},
                   RunSwap, &graph);
  swap.app.add_option("A", swap.flags.name, "A graph")->required();
  swap.app.add_option("B", swap.flags.other, "Another")->required();
  const auto drop = commands.Add(
      {"drop", "Delete a graph and all its edges", "vane graph drop follows"},
      RunDrop, &graph);
  drop.app.add_option("NAME", drop.flags.name, "The graph")->required();
}

const CommandGroup kGraphCommands(60, "Graphs and servers",
                                  DeclareGraphCommands);

}  // namespace
}  // namespace vane
