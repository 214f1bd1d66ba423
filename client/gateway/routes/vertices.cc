// Routes about the edges of one vertex, of two, or of a batch.

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/gateway/http/errors.h"
#include "client/gateway/limits.h"
#include "client/gateway/route.h"
#include "client/gateway/routes/shapes.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/formats/values.h"
#include "core/limits.h"

namespace vane::gateway {
namespace {

constexpr uint32_t kDefaultBatchPageSize = 100;

absl::StatusOr<Json> GetDegree(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertex vertex, request.Id("id"));
  VANE_ASSIGN_OR_RETURN(const uint64_t degree,
                        request.View().Degree(vertex, request.Get<bool>("in")));
  return Json{{"degree", degree}};
}

absl::StatusOr<Json> GetDegrees(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertices vertices, request.Ids("ids"));
  VANE_ASSIGN_OR_RETURN(
      const auto degrees,
      request.View().BatchDegree(vertices, request.Get<bool>("in")));
  return Json{{"degrees", degrees}};
}

Listing ListingOf(const Request& request) {
  return {request.Get<bool>("in"),
          request.Get<std::string>("order") == "newest"};
}

Json PageJson(const NeighborList& page) {
  Json json = {{"neighbors", IdsJson(page.neighbors)}};
  for (const Micros time : page.times)
    json["times"].push_back(FormatTime(time));
  if (!page.weights.empty()) json["weights"] = page.weights;
  json["next_page_token"] = page.next_page_token;
  return json;
}

// No listing is by weight, so that is a Select of one hop.
absl::StatusOr<NeighborList> HeaviestPage(const Request& request,
                                          Vertex vertex) {
  SelectQuery query = {
      .expression = absl::StrCat(request.Get<bool>("in") ? "in(" : "out(",
                                 request.graph_name(), ", $id"),
      .params = {{"id", {vertex.Text()}}},
      .order = SelectOrder::kWeight,
      .limit = request.Get<uint32_t>("limit"),
      .page_token = request.Get<std::string>("page_token")};
  for (const Field& filter : FilterFields()) {
    if (!request.Has(filter.name.c_str())) continue;
    absl::StrAppend(&query.expression, ", ", filter.name, "=$", filter.name);
    query.params[filter.name] = {ParameterText(request.json().at(filter.name))};
  }
  query.expression += ')';
  VANE_ASSIGN_OR_RETURN(SelectAnswer answer, request.client().Select(query));
  NeighborList page = {.next_page_token = std::move(answer.next_page_token)};
  for (const SelectRow& row : answer.rows) {
    page.neighbors.Add(row.id);
    if (row.time) page.times.push_back(*row.time);
    if (row.weight) page.weights.push_back(*row.weight);
  }
  return page;
}

absl::StatusOr<Json> ListNeighbors(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertex vertex, request.Id("id"));
  VANE_ASSIGN_OR_RETURN(
      const NeighborList page,
      request.Get<std::string>("order") == "weight"
          ? HeaviestPage(request, vertex)
          : request.View().Neighbors(vertex, ListingOf(request),
                                     request.Get<uint32_t>("limit"),
                                     request.Get<std::string>("page_token")));
  Json json = PageJson(page);
  if (request.Get<bool>("total")) {
    VANE_ASSIGN_OR_RETURN(
        json["total"], request.View().Degree(vertex, request.Get<bool>("in")));
  }
  return json;
}

absl::StatusOr<Json> ListManyNeighbors(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertices vertices, request.Ids("ids"));
  const uint32_t limit = request.Get("limit", kDefaultBatchPageSize);
  if (vertices.size() * limit > kMaxBatchNeighbors)
    return AtField(
        "limit",
        Error(Reason::kBatchTooLarge,
              absl::StrCat("this times the number of ids may be at most ",
                           kMaxBatchNeighbors)));
  VANE_ASSIGN_OR_RETURN(
      const auto pages,
      request.View().BatchNeighbors(vertices, ListingOf(request), limit));
  Json list = Json::array();
  for (const NeighborList& page : pages) list.push_back(PageJson(page));
  return Json{{"pages", std::move(list)}};
}

absl::StatusOr<Json> ListCommon(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, request.Id("u"));
  VANE_ASSIGN_OR_RETURN(const Vertex v, request.Id("v"));
  VANE_ASSIGN_OR_RETURN(
      const NeighborList page,
      request.View().CommonNeighbors(u, v, request.Get<bool>("in"),
                                     request.Get<uint32_t>("limit"),
                                     request.Get<std::string>("page_token")));
  return PageJson(page);
}

