// Batches of searches for paths and for cycles. One server makes them itself.
// For shards, the same search runs here.

#include <algorithm>
#include <atomic>
#include <optional>
#include <type_traits>
#include <vector>

#include "client/graph_view.h"
#include "client/internal/call.h"
#include "client/internal/shard_neighborhoods.h"
#include "core/base/reason.h"
#include "core/query/route.h"

namespace vane {
namespace {

// What one request may take.
constexpr size_t kQueriesPerCall = 8192;
constexpr size_t kQueryNameBytesPerCall = size_t{1} << 20;
// A search of shards mostly waits for them, so several run at once.
constexpr uint32_t kShardSearchesAtOnce = 8;

absl::StatusOr<std::vector<Path>> FindOnShards(
    const GraphView& graph, Cluster& cluster, bool cycles,
    absl::Span<const PathQuery> queries, const PathOptions& options) {
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, graph.Options());
  VANE_RETURN_IF_ERROR(query::CheckPathOptions(kind, options));
  VANE_RETURN_IF_ERROR(graph.filter().Check(kind));
  std::vector<Path> paths(queries.size());
  std::atomic<size_t> next = 0;
  const auto search = [&](uint32_t /*searcher*/) {
    query::VertexValues values;
    absl::Status status;
    for (size_t i = 0; status.ok() && (i = next++) < queries.size();) {
      const PathQuery& asked = queries[i];
      const GraphView view =
          graph.Where(graph.filter().During(asked.since, asked.until));
      ShardNeighborhoods neighborhoods(&view, kind.directed);
      values.Clear();
      status = query::Complete(*query::SearchRoute(
          {neighborhoods, values}, asked.from,
          cycles ? std::nullopt : std::optional(asked.to), options, &paths[i]));
    }
    if (!status.ok()) next = queries.size();
    return status;
  };
  VANE_RETURN_IF_ERROR(cluster.fan_out().Run(
      std::min<size_t>(queries.size(), kShardSearchesAtOnce), search));
  return paths;
}

// Replaces the request's queries with as many of these as fit.
template <typename Request>
void SetQueries(Request* request, absl::Span<const PathQuery> queries) {
  request->clear_queries();
  size_t name_bytes = 0;
  for (const PathQuery& asked : queries.subspan(0, kQueriesPerCall)) {
    auto& message = *request->add_queries();
    message.set_u(asked.from.Text());
    if constexpr (requires { message.v(); }) message.set_v(asked.to.Text());
    if (asked.since != PathQuery().since) message.set_since(asked.since);
    if (asked.until != PathQuery().until) message.set_until(asked.until);
    name_bytes += asked.from.name.size() + asked.to.name.size();
    if (name_bytes >= kQueryNameBytesPerCall) break;
  }
}

absl::Status ReadFoundPath(const v1::FoundPath& found, bool named, Path* path) {
  path->hop_limit_reached = found.hop_limit_reached();
  GetValues(found, path);
  VANE_RETURN_IF_ERROR(GetIds(found.ids(), named, &path->vertices));
  for (const size_t size : {path->times.size(), path->weights.size()}) {
    if (size != 0 && size + 1 != path->vertices.size())
      return MismatchedAnswer();
  }
  return absl::OkStatus();
}

template <typename Request, typename Response>
absl::StatusOr<std::vector<Path>> FindAnywhere(
    const GraphView& graph, Cluster& cluster,
    UnaryMethod<v1::Questions::Stub, Request, Response> method,
    absl::Span<const PathQuery> queries, const PathOptions& options) {
  constexpr bool kCycles = std::is_same_v<Request, v1::FindCyclesRequest>;
  auto request = RequestAbout<Request>(
      graph.is_default() ? "" : std::string(graph.name()));
  if (options.max_hops == 0)
    return Error(Reason::kBadValue, "allow at least one hop");
  for (const PathQuery& asked : queries)
    VANE_RETURN_IF_ERROR(CheckEnds(request.graph(), asked.from,
                                   kCycles ? asked.from : asked.to));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster.ShardCount());
  if (shards > 1)
    return FindOnShards(graph, cluster, kCycles, queries, options);

  request.set_max_hops(options.max_hops);
  request.set_in_time_order(options.in_time_order);
  SetFilter(&request, graph.filter());
  std::vector<Path> paths;
  paths.reserve(queries.size());
  for (size_t count = queries.size(); paths.size() < queries.size();) {
    SetQueries(&request, queries.subspan(paths.size(), count));
    VANE_ASSIGN_OR_RETURN(const Response response,
                          Call(cluster, 0, method, request));
    if (response.paths().empty() ||
        response.paths_size() > request.queries_size())
      return MismatchedAnswer();
    for (const v1::FoundPath& found : response.paths()) {
      const bool named = queries[paths.size()].from.named();
      VANE_RETURN_IF_ERROR(ReadFoundPath(found, named, &paths.emplace_back()));
    }
    // Sending all the rest each time would take quadratic time.
    count = size_t{2} * response.paths_size();
  }
  return paths;
}

}  // namespace

absl::StatusOr<std::vector<Path>> GraphClient::FindPaths(
    absl::Span<const PathQuery> queries, const PathOptions& options) const {
  return FindAnywhere(Where(filter_), *cluster_,
                      &v1::Questions::Stub::FindPaths, queries, options);
}

absl::StatusOr<std::vector<Path>> GraphClient::FindCycles(
    absl::Span<const PathQuery> queries, const PathOptions& options) const {
  return FindAnywhere(Where(filter_), *cluster_,
                      &v1::Questions::Stub::FindCycles, queries, options);
}

}  // namespace vane
