// The questions about the surroundings of one or two vertices. One server
// answers them itself. For shards, the same searches run here.

#include <type_traits>
#include <utility>
#include <vector>

#include "client/graph_view.h"
#include "client/internal/call.h"
#include "client/internal/checks.h"
#include "client/internal/shard_neighborhoods.h"
#include "core/base/reason.h"
#include "core/query/local.h"
#include "proto/convert.h"

namespace vane {
namespace {

template <typename Answer, typename Make, typename... Arguments>
absl::StatusOr<Answer> SearchShards(const GraphView& graph, Make make,
                                    Arguments... arguments) {
  GraphOptions options;
  if (!graph.is_default()) {
    VANE_ASSIGN_OR_RETURN(options, graph.Options());
  }
  // Only a count of common neighbours never takes a target for a source.
  if (options.bipartite && !std::is_same_v<Answer, uint64_t>)
    return Error(Reason::kBipartite,
                 "this question would take a target for the source with the "
                 "same id, so a bipartite graph cannot answer it");
  ShardNeighborhoods neighborhoods(&graph, options.directed);
  query::VertexValues values;
  Answer answer = {};
  VANE_RETURN_IF_ERROR(
      query::Complete(*make({neighborhoods, values}, arguments..., &answer)));
  return answer;
}

}  // namespace

absl::StatusOr<Path> GraphClient::ShortestPath(Vertex u, Vertex v,
                                               uint32_t max_hops) const {
  VANE_RETURN_IF_ERROR(CheckEnds(graph_, u, v));
  if (max_hops == 0) return Error(Reason::kBadValue, "allow at least one hop");
  if (!filter_.picks_all()) {
    VANE_ASSIGN_OR_RETURN(std::vector<Path> paths,
                          FindPaths({{u, v}}, {max_hops}));
    return std::move(paths.front());
  }
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster_->ShardCount());
  const auto search = [=](query::SearchSpace space, Path* answer) {
    return query::SearchPath(space, u, v, max_hops, answer);
  };
  if (shards > 1) return SearchShards<Path>(Where(filter_), search);
  auto request = RequestAbout<v1::ShortestPathRequest>(graph_);
  SetEnds(&request, u, v);
  request.set_max_hops(max_hops);
  VANE_ASSIGN_OR_RETURN(
      const auto response,
      Call(*cluster_, 0, &v1::Questions::Stub::ShortestPath, request));
  Path path = {.hop_limit_reached = response.hop_limit_reached()};
  VANE_RETURN_IF_ERROR(
      GetVertices(response.vertices(), response.names(), &path.vertices));
  return path;
}

absl::StatusOr<Suggestions> GraphClient::Suggest(Vertex vertex,
                                                 uint32_t limit) const {
  VANE_ASSIGN_OR_RETURN(auto request,
                        VertexRequest<v1::SuggestRequest>(graph_, vertex));
  VANE_RETURN_IF_ERROR(query::CheckSuggestionLimit(limit));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster_->ShardCount());
  if (shards > 1)
    return SearchShards<Suggestions>(Where(filter_), query::SearchSuggestions,
                                     vertex, limit);
  request.set_limit(limit);
  SetFilter(&request, filter_);
  VANE_ASSIGN_OR_RETURN(
      const auto response,
      Call(*cluster_, 0, &v1::Questions::Stub::Suggest, request));
  Suggestions best;
  best.counts.assign(response.counts().begin(), response.counts().end());
  VANE_RETURN_IF_ERROR(
      GetVertices(response.vertices(), response.names(), &best.vertices));
  if (best.counts.size() != best.vertices.size()) return MismatchedAnswer();
  return best;
}

absl::StatusOr<uint64_t> GraphClient::CountCommonNeighbors(
    Vertex u, Vertex v, bool incoming) const {
  VANE_RETURN_IF_ERROR(CheckEnds(graph_, u, v));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster_->ShardCount());
  if (shards > 1)
    return SearchShards<uint64_t>(
        Where(filter_), query::SearchCommonNeighbors, u, v,
        incoming ? query::Side::kIn : query::Side::kOut);
  auto request = RequestAbout<v1::CountCommonNeighborsRequest>(graph_);
  SetEnds(&request, u, v);
  request.set_incoming(incoming);
  SetFilter(&request, filter_);
  VANE_ASSIGN_OR_RETURN(
      const auto response,
      Call(*cluster_, 0, &v1::Questions::Stub::CountCommonNeighbors, request));
  return response.count();
}

absl::StatusOr<VertexTriangles> GraphClient::TrianglesAt(Vertex vertex) const {
  VANE_ASSIGN_OR_RETURN(
      auto request, VertexRequest<v1::VertexTrianglesRequest>(graph_, vertex));
  SetFilter(&request, filter_);
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster_->ShardCount());
  if (shards > 1)
    return SearchShards<VertexTriangles>(Where(filter_), query::SearchTriangles,
                                         vertex);
  VANE_ASSIGN_OR_RETURN(
      const auto response,
      Call(*cluster_, 0, &v1::Questions::Stub::VertexTriangles, request));
  return VertexTriangles{response.triangles(), response.neighbors()};
}

}  // namespace vane
