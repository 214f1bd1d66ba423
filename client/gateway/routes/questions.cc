// Routes that ask about the surroundings of some vertices.

#include <string>
#include <utility>
#include <vector>

#include "client/cli/output.h"
#include "client/cli/picture.h"
#include "client/cli/question_json.h"
#include "client/gateway/http/errors.h"
#include "client/gateway/route.h"
#include "client/gateway/routes/shapes.h"
#include "core/base/status_macros.h"
#include "core/limits.h"

namespace vane::gateway {
namespace {

PathOptions PathOptionsOf(const Request& request) {
  return {request.Get("max_hops", kDefaultMaxHops),
          request.Get<bool>("in_time_order")};
}

absl::StatusOr<Json> FindPath(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, request.Id("u"));
  VANE_ASSIGN_OR_RETURN(const Vertex v, request.Id("v"));
  VANE_ASSIGN_OR_RETURN(
      const auto paths,
      request.View().FindPaths({{u, v}}, PathOptionsOf(request)));
  return PathJson(paths.front());
}

absl::StatusOr<Json> FindCycle(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertex vertex, request.Id("id"));
  VANE_ASSIGN_OR_RETURN(
      const auto paths,
      request.View().FindCycles({{vertex}}, PathOptionsOf(request)));
  return PathJson(paths.front());
}

// Searches from each of `starts`: for a path to that one of `ends`, or without
// them for a cycle.
absl::StatusOr<Json> SearchMany(const Request& request, const Vertices& starts,
                                const Vertices* ends) {
  std::vector<PathQuery> queries;
  queries.reserve(starts.size());
  for (const Json& json : request.json().at("queries")) {
    const size_t i = queries.size();
    PathQuery& query = queries.emplace_back(
        PathQuery{starts[i], ends != nullptr ? (*ends)[i] : Vertex()});
    query.since = Arguments(json).Time("since").value_or(query.since);
    query.until = Arguments(json).Time("until").value_or(query.until);
  }
  const GraphView view = request.View();
  VANE_ASSIGN_OR_RETURN(const std::vector<Path> paths,
                        ends != nullptr
                            ? view.FindPaths(queries, PathOptionsOf(request))
                            : view.FindCycles(queries, PathOptionsOf(request)));
  Json list = Json::array();
  for (const Path& path : paths) list.push_back(PathJson(path));
  return Json{{"paths", std::move(list)}};
}

absl::StatusOr<Json> FindManyPaths(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Edges pairs, request.Pairs("queries"));
  return SearchMany(request, pairs.u, &pairs.v);
}

absl::StatusOr<Json> FindManyCycles(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertices starts, request.Ids("queries", "id"));
  return SearchMany(request, starts, nullptr);
}

absl::StatusOr<Json> Suggest(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertex vertex, request.Id("id"));
  VANE_ASSIGN_OR_RETURN(const Suggestions best,
                        request.View().Suggest(
                            vertex, request.Get("limit", kDefaultSuggestions)));
  return Json{{"vertices", IdsJson(best.vertices)}, {"counts", best.counts}};
}

Json PictureJson(const Picture& picture) {
  const Vertices& vertices = picture.vertices.list();
  Json json = {{"vertices", IdsJson(vertices)}};
  for (size_t i = 0; picture.bipartite && i < vertices.size(); ++i)
    json["targets"].push_back(picture.vertices.IsTarget(i));
  Json& edges = json["edges"] = Json::array();
  for (const Picture::Link& link : picture.links) {
    edges.push_back(
        {{"u", vertices[link.from].Text()}, {"v", vertices[link.to].Text()}});
    AddValues({link.time, link.weight}, &edges.back());
  }
  json["cut"] = !picture.cut.empty();
  return json;
}

