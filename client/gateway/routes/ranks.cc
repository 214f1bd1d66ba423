// Routes about density ranks.

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/output.h"
#include "client/cli/rank_json.h"
#include "client/gateway/route.h"
#include "client/gateway/routes/event_stream.h"
#include "client/gateway/routes/shapes.h"
#include "core/base/status_macros.h"

namespace vane::gateway {
namespace {

absl::StatusOr<Json> GetRank(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertex vertex, request.Id("id"));
  VANE_ASSIGN_OR_RETURN(const uint32_t rank,
                        request.graph().Rank(vertex, request.Get<bool>("in")));
  return RankJson(vertex.Text(), rank);
}

absl::StatusOr<Json> GetRanks(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertices vertices, request.Ids("ids"));
  VANE_ASSIGN_OR_RETURN(
      const auto ranks,
      request.graph().BatchRank(vertices, request.Get<bool>("in")));
  return Json{{"ranks", ranks}};
}

absl::StatusOr<Json> ListRanks(Request& request) {
  VANE_ASSIGN_OR_RETURN(
      const RankList list,
      request.graph().Ranks(request.Get<uint32_t>("min", 1),
                            request.Get<bool>("in"), request.WhileWanted()));
  StreamedText out(&request.http(), kJsonType);
  out.text() = "{\"ranks\":[";
  const char* before = "";
  for (const size_t i : ByFallingRank(list)) {
    absl::StrAppend(&out.text(), std::exchange(before, ","), "{\"id\":");
    AppendVertex(list.ids[i], /*json=*/true, &out.text());
    absl::StrAppend(&out.text(), ",\"rank\":", list.ranks[i], "}");
    VANE_RETURN_IF_ERROR(out.SendSome());
  }
  out.text() += "]}\n";
  VANE_RETURN_IF_ERROR(out.End());
  return Json();
}

GroupFilter GroupFilterOf(const Request& request) {
  return {request.Get<double>("min_density"),
          request.Get<uint64_t>("max_size")};
}

absl::StatusOr<Json> ListGroups(Request& request) {
  VANE_ASSIGN_OR_RETURN(
      std::vector<RankGroup> groups,
      request.graph().Groups(GroupFilterOf(request), request.WhileWanted()));
  if (const size_t limit = request.Get("limit", SIZE_MAX);
      groups.size() > limit)
    groups.resize(limit);
  return RankGroupsJson(groups);
}

absl::StatusOr<Json> WatchRises(Request& request) {
  EventStream events(&request);
  VANE_ASSIGN_OR_RETURN(const std::vector<uint64_t> from, events.Start());
  return events.End(request.graph().WatchRises(
      from.empty() ? std::nullopt : std::optional(from.front()),
      GroupFilterOf(request), [&](const Rises& rises) {
        return events.Send(
            0, rises.revision, /*whole=*/true, rises.groups.size(),
            [&](size_t i, std::string* text) {
              *text += Dump(RiseJson(rises.revision, rises.groups[i]));
              text->pop_back();
            });
      }));
}

}  // namespace

Routes RankRoutes() {
  const Fields ranked = {IdField(), Required("rank", Count())};
  const Fields bounds = {
      Optional("min_density", Number(),
               "Only groups with this many edges for each vertex"),
      Optional("max_size", Count(1),
               "Only groups of at most this many vertices")};
  const Fields group = Fields{Required("rank", Count())} + GroupFields();
  return {
      {.method = "GET",
       .path = "rank",
       .name = "getRank",
       .summary = "A vertex's density rank",
       .run = GetRank,
       .input = {IdField(), IncomingField()},
       .output = ranked},
      {.method = "POST",
       .path = "ranks",
       .name = "getRanks",
       .summary = "The density ranks of many vertices",
       .run = GetRanks,
       .input = {IdsField(), IncomingField()},
       .output = {Required("ranks", ListOf(Count()))}},
      {.method = "GET",
       .path = "ranks",
       .name = "listRanks",
       .summary = "Every vertex with its rank, the highest first",
       .run = ListRanks,
       .input = {Optional("min", Count(0, UINT32_MAX),
                          "The lowest rank to list"),
                 IncomingField()},
       .output = {Required("ranks", ListOf(Object(ranked)))},
       .size = Route::kBulk},
      {.method = "GET",
       .path = "groups",
       .name = "listGroups",
       .summary = "The dense groups of every rank, the densest first",
       .run = ListGroups,
       .input = bounds + Fields{Optional("limit", Count(1))},
       .output = {Required("groups", ListOf(Object(group, "RankGroup")))},
       .size = Route::kBulk},
      {.method = "GET",
       .path = "rises",
       .name = "watchRises",
       .summary = "Follow the groups that rise in rank, an event for each",
       .run = WatchRises,
       .input = bounds + Fields{EventStream::FromField()},
       .output = Fields{Required("revision", Count())} + group,
       .size = Route::kFeed},
  };
}

}  // namespace vane::gateway
