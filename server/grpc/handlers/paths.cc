// Batches of searches for paths and for cycles.

#include <memory>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "server/db/routes_read.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

void SetFoundPath(v1::FoundPath* found, const Path& path) {
  for (size_t i = 0; i < path.vertices.size(); ++i)
    found->add_ids(path.vertices[i].Text());
  SetValues(found, path);
  found->set_hop_limit_reached(path.hop_limit_reached);
}

template <typename Response, typename Request>
void FindRoutes(Service& service, const Request& request, Reply reply) {
  if (static_cast<size_t>(request.queries_size()) > kMaxBatch)
    return reply.Fail(Error(
        Reason::kBatchTooLarge,
        absl::StrCat("the batch has over ", kMaxBatch, " queries; split it")));
  RoutesRead::Queries queries;
  for (const auto& query : request.queries()) {
    queries.from.Add(query.u());
    if constexpr (requires { query.v(); }) queries.to.Add(query.v());
    queries.windows.emplace_back(
        query.has_since() ? query.since() : kMinTime,
        query.has_until() ? query.until() : kMaxTime + 1);
  }
  const size_t bytes = queries.from.text.size() + queries.to.text.size() +
                       24 * queries.windows.size();
  const PathOptions options = {
      request.max_hops() == 0 ? kDefaultMaxHops : request.max_hops(),
      request.in_time_order()};
  AnswerLongRead<Response>(
      service, request, {.bytes = bytes}, reply,
      std::make_shared<RoutesRead>(std::move(queries), options,
                                   FromProto(request.filter())),
      [](const std::vector<Path>& paths, Response& response) {
        for (const Path& path : paths) SetFoundPath(response.add_paths(), path);
        return absl::OkStatus();
      });
}

}  // namespace

void FindPaths(Service& service, const v1::FindPathsRequest& request,
               Reply reply) {
  FindRoutes<v1::FindPathsResponse>(service, request, reply);
}

void FindCycles(Service& service, const v1::FindCyclesRequest& request,
                Reply reply) {
  FindRoutes<v1::FindCyclesResponse>(service, request, reply);
}

}  // namespace vane