absl::StatusOr<Json> CountCommon(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, request.Id("u"));
  VANE_ASSIGN_OR_RETURN(const Vertex v, request.Id("v"));
  VANE_ASSIGN_OR_RETURN(
      const uint64_t count,
      request.View().CountCommonNeighbors(u, v, request.Get<bool>("in")));
  return Json{{"count", count}};
}

absl::StatusOr<Json> DeleteVertices(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertices vertices, request.Ids("ids"));
  const auto side = request.Get<std::string>("side");
  const Sides sides = side == "in"    ? Sides::kIn
                      : side == "out" ? Sides::kOut
                                      : Sides::kBoth;
  uint64_t edges = 0;
  if (!request.Get<bool>("in_steps")) {
    VANE_ASSIGN_OR_RETURN(edges,
                          request.graph().DeleteVertices(vertices, sides));
    return Json{{"deleted_edges", edges}};
  }
  if (request.write_key())
    return BadField("in_steps",
                    "that is many writes, so it cannot have an "
                    "Idempotency-Key; it is safe to repeat");
  for (size_t i = 0; i < vertices.size(); ++i) {
    VANE_ASSIGN_OR_RETURN(
        const uint64_t deleted,
        request.graph().DeleteVertexInSteps(vertices[i], sides));
    edges += deleted;
  }
  return Json{{"deleted_edges", edges}};
}

}  // namespace

Routes VertexRoutes() {
  const Fields page = {
      Required("neighbors", ListOf(Id())),
      Optional("times", ListOf(Time()), "Of the edge to each"),
      Optional("weights", ListOf(Number()), "Of the edge to each"),
      NextPageField()};
  const Fields pair = EndFields() + Fields{IncomingField()};
  Routes routes = {
      {.method = "GET",
       .path = "degree",
       .name = "getDegree",
       .summary = "Count a vertex's edges",
       .run = GetDegree,
       .input = Fields{IdField(), IncomingField()},
       .output = {Required("degree", Count())}},
      {.method = "POST",
       .path = "degrees",
       .name = "getDegrees",
       .summary = "Count the edges of many vertices",
       .run = GetDegrees,
       .input = Fields{IdsField(), IncomingField()},
       .output = {Required("degrees", ListOf(Count()))}},
      {.method = "GET",
       .path = "neighbors",
       .name = "listNeighbors",
       .summary = "A page of a vertex's neighbours",
       .run = ListNeighbors,
       .input = Fields{IdField(), IncomingField(),
                       Optional("order", Text({"id", "newest", "weight"})),
                       Optional("total", Bool(),
                                "Also count the edges of all pages")} +
                PagingFields(),
       .output = page + Fields{Optional("total", Count())}},
      {.method = "POST",
       .path = "neighbors",
       .name = "listManyNeighbors",
       .summary = "The first page of neighbours of each of many vertices",
       .run = ListManyNeighbors,
       .input = Fields{IdsField(), IncomingField(),
                       Optional("order", Text({"id", "newest"})),
                       Optional("limit", Count(1, kMaxPageSize),
                                "Each page's size; 100 by default")},
       .output = {Required("pages", ListOf(Object(page, "Page")))},
       .size = Route::kBulk},
      {.method = "GET",
       .path = "common-neighbors",
       .name = "listCommonNeighbors",
       .summary = "A page of the neighbours of both",
       .run = ListCommon,
       .input = pair + PagingFields(),
       .output = page},
      {.method = "GET",
       .path = "common-count",
       .name = "countCommonNeighbors",
       .summary = "Count the neighbours of both",
       .run = CountCommon,
       .input = pair,
       .output = {Required("count", Count())}},
      {.method = "POST",
       .path = "delete-vertices",
       .name = "deleteVertices",
       .summary = "Remove every edge of some vertices",
       .run = DeleteVertices,
       .input =
           {IdsField(),
            Optional("side", Text({"both", "out", "in"}),
                     "A bipartite graph needs out or in"),
            Optional(
                "in_steps", Bool(),
                "A batch at a time, so that other writes go on. Not atomic")},
       .output = {Required("deleted_edges", Count())},
       .writes = true},
  };
  for (Route& route : routes) route.filters = !route.writes;
  return routes;
}

}  // namespace vane::gateway