absl::StatusOr<Json> Draw(Request& request) {
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, request.Kind());
  VANE_ASSIGN_OR_RETURN(const Vertices ids, request.Ids("ids"));
  const auto targets = request.Get<std::vector<bool>>("targets");
  if (!targets.empty() && (!kind.bipartite || targets.size() != ids.size()))
    return BadField("targets",
                    "it needs a bipartite graph, and an entry for each id");
  const size_t most = request.Get("max_vertices", kMaxPictureVertices);
  VertexRoll chosen;
  for (size_t i = 0; i < ids.size() && chosen.size() <= most; ++i)
    chosen.Add(ids[i], !targets.empty() && targets[i]);
  VANE_ASSIGN_OR_RETURN(const Picture picture,
                        ReadPicture(request.View(), kind, chosen,
                                    request.Get<uint32_t>("hops"), most));
  if (request.Get<std::string>("format") != "dot") return PictureJson(picture);
  request.http().Reply(200, "text/vnd.graphviz; charset=utf-8", ToDot(picture));
  return Json();
}

}  // namespace

Routes QuestionRoutes() {
  const Fields search = {
      Optional("max_hops", Count(1, UINT32_MAX),
               "The most edges it may have; 6 by default"),
      Optional("in_time_order", Bool(), "Times may never fall along it")};
  const Fields path = {
      Required("vertices", ListOf(Id()), "In order; empty if there is none"),
      Required("hop_limit_reached", Bool(), "There may be a longer one"),
      Optional("times", ListOf(Time()), "Of each edge, in order of time"),
      Optional("weights", ListOf(Number()), "Of each edge, in order of time")};
  const auto searches = [&](const Fields& ends) {
    const Fields window = {Optional("since", Time(), "For this search"),
                           Optional("until", Time(), "For this search")};
    return Fields{
               Required("queries", ListOf(Object(ends + window), kMaxBatch))} +
           search;
  };
  const Fields paths = {Required("paths", ListOf(Object(path, "Path")))};
  return {
      SelectRoute(),
      {.method = "GET",
       .path = "path",
       .name = "findPath",
       .summary = "A shortest path from u to v",
       .run = FindPath,
       .input = EndFields() + search,
       .output = path,
       .filters = true,
       .size = Route::kSearch},
      {.method = "GET",
       .path = "cycle",
       .name = "findCycle",
       .summary = "A shortest cycle through a vertex",
       .run = FindCycle,
       .input = Fields{IdField()} + search,
       .output = path,
       .filters = true,
       .size = Route::kSearch},
      {.method = "POST",
       .path = "paths",
       .name = "findPaths",
       .summary = "A shortest path for each of many pairs",
       .run = FindManyPaths,
       .input = searches(EndFields()),
       .output = paths,
       .filters = true,
       .size = Route::kBulk},
      {.method = "POST",
       .path = "cycles",
       .name = "findCycles",
       .summary = "A shortest cycle through each of many vertices",
       .run = FindManyCycles,
       .input = searches({IdField()}),
       .output = paths,
       .filters = true,
       .size = Route::kBulk},
      {.method = "GET",
       .path = "suggest",
       .name = "suggest",
       .summary = "Rank non-neighbours by shared neighbours",
       .run = Suggest,
       .input = Fields{IdField(), Optional("limit", Count(1, kMaxSuggestions),
                                           "10 by default")},
       .output = {Required("vertices", ListOf(Id())),
                  Required("counts", ListOf(Count()))},
       .filters = true,
       .size = Route::kSearch},
      {.method = "POST",
       .path = "draw",
       .name = "draw",
       .summary =
           "Some vertices and their surroundings, with every edge among them",
       .run = Draw,
       .input =
           Fields{IdsField(), TargetsField(),
                  Optional("hops", Count(0, UINT32_MAX),
                           "Add the vertices this near to them; 0 by default"),
                  Optional("max_vertices", Count(1, kMaxPictureVertices),
                           "Cut a larger picture"),
                  Optional("format", Text({"json", "dot"}),
                           "dot is Graphviz's language")},
       .output = {Required("vertices", ListOf(Id()),
                           "The chosen ones, and then the nearest"),
                  TargetsField(),
                  Required("edges",
                           ListOf(Object(EndFields() + ValueFields(), "Edge"))),
                  Required("cut", Bool(), "Some vertices did not fit")},
       .filters = true,
       .size = Route::kBulk,
       .other_types = {"text/vnd.graphviz"}},
  };
}

}  // namespace vane::gateway
