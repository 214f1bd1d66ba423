#include "client/gateway/router.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "client/gateway/http/errors.h"
#include "client/gateway/routes/shapes.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"
#include "core/formats/text.h"

namespace vane::gateway {
namespace {

// Adds what a route has by its kind.
Route Completed(Route route) {
  if (!route.path.starts_with('/'))
    route.path =
        absl::StrCat(kGraphPath, route.path.empty() ? "" : "/", route.path);
  if (route.filters) route.input = route.input + FilterFields();
  if (route.writes) {
    route.output.push_back(Required(
        "revision", Revision(), "A read can wait for it, as `min_revision`"));
  } else if (route.size != Route::kFeed) {
    route.input.push_back(
        Optional("min_revision", Revision(),
                 "Wait until the write with this revision shows"));
  }
  return route;
}

}  // namespace

Router::Router() {
  for (const auto group :
       {GraphRoutes, EdgeRoutes, VertexRoutes, QuestionRoutes, WholeGraphRoutes,
        RankRoutes, FileRoutes, FeedRoutes}) {
    for (Route& route : group()) routes_.push_back(Completed(std::move(route)));
  }
  routes_.push_back(
      {.method = "GET",
       .path = kHealthPath,
       .name = "getHealth",
       .summary = "Whether a server is serving; 503 if none is",
       .input = {Optional("gateway_only", Bool(), "Ask no server")},
       .output = {Required("serving", Bool())}});
  for (const Route& route : routes_) by_path_[route.path].push_back(&route);
}

absl::StatusOr<Router::Match> Router::Find(absl::string_view method,
                                           absl::string_view path) const {
  Match match;
  std::string pattern(path);
  absl::string_view rest = path;
  const bool names_graph = absl::ConsumePrefix(&rest, "/v1/graphs/");
  if (names_graph) {
    const absl::string_view name = rest.substr(0, rest.find('/'));
    VANE_ASSIGN_OR_RETURN(match.graph_name, Unescape(name));
    pattern = absl::StrCat(kGraphPath, rest.substr(name.size()));
  }
  const auto found = by_path_.find(pattern);
  if (found == by_path_.end())
    return Refuse(Refusal::kNoRoute,
                  absl::StrCat("there is nothing at ", formats::Quote(path),
                               "; /openapi.json lists what there is"));
  if (names_graph)
    VANE_RETURN_IF_ERROR(AtField("graph", ValidateGraphName(match.graph_name)));
  for (const Route* route : found->second) {
    if (route->method == method) match.route = route;
  }
  if (match.route != nullptr) return match;
  for (const Route* route : found->second)
    absl::StrAppend(&match.methods, match.methods.empty() ? "" : ", ",
                    route->method);
  return match;
}

}  // namespace vane::gateway
