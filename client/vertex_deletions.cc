// Deleting the edges of vertices, which lie on every shard.

#include <numeric>

#include "client/graph_client.h"
#include "client/internal/call.h"

namespace vane {
namespace {

// No shard is sent the request unless all can take it.
template <typename Stub, typename Request>
absl::StatusOr<uint32_t> ShardsFor(Cluster& cluster, const Request& request) {
  VANE_ASSIGN_OR_RETURN(const ApiLevel level, LevelOf<Stub>(request));
  return level == ApiLevel::kTransactions ? cluster.FindAllShards(level)
                                          : cluster.ShardCount();
}

template <typename Stub, typename Request, typename Response>
absl::StatusOr<uint64_t> DeleteOnAllShards(
    Cluster& cluster, UnaryMethod<Stub, Request, Response> method,
    Request request, Sides sides) {
  request.set_side(static_cast<v1::Side>(sides));
  VANE_RETURN_IF_ERROR(ShardsFor<Stub>(cluster, request).status());
  VANE_ASSIGN_OR_RETURN(const auto responses,
                        CallAll(cluster, method, request));
  uint64_t deleted = 0;
  for (const auto& response : responses) deleted += response.deleted_edges();
  return deleted;
}

absl::StatusOr<uint64_t> DeleteInSteps(Cluster& cluster, uint32_t shard,
                                       v1::DeleteVertexRequest request) {
  uint64_t deleted = 0;
  uint64_t at_first = 0;
  v1::DeleteVertexResponse response;
  do {
    // Edges may come as fast as they go, so in the end one call takes the rest.
    request.set_one_step(deleted <= 2 * at_first);
    VANE_ASSIGN_OR_RETURN(
        response,
        Call(cluster, shard, &v1::GraphStore::Stub::DeleteVertex, request));
    deleted += response.deleted_edges();
    if (at_first == 0) at_first = deleted + response.remaining_edges();
  } while (response.remaining_edges() > 0);
  return deleted;
}

}  // namespace

absl::StatusOr<uint64_t> GraphClient::DeleteVertex(Vertex vertex,
                                                   Sides sides) const {
  VANE_ASSIGN_OR_RETURN(const auto request,
                        VertexRequest<v1::DeleteVertexRequest>(graph_, vertex));
  return DeleteOnAllShards(*cluster_, &v1::GraphStore::Stub::DeleteVertex,
                           request, sides);
}

absl::StatusOr<uint64_t> GraphClient::DeleteVertices(const Vertices& vertices,
                                                     Sides sides) const {
  VANE_RETURN_IF_ERROR(CheckVertices(graph_, vertices));
  auto request = RequestAbout<v1::DeleteVerticesRequest>(graph_);
  for (size_t i = 0; i < vertices.size(); ++i)
    request.add_ids(vertices[i].Text());
  return DeleteOnAllShards(*cluster_, &v1::Writes::Stub::DeleteVertices,
                           std::move(request), sides);
}

absl::StatusOr<uint64_t> GraphClient::DeleteVertexInSteps(Vertex vertex,
                                                          Sides sides) const {
  VANE_ASSIGN_OR_RETURN(auto request,
                        VertexRequest<v1::DeleteVertexRequest>(graph_, vertex));
  request.set_side(static_cast<v1::Side>(sides));
  VANE_RETURN_IF_ERROR(
      ShardsFor<v1::GraphStore::Stub>(*cluster_, request).status());
  const auto ask = [&](uint32_t shard) {
    return DeleteInSteps(*cluster_, shard, request);
  };
  VANE_ASSIGN_OR_RETURN(const auto deleted, AskAll<uint64_t>(*cluster_, ask));
  return std::reduce(deleted.begin(), deleted.end());
}

}  // namespace vane
