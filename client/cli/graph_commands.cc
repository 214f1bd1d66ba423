// Commands that create, list and drop named graphs.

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
};

absl::Status RunCreate(Session& session, const GraphFlags& flags) {
  GraphOptions options = flags.options;
  options.text_ids = flags.ids == "text";
  absl::Status valid = ValidateGraphName(flags.name);
  valid.Update(Normalize(&options));
  if (!valid.ok()) return Usage(valid.message());
  VANE_ASSIGN_OR_RETURN(const bool created,
                        session.client().CreateGraph(flags.name, options));
  if (session.json()) return Print(Dump({{"created", created}}));
  return Print(created ? "created\n" : "unchanged\n");
}

absl::Status RunDrop(Session& session, const GraphFlags& flags) {
  VANE_RETURN_IF_ERROR(session.client().DropGraph(flags.name));
  return Print(session.json() ? Dump({{"dropped", true}}) : "dropped\n");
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
  app.add_option("--algorithm", options.algorithm, "How edges are oriented")
      ->type_name("SPEC")
      ->capture_default_str();
  app.add_flag("!--no-neighbor-index", options.neighbor_index,
               "Save memory, and do without listing a vertex's edges");
}

void DeclareGraphCommands(Commands& commands) {
  CLI::App& graph = commands.AddParent(
      {"graph", "Create, list or drop named graphs", "vane graph list"});
  const auto create =
      commands.Add({"create", "Create an empty graph, unless it exists",
                    "vane graph create follows --directed --ids=text"},
                   RunCreate, &graph);
  AddCreateFlags(create.app, &create.flags);
  commands.Add({"list", "List the graphs, with their sizes and options",
                "vane graph list --json"},
               RunList, &graph);
  const auto drop = commands.Add(
      {"drop", "Delete a graph and all its edges", "vane graph drop follows"},
      RunDrop, &graph);
  drop.app.add_option("NAME", drop.flags.name, "The graph")->required();
}

const CommandGroup kGraphCommands(60, "Graphs and servers",
                                  DeclareGraphCommands);

}  // namespace
}  // namespace vane
