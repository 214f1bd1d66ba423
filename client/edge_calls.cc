// The calls about pairs, each of which lies on one shard.

#include "client/graph_client.h"
#include "client/internal/call.h"
#include "client/internal/checks.h"
#include "client/internal/split.h"
#include "proto/convert.h"

namespace vane {
namespace {

// Makes `call` with others if it can, and else alone through `method`. Then
// `answer_of(response)` gives the answer in the form that a Joiner does.
template <typename Stub, typename Request, typename Response, typename AnswerOf>
absl::StatusOr<uint8_t> CallForPair(Cluster& cluster, const Joiner::Call& call,
                                    UnaryMethod<Stub, Request, Response> method,
                                    AnswerOf answer_of) {
  VANE_RETURN_IF_ERROR(CheckEnds(call.graph, call.u, call.v));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster.ShardCount());
  const uint32_t shard = ShardOfPair(call.u, call.v, shards);
  constexpr bool kWrites = !std::is_same_v<Request, v1::AdjacentRequest>;
  // A batch would ignore a delete's time where a single call refuses it.
  if (!cluster.is_fork() && (!call.removal || !call.data.time)) {
    VANE_ASSIGN_OR_RETURN(const std::optional<uint8_t> answer,
                          cluster.joiner(shard, kWrites).Carry(call));
    if (answer) return *answer;
  }

  auto request = RequestAbout<Request>(call.graph);
  SetEnds(&request, call.u, call.v);
  if constexpr (kWrites) {
    if (call.data.time) request.set_time(*call.data.time);
  }
  if constexpr (std::is_same_v<Request, v1::InsertEdgeRequest>) {
    if (call.data.weight) request.set_weight(*call.data.weight);
  }
  VANE_ASSIGN_OR_RETURN(const Response response,
                        Call(cluster, shard, method, std::move(request)));
  return static_cast<uint8_t>(answer_of(response));
}

// Sends each shard its pairs, and calls gather(split, shard, response).
template <typename Stub, typename Request, typename Response, typename Gather>
absl::Status CallForPairs(Cluster& cluster, const std::string& graph,
                          UnaryMethod<Stub, Request, Response> method,
                          const Edges& pairs, const EdgeFilter& filter,
                          Gather gather) {
  VANE_RETURN_IF_ERROR(CheckKind(graph, pairs));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster.ShardCount());
  Split split;
  split.Deal(&pairs, shards);
  std::vector<uint32_t> used;
  for (uint32_t shard = 0; shard < shards; ++shard) {
    if (!split.part(shard).empty()) used.push_back(shard);
  }
  std::vector<Response> responses(used.size());
  VANE_RETURN_IF_ERROR(
      cluster.fan_out().Run(used.size(), [&](uint32_t i) -> absl::Status {
        auto request = RequestAbout<Request>(graph);
        if constexpr (requires { request.filter(); })
          SetFilter(&request, filter);
        SetEdges(&request, split.part(used[i]));
        VANE_ASSIGN_OR_RETURN(
            responses[i], Call(cluster, used[i], method, std::move(request)));
        return absl::OkStatus();
      }));
  for (size_t i = 0; i < used.size(); ++i)
    VANE_RETURN_IF_ERROR(gather(split, used[i], responses[i]));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Outcome> GraphClient::InsertEdge(Vertex u, Vertex v,
                                                const EdgeData& data) const {
  if (data.time || data.weight) {
    Edges edge;
    SetOneEdge(u, v, data, &edge);
    VANE_RETURN_IF_ERROR(CheckKind(graph_, edge));
  }
  const auto outcome_of = [](const v1::InsertEdgeResponse& response) {
    // Release 1 gives no outcome.
    return response.inserted() ? v1::OUTCOME_INSERTED : response.outcome();
  };
  VANE_ASSIGN_OR_RETURN(
      const uint8_t outcome,
      CallForPair(*cluster_, {graph_, u, v, false, data},
                  &v1::GraphStore::Stub::InsertEdge, outcome_of));
  return static_cast<Outcome>(outcome);
}

absl::StatusOr<bool> GraphClient::DeleteEdge(Vertex u, Vertex v,
                                             std::optional<Micros> time) const {
  const auto outcome_of = [](const v1::DeleteEdgeResponse& response) {
    return response.deleted() ? Outcome::kDeleted : Outcome::kUnchanged;
  };
  VANE_ASSIGN_OR_RETURN(
      const uint8_t outcome,
      CallForPair(*cluster_, {graph_, u, v, true, {time}},
                  &v1::GraphStore::Stub::DeleteEdge, outcome_of));
  return Changed(static_cast<Outcome>(outcome));
}

absl::StatusOr<bool> GraphClient::Adjacent(Vertex u, Vertex v) const {
  VANE_ASSIGN_OR_RETURN(
      const uint8_t adjacent,
      CallForPair(*cluster_, {graph_, u, v}, &v1::GraphStore::Stub::Adjacent,
                  std::mem_fn(&v1::AdjacentResponse::adjacent)));
  return adjacent != 0;
}

absl::StatusOr<std::vector<Outcome>> GraphClient::Update(
    const Edges& updates) const {
  VANE_RETURN_IF_ERROR(ValidateUpdates(updates));
  // One shard must not apply its part while another refuses a self-loop.
  if (absl::Status loop = CheckSelfLoops({}, updates); !loop.ok()) {
    if (is_default()) return loop;
    VANE_ASSIGN_OR_RETURN(const GraphOptions options, Options());
    if (!options.bipartite) return loop;
  }
  std::vector<Outcome> outcomes;
  VANE_RETURN_IF_ERROR(
      CallForPairs(*cluster_, graph_, &v1::GraphStore::Stub::Update, updates,
                   {}, [&](Split& split, uint32_t shard, const auto& response) {
                     return split.GatherOutcomes(shard, response, &outcomes);
                   }));
  return outcomes;
}

absl::StatusOr<std::vector<uint8_t>> GraphClient::BatchAdjacent(
    const Edges& pairs) const {
  if (!filter_.picks_all()) {
    VANE_ASSIGN_OR_RETURN(EdgeValues values, GetEdges(pairs));
    return std::move(values.adjacent);
  }
  VANE_RETURN_IF_ERROR(ValidatePairs(pairs));
  std::vector<uint8_t> adjacent;
  VANE_RETURN_IF_ERROR(CallForPairs(
      *cluster_, graph_, &v1::GraphStore::Stub::BatchAdjacent, pairs, {},
      [&](Split& split, uint32_t shard, const auto& response) {
        return split.Gather(shard, Flags(response.adjacent()), &adjacent);
      }));
  return adjacent;
}

absl::StatusOr<EdgeValues> GraphClient::GetEdges(const Edges& pairs) const {
  VANE_RETURN_IF_ERROR(ValidatePairs(pairs));
  EdgeValues values;
  VANE_RETURN_IF_ERROR(CallForPairs(
      *cluster_, graph_, &v1::BatchReads::Stub::GetEdges, pairs, filter_,
      [&](Split& split, uint32_t shard, const auto& response) {
        absl::Status status =
            split.Gather(shard, Flags(response.adjacent()), &values.adjacent);
        if (!response.times().empty())
          status.Update(split.Gather(shard, response.times(), &values.times));
        if (!response.weights().empty())
          status.Update(
              split.Gather(shard, response.weights(), &values.weights));
        if (!response.counts().empty())
          status.Update(split.Gather(shard, response.counts(), &values.counts));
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
