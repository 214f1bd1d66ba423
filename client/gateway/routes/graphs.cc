// Routes that create, describe, change and drop graphs.

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_join.h"
#include "client/cli/output.h"
#include "client/gateway/http/errors.h"
#include "client/gateway/route.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"
#include "core/formats/values.h"
#include "proto/convert.h"

namespace vane::gateway {
namespace {

Fields OptionFields() {
  return {
      Optional("directed", Bool(), "u -> v and v -> u are two edges"),
      Optional("ids", Text({"number", "text"}), "What a vertex's id is"),
      Optional("times", Bool(), "Keep a time for each edge"),
      Optional("weights", Bool(), "Keep a weight for each edge"),
      Optional("ttl", OrNull(Duration()),
               "An edge goes this long after its time"),
      Optional(
          "clock", Text({"wall", "events"}),
          "What the TTL follows: the server's clock, or the newest time given"),
      Optional("repeats", Text({"replace", "latest", "add", "keep"}),
               "What a second insert of a pair means"),
      Optional("grace", OrNull(Duration()),
               "Under `latest`, how long a delete is remembered"),
      Optional("bipartite", Bool(),
               "Sources and targets are separate kinds of id"),
      Optional("ranks", Bool(), "Keep every vertex's density rank"),
      Optional("algorithm", Text(), "How edges are oriented"),
      Optional("neighbor_index", Bool(),
               "Without it, a vertex's edges cannot be listed")};
}

absl::StatusOr<GraphOptions> ReadOptionFields(const Arguments& given) {
  GraphOptions options = {
      .directed = given.Get<bool>("directed"),
      .text_ids = given.Get<std::string>("ids") == "text",
      .times = given.Get<bool>("times"),
      .weights = given.Get<bool>("weights"),
      .ttl = given.Duration("ttl"),
      .neighbor_index = given.Get("neighbor_index", true),
      .grace = given.Duration("grace"),
      .event_clock = given.Get<std::string>("clock") == "events",
      .bipartite = given.Get<bool>("bipartite")};
  for (const Repeats repeats :
       {Repeats::kLatest, Repeats::kAdd, Repeats::kKeep}) {
    if (given.Get<std::string>("repeats") == RepeatsName(repeats))
      options.repeats = repeats;
  }
  const bool ranks = given.Get<bool>("ranks");
  if (ranks) options.algorithm = kRanksAlgorithm;
  options.algorithm = given.Get("algorithm", options.algorithm);
  if (given.Has("ranks") && ranks != options.ranks())
    return BadField(
        "ranks", "a graph has ranks exactly if its algorithm is egalitarian");
  VANE_RETURN_IF_ERROR(Normalize(&options));
  return options;
}

Fields SummaryFields() {
  Fields options = OptionFields();
  for (Field& option : options) option.required = true;
  return Fields{Required("name", Text())} + options +
         Fields{
             Optional("vertices", Count(), "Unknown on shards"),
             Required("edges", Count()),
             Required("memory_bytes", Count()),
             Optional("max_out_degree", Count(),
                      "Delta. This and the rest are the statistics"),
             Optional("lower_bound", Count(),
                      "No orientation has a smaller Delta"),
             Optional("inserts", Count(),
                      "This and the next three count from the server's start"),
             Optional("deletes", Count()),
             Optional("flips", Count()),
             Optional("queries", Count()),
             Optional("shards", Count()),
             Optional("revision", Revision())};
}

Json GraphJson(const GraphSummary& graph) {
  const GraphOptions& options = graph.options;
  const auto duration = [](std::optional<Micros> micros) {
    return micros ? Json(FormatDuration(*micros)) : Json();
  };
  Json json = {{"name", graph.name},
               {"directed", options.directed},
               {"ids", options.text_ids ? "text" : "number"},
               {"times", options.times},
               {"weights", options.weights},
               {"ttl", duration(options.ttl)},
               {"clock", options.event_clock ? "events" : "wall"},
               {"repeats", RepeatsName(options.repeats)},
               {"grace", duration(options.grace)},
               {"bipartite", options.bipartite},
               {"ranks", options.ranks()},
               {"algorithm", options.algorithm},
               {"neighbor_index", options.neighbor_index}};
  if (graph.vertices) json["vertices"] = *graph.vertices;
  json["edges"] = graph.edges;
  json["memory_bytes"] = graph.memory_bytes;
  return json;
}

absl::StatusOr<Json> DescribeWithStats(const GraphClient& graph) {
  VANE_ASSIGN_OR_RETURN(const auto shards, graph.ShardStats());
  const v1::StatsResponse sum = SumStats(shards);
  Json json = GraphJson(
      {std::string(graph.name()), FromProto(sum.options()),
       shards.size() == 1 ? std::optional(sum.vertices()) : std::nullopt,
       sum.edges(), sum.memory_bytes()});
  std::vector<uint64_t> revisions;
  revisions.reserve(shards.size());
  for (const v1::StatsResponse& shard : shards)
    revisions.push_back(shard.revision());
  json.update({{"max_out_degree", sum.max_out_degree()},
               {"lower_bound", sum.lower_bound()},
               {"inserts", sum.inserts()},
               {"deletes", sum.deletes()},
               {"flips", sum.flips()},
               {"queries", sum.queries()},
               {"shards", shards.size()},
               {"revision", absl::StrJoin(revisions, ",")}});
  return json;
}

absl::StatusOr<Json> ListGraphs(Request& request) {
  VANE_ASSIGN_OR_RETURN(const auto graphs, request.client().ListGraphs());
  Json list = Json::array();
  for (const GraphSummary& graph : graphs) {
    absl::StatusOr<Json> json =
        request.Get<bool>("stats")
            ? DescribeWithStats(request.client().Graph(graph.name))
            : GraphJson(graph);
    // It has just been dropped, or some shard lacks it.
    if (absl::IsNotFound(json.status())) json = GraphJson(graph);
    VANE_RETURN_IF_ERROR(json.status());
    list.push_back(*std::move(json));
  }
  return Json{{"graphs", std::move(list)}};
}

absl::StatusOr<Json> GetGraph(Request& request) {
  return DescribeWithStats(request.graph());
}

absl::StatusOr<Json> CreateGraph(Request& request) {
  VANE_ASSIGN_OR_RETURN(const GraphOptions options, ReadOptionFields(request));
  VANE_ASSIGN_OR_RETURN(const bool created, request.client().CreateGraph(
                                                request.graph_name(), options));
  if (created) request.set_status(201);
  return Json{{"created", created}};
}

absl::StatusOr<Json> AlterGraph(Request& request) {
  VANE_RETURN_IF_ERROR(request.client().AlterGraph(request.graph_name(),
                                                   request.Duration("ttl")));
  return Json{{"altered", true}};
}

absl::StatusOr<Json> DropGraph(Request& request) {
  VANE_RETURN_IF_ERROR(request.client().DropGraph(request.graph_name()));
  return Json{{"dropped", true}};
}

absl::StatusOr<Json> SwapGraphs(Request& request) {
  VANE_RETURN_IF_ERROR(request.client().SwapGraphs(
      request.graph_name(), request.Get<std::string>("other")));
  return Json{{"swapped", true}};
}

absl::StatusOr<Json> GetStats(Request& request) {
  VANE_ASSIGN_OR_RETURN(const auto shards, request.graph().ShardStats(
                                               request.Get<bool>("settle")));
  return StatsJson(shards);
}

// What MessageJson() makes of such a message.
Fields MessageFields(const google::protobuf::Descriptor& message) {
  using ProtoField = google::protobuf::FieldDescriptor;
  Fields fields;
  for (int i = 0; i < message.field_count(); ++i) {
    const ProtoField& field = *message.field(i);
    const ProtoField::CppType type = field.cpp_type();
    Schema schema = Count();
    if (type == ProtoField::CPPTYPE_BOOL) schema = Bool();
    if (type == ProtoField::CPPTYPE_STRING || type == ProtoField::CPPTYPE_ENUM)
      schema = Text();
    if (type == ProtoField::CPPTYPE_MESSAGE)
      schema = Object(MessageFields(*field.message_type()));
    if (field.is_repeated()) schema = ListOf(schema);
    fields.push_back(
        Optional(field.name(), field.has_presence() ? OrNull(schema) : schema));
  }
  return fields;
}

}  // namespace

Routes GraphRoutes() {
  const Fields stats = MessageFields(*v1::StatsResponse::descriptor());
  return {
      {.method = "GET",
       .path = "/v1/graphs",
       .name = "listGraphs",
       .summary = "List the graphs that the token may read",
       .run = ListGraphs,
       .input = {Optional("stats", Bool(), "Add each graph's statistics")},
       .output = {Required("graphs",
                           ListOf(Object(SummaryFields(), "Graph")))}},
      {.method = "GET",
       .name = "getGraph",
       .summary = "A graph's options, size and statistics",
       .run = GetGraph,
       .output = SummaryFields()},
      {.method = "PUT",
       .name = "createGraph",
       .summary = "Create an empty graph, unless it exists with these options",
       .run = CreateGraph,
       .input = OptionFields(),
       .output = {Required("created", Bool())},
       .writes = true,
       .creates = true},
      {.method = "PATCH",
       .name = "alterGraph",
       .summary = "Change a graph's TTL",
       .run = AlterGraph,
       .input = {Required("ttl", OrNull(Duration()),
                          "It applies to old edges too; null removes it")},
       .output = {Required("altered", Bool())},
       .writes = true},
      {.method = "DELETE",
       .name = "dropGraph",
       .summary = "Delete a graph and all its edges",
       .run = DropGraph,
       .output = {Required("dropped", Bool())},
       .writes = true},
      {.method = "POST",
       .path = "swap",
       .name = "swapGraphs",
       .summary = "Exchange two graphs' names at one revision",
       .run = SwapGraphs,
       .input = {Required("other", Text(), "The other graph")},
       .output = {Required("swapped", Bool())},
       .writes = true},
      {.method = "GET",
       .path = "stats",
       .name = "getStats",
       .summary = "All that the servers tell of a graph and of themselves",
       .run = GetStats,
       .input = {Optional("settle", Bool(),
                          "First wait until Delta is as low as it will go")},
       .output = stats + Fields{Optional("shards",
                                         ListOf(Object(stats, "ShardStats")))}},
  };
}

}  // namespace vane::gateway
