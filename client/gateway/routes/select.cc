// The route of Select.

#include <string>
#include <utility>
#include <vector>

#include "client/cli/select_json.h"
#include "client/gateway/route.h"
#include "client/gateway/routes/shapes.h"
#include "core/base/status_macros.h"
#include "core/limits.h"

namespace vane::gateway {
namespace {

absl::StatusOr<Json> RunSelect(Request& request) {
  SelectQuery query = {.expression = request.Get<std::string>("expression"),
                       .limit = request.Get<uint32_t>("limit"),
                       .page_token = request.Get<std::string>("page_token"),
                       .totals = request.Get<bool>("totals"),
                       .explain = request.Get<bool>("explain")};
  VANE_ASSIGN_OR_RETURN(
      query.order, ParseSelectOrder(request.Get<std::string>("order", "id")));
  if (request.Has("params")) {
    for (const auto& [name, value] :
         request.json().at("params").get_ref<const Json::object_t&>()) {
      query.params[name] = value.is_array()
                               ? value.get<std::vector<std::string>>()
                               : std::vector{ParameterText(value)};
    }
  }
  VANE_ASSIGN_OR_RETURN(const SelectAnswer answer,
                        request.client().Select(query));
  return SelectJson(answer);
}

}  // namespace

Route SelectRoute() {
  const Schema row = Object(
      {Required("id", Id()),
       Required("count", Count(), "The last hop's edges that reached it"),
       Required("weight", OrNull(Number()), "Their total"),
       Required("time", OrNull(Time()), "That of the newest"),
       Required("via", OrNull(Id()), "The other end of the newest")},
      "Row");
  const Schema totals =
      Object({Required("vertices", Count()), Required("edges", Count()),
              Required("weight", OrNull(Number()))});
  return {
      .method = "POST",
      .path = "/v1/select",
      .name = "select",
      .summary = "Follow edges and combine sets, over several graphs",
      .run = RunSelect,
      .input =
          Fields{
              Required("expression", Text(),
                       "Such as out(posts, out(follows, $me))"),
              Optional(
                  "params",
                  MapOf(OneOf({Text(), Number(), ListOf(Id(), kMaxSelectIds)})),
                  "By name, without the $: an id, a filter's value, or a list "
                  "of ids"),
              Optional("order", Text({"id", "newest", "weight", "count"})),
              Optional("totals", Bool(), "Give the totals, and no rows"),
              Optional("explain", Bool(), "Add the plan and the edges read")} +
          PagingFields(),
      .output = {Required("rows", ListOf(row)), NextPageField(),
                 Optional("totals", totals), Optional("plan", ListOf(Text())),
                 Optional("edges_read", Count())},
      .size = Route::kSearch};
}

}  // namespace vane::gateway
