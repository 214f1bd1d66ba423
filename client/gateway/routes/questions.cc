// Routes that ask about the surroundings of some vertices.

#include <string>
#include <utility>
#include <vector>

#include "client/cli/output.h"
#include "client/cli/picture.h"
#include "client/gateway/http/errors.h"
#include "client/gateway/route.h"
#include "client/gateway/routes/shapes.h"
#include "core/base/status_macros.h"
#include "core/limits.h"

namespace vane::gateway {
namespace {

absl::StatusOr<Json> FindPath(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, request.Id("u"));
  VANE_ASSIGN_OR_RETURN(const Vertex v, request.Id("v"));
  VANE_ASSIGN_OR_RETURN(const Path path,
                        request.graph().ShortestPath(
                            u, v, request.Get("max_hops", kDefaultMaxHops)));
  return Json{{"vertices", IdsJson(path.vertices)},
              {"hop_limit_reached", path.hop_limit_reached}};
}

absl::StatusOr<Json> Suggest(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertex vertex, request.Id("id"));
  VANE_ASSIGN_OR_RETURN(const Suggestions best,
                        request.graph().Suggest(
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
                        ReadPicture(request.graph().Where({}), kind, chosen,
                                    request.Get<uint32_t>("hops"), most));
  if (request.Get<std::string>("format") != "dot") return PictureJson(picture);
  request.http().Reply(200, "text/vnd.graphviz; charset=utf-8", ToDot(picture));
  return Json();
}

}  // namespace

Routes QuestionRoutes() {
  const Field max_hops = Optional("max_hops", Count(1, UINT32_MAX),
                                  "The most edges it may have; 6 by default");
  const Fields path = {
      Required("vertices", ListOf(Id()), "In order; empty if there is none"),
      Required("hop_limit_reached", Bool(), "There may be a longer one")};
  return {
      {.method = "GET",
       .path = "path",
       .name = "findPath",
       .summary = "A shortest path from u to v",
       .run = FindPath,
       .input = EndFields() + Fields{max_hops},
       .output = path},
      {.method = "GET",
       .path = "suggest",
       .name = "suggest",
       .summary = "Rank non-neighbours by shared neighbours",
       .run = Suggest,
       .input = Fields{IdField(), Optional("limit", Count(1, kMaxSuggestions),
                                           "10 by default")},
       .output = {Required("vertices", ListOf(Id())),
                  Required("counts", ListOf(Count()))}},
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
       .size = Route::kBulk,
       .other_types = {"text/vnd.graphviz"}},
  };
}

}  // namespace vane::gateway
