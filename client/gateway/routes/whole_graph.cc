// Routes that ask about a whole graph.

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/answers.h"
#include "client/cli/question_json.h"
#include "client/gateway/route.h"
#include "client/gateway/routes/shapes.h"
#include "core/base/status_macros.h"
#include "core/limits.h"

namespace vane::gateway {
namespace {

constexpr uint32_t kDefaultGroups = 10;

absl::StatusOr<Json> CountTriangles(Request& request) {
  if (!request.Has("id")) {
    VANE_ASSIGN_OR_RETURN(const uint64_t triangles,
                          request.View().CountTriangles(request.WhileWanted()));
    return Json{{"triangles", triangles}};
  }
  VANE_ASSIGN_OR_RETURN(const Vertex vertex, request.Id("id"));
  VANE_ASSIGN_OR_RETURN(const VertexTriangles counts,
                        request.View().TrianglesAt(vertex));
  return Json{{"triangles", counts.triangles},
              {"neighbors", counts.neighbors},
              {"clustering", counts.clustering()}};
}

// Streams every vertex by rising id, and a column `key` of their values, which
// `append(position, text)` writes.
template <typename Append>
absl::StatusOr<Json> StreamColumns(Request& request, const Vertices& vertices,
                                   const std::vector<uint8_t>& targets,
                                   const char* key, Append append) {
  const std::vector<size_t> rows = SortedPositions(vertices, targets);
  StreamedText out(&request.http(), kJsonType);
  const auto column = [&](auto append_value) {
    const char* before = "";
    for (const size_t row : rows) {
      out.text() += std::exchange(before, ",");
      append_value(row, &out.text());
      VANE_RETURN_IF_ERROR(out.SendSome());
    }
    return absl::OkStatus();
  };
  out.text() = "{\"vertices\":[";
  VANE_RETURN_IF_ERROR(column([&](size_t row, std::string* text) {
    AppendVertex(vertices[row], /*json=*/true, text);
  }));
  absl::StrAppend(&out.text(), "],\"", key, "\":[");
  VANE_RETURN_IF_ERROR(column(append));
  absl::StrAppend(&out.text(), "]", TargetsJson(targets, rows), "}\n");
  VANE_RETURN_IF_ERROR(out.End());
  return Json();
}

absl::StatusOr<Json> ListCores(Request& request) {
  VANE_ASSIGN_OR_RETURN(const CoreNumbers all,
                        request.View().Cores(request.WhileWanted()));
  return StreamColumns(request, all.vertices, all.targets, "cores",
                       [&](size_t row, std::string* text) {
                         absl::StrAppend(text, all.cores[row]);
                       });
}

absl::StatusOr<Json> ListComponents(Request& request) {
  VANE_ASSIGN_OR_RETURN(
      const Components all,
      request.View().ConnectedComponents(request.WhileWanted()));
  return StreamColumns(request, all.vertices, all.targets, "lowest",
                       [&](size_t row, std::string* text) {
                         AppendVertex(all.lowest[row], /*json=*/true, text);
                       });
}

Json DenseGroupJson(const DenseGroup& group) {
  Json json = {{"ids", Json::array()}};
  for (const size_t position : SortedPositions(group.vertices, group.targets)) {
    const std::string id = group.vertices[position].Text();
    json["ids"].push_back(id);
    if (!group.targets.empty())
      json[group.targets[position] != 0 ? "targets" : "sources"].push_back(id);
  }
  json["edges"] = group.edges;
  json["density"] = group.density();
  return json;
}

absl::StatusOr<Json> FindDensest(Request& request) {
  // The orientation is that of all the edges.
  if (request.Get<bool>("exact") || !request.View().filter().picks_all()) {
    VANE_ASSIGN_OR_RETURN(
        const DenseGroup group,
        request.View().DensestSubgraph(request.WhileWanted()));
    return DenseGroupJson(group);
  }
  VANE_ASSIGN_OR_RETURN(const DenseVertexSet set,
                        request.graph().DenseSubgraph());
  Json json = DenseGroupJson({set.vertices, set.edges, set.targets});
  if (set.in_sources.empty()) return json;
  for (const size_t position : SortedPositions(set.vertices, {})) {
    const std::string id = set.vertices[position].Text();
    if (set.in_sources[position] != 0) json["sources"].push_back(id);
    if (set.in_targets[position] != 0) json["targets"].push_back(id);
  }
  json["density"] =
      static_cast<double>(set.edges) / static_cast<double>(set.members());
  return json;
}

absl::StatusOr<Json> ListTop(Request& request) {
  VANE_ASSIGN_OR_RETURN(
      const TopList top,
      request.View().TopVertices(
          {.limit = request.Get("limit", TopOptions::kDefaultLimit),
           .incoming = request.Get<bool>("in"),
           .by_weight = request.Get<std::string>("by") == "weight"}));
  return TopJson(top);
}

absl::StatusOr<Json> FindDenseGroups(Request& request) {
  VANE_ASSIGN_OR_RETURN(
      const std::vector<DenseGroup> groups,
      request.View().DenseGroups(request.Get("limit", kDefaultGroups),
                                 request.WhileWanted()));
  Json list = Json::array();
  for (const DenseGroup& group : groups) list.push_back(DenseGroupJson(group));
  return Json{{"groups", std::move(list)}};
}

}  // namespace

Routes WholeGraphRoutes() {
  const Field vertices = Required("vertices", ListOf(Id()), "By rising id");
  const Fields group = GroupFields();
  Routes routes = {
      {.method = "GET",
       .path = "top",
       .name = "listTop",
       .summary = "The vertices with the most edges or weight",
       .run = ListTop,
       .input = {Optional("by", Text({"edges", "weight"})), IncomingField(),
                 Optional("limit", Count(1, TopOptions::kMaxLimit),
                          "10 by default")},
       .output = {Required(
           "rows", ListOf(Object({IdField(), Required("degree", Count()),
                                  Required("weight", OrNull(Number()))})))}},
      {.method = "GET",
       .path = "triangles",
       .name = "countTriangles",
       .summary = "Count the triangles of the graph, or at a vertex",
       .run = CountTriangles,
       .input = Fields{Optional("id", Id())},
       .output = {Required("triangles", Count()),
                  Optional("neighbors", Count(), "Of that vertex"),
                  Optional("clustering", Number(), "Of that vertex")}},
      {.method = "GET",
       .path = "cores",
       .name = "listCores",
       .summary = "Every vertex with its core number",
       .run = ListCores,
       .output = {vertices, Required("cores", ListOf(Count())),
                  TargetsField()}},
      {.method = "GET",
       .path = "components",
       .name = "listComponents",
       .summary = "Every vertex with the lowest id of its component",
       .run = ListComponents,
       .output = {vertices, Required("lowest", ListOf(Id())), TargetsField()}},
      {.method = "GET",
       .path = "densest",
       .name = "findDensest",
       .summary =
           "A dense vertex set that the orientation shows, or the densest",
       .run = FindDensest,
       .input = Fields{Optional(
           "exact", Bool(),
           "Compute the densest set itself. A filter implies it")},
       .output = group},
      {.method = "GET",
       .path = "dense-groups",
       .name = "findDenseGroups",
       .summary = "Disjoint, connected, dense groups, the densest first",
       .run = FindDenseGroups,
       .input = Fields{Optional("limit", Count(1, kMaxDenseGroups),
                                "10 by default")},
       .output = {Required("groups", ListOf(Object(group, "DenseGroup")))}},
  };
  for (Route& route : routes) {
    route.filters = true;
    route.size = Route::kBulk;
  }
  return routes;
}

}  // namespace vane::gateway
