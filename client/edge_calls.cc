// The calls about pairs, each of which lies on one shard.

#include "client/graph_client.h"
#include "client/internal/call.h"
#include "client/internal/checks.h"
#include "client/internal/split.h"
#include "proto/convert.h"

namespace vane {
namespace {

template <typename Stub, typename Request, typename Response>
absl::StatusOr<Response> CallForPair(
    Cluster& cluster, UnaryMethod<Stub, Request, Response> method,
    Request request, Vertex u, Vertex v) {
  VANE_RETURN_IF_ERROR(CheckEnds(request.graph(), u, v));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster.ShardCount());
  SetEnds(&request, u, v);
  return Call(cluster, ShardOfPair(u, v, shards), method, std::move(request));
}

// Sends each shard its pairs, and calls gather(split, shard, response).
template <typename Stub, typename Request, typename Response, typename Gather>
absl::Status CallForPairs(Cluster& cluster, const std::string& graph,
                          UnaryMethod<Stub, Request, Response> method,
                          const Edges& pairs, Gather gather) {
  VANE_RETURN_IF_ERROR(CheckKind(graph, pairs));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster.ShardCount());
  Split split;
  split.Deal(&pairs, shards);
  for (uint32_t shard = 0; shard < shards; ++shard) {
    if (split.part(shard).empty()) continue;
    auto request = RequestAbout<Request>(graph);
    SetEdges(&request, split.part(shard));
    VANE_ASSIGN_OR_RETURN(const Response response,
                          Call(cluster, shard, method, std::move(request)));
    VANE_RETURN_IF_ERROR(gather(split, shard, response));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Outcome> GraphClient::InsertEdge(Vertex u, Vertex v,
                                                const EdgeData& data) const {
  auto request = RequestAbout<v1::InsertEdgeRequest>(graph_);
  if (data.time || data.weight) {
    Edges edge;
    SetOneEdge(u, v, data, &edge);
    VANE_RETURN_IF_ERROR(CheckKind(graph_, edge));
    if (data.time) request.set_time(*data.time);
    if (data.weight) request.set_weight(*data.weight);
  }
  VANE_ASSIGN_OR_RETURN(
      const auto response,
      CallForPair(*cluster_, &v1::GraphStore::Stub::InsertEdge,
                  std::move(request), u, v));
  // Release 1 gives no outcome.
  return response.inserted() ? Outcome::kInserted
                             : static_cast<Outcome>(response.outcome());
}

absl::StatusOr<bool> GraphClient::DeleteEdge(Vertex u, Vertex v) const {
  VANE_ASSIGN_OR_RETURN(
      const auto response,
      CallForPair(*cluster_, &v1::GraphStore::Stub::DeleteEdge,
                  RequestAbout<v1::DeleteEdgeRequest>(graph_), u, v));
  return response.deleted();
}

absl::StatusOr<bool> GraphClient::Adjacent(Vertex u, Vertex v) const {
  VANE_ASSIGN_OR_RETURN(
      const auto response,
      CallForPair(*cluster_, &v1::GraphStore::Stub::Adjacent,
                  RequestAbout<v1::AdjacentRequest>(graph_), u, v));
  return response.adjacent();
}

absl::StatusOr<std::vector<Outcome>> GraphClient::Update(
    const Edges& updates) const {
  VANE_RETURN_IF_ERROR(ValidateUpdates(updates));
  std::vector<Outcome> outcomes;
  VANE_RETURN_IF_ERROR(
      CallForPairs(*cluster_, graph_, &v1::GraphStore::Stub::Update, updates,
                   [&](Split& split, uint32_t shard, const auto& response) {
                     return split.GatherOutcomes(shard, response, &outcomes);
                   }));
  return outcomes;
}

absl::StatusOr<std::vector<uint8_t>> GraphClient::BatchAdjacent(
    const Edges& pairs) const {
  VANE_RETURN_IF_ERROR(ValidatePairs(pairs));
  std::vector<uint8_t> adjacent;
  VANE_RETURN_IF_ERROR(CallForPairs(
      *cluster_, graph_, &v1::GraphStore::Stub::BatchAdjacent, pairs,
      [&](Split& split, uint32_t shard, const auto& response) {
        return split.Gather(shard, Flags(response.adjacent()), &adjacent);
      }));
  return adjacent;
}

absl::StatusOr<EdgeValues> GraphClient::GetEdges(const Edges& pairs) const {
  VANE_RETURN_IF_ERROR(ValidatePairs(pairs));
  EdgeValues values;
  VANE_RETURN_IF_ERROR(CallForPairs(
      *cluster_, graph_, &v1::BatchReads::Stub::GetEdges, pairs,
      [&](Split& split, uint32_t shard, const auto& response) {
        absl::Status status =
            split.Gather(shard, Flags(response.adjacent()), &values.adjacent);
        if (!response.times().empty())
          status.Update(split.Gather(shard, response.times(), &values.times));
        if (!response.weights().empty())
          status.Update(
              split.Gather(shard, response.weights(), &values.weights));
        return status;
      }));
  return values;
}

absl::StatusOr<std::optional<EdgeData>> GraphClient::GetEdge(Vertex u,
                                                             Vertex v) const {
  Edges pair;
  pair.Add(u, v);
  VANE_ASSIGN_OR_RETURN(const EdgeValues values, GetEdges(pair));
  if (values.adjacent.front() == 0) return std::nullopt;
  EdgeData data;
  if (!values.times.empty()) data.time = values.times.front();
  if (!values.weights.empty()) data.weight = values.weights.front();
  return data;
}

}  // namespace vane
