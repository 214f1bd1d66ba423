#ifndef VANE_CLIENT_INTERNAL_CALL_H_
#define VANE_CLIENT_INTERNAL_CALL_H_

#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "client/internal/checks.h"
#include "client/internal/cluster.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"

namespace vane {

template <typename Stub, typename Request, typename Response>
using UnaryMethod = grpc::Status (Stub::*)(grpc::ClientContext*, const Request&,
                                           Response*);

template <typename Request>
Request RequestAbout(const std::string& graph) {
  Request request;
  if (!graph.empty()) request.set_graph(graph);
  return request;
}

template <typename Request>
absl::StatusOr<Request> VertexRequest(const std::string& graph, Vertex vertex) {
  VANE_RETURN_IF_ERROR(CheckVertex(graph, vertex));
  auto request = RequestAbout<Request>(graph);
  request.set_vertex(vertex.number);
  if (vertex.named()) request.set_name(vertex.Text());
  return request;
}

template <typename Request>
void SetEnds(Request* request, Vertex u, Vertex v) {
  request->set_u(u.number);
  request->set_v(v.number);
  if (u.named()) request->set_u_name(u.Text());
  if (v.named()) request->set_v_name(v.Text());
}

// The level that a server needs for a call of this service about `graph`.
// Fails if no graph can have that name.
template <typename Stub = v1::GraphStore::Stub>
absl::StatusOr<ApiLevel> LevelFor(const std::string& graph) {
  if (!graph.empty()) VANE_RETURN_IF_ERROR(ValidateGraphName(graph));
  return graph.empty() && std::is_same_v<Stub, v1::GraphStore::Stub>
             ? ApiLevel::kRelease1
             : ApiLevel::kNamedGraphs;
}

inline absl::Status MismatchedAnswer() {
  return absl::DataLossError("the server's answer does not match the request");
}

// Gives a write the next number of its id, and a read the revision to wait for.
template <typename Request>
void PrepareTry(const Cluster& cluster, const Target& target,
                Request* request) {
  if constexpr (requires { request->write_id(); }) {
    v1::WriteId& id = *request->mutable_write_id();
    id.set_sequence(id.sequence() + 1);
  } else {
    request->set_min_revision(cluster.MinRevision(target));
  }
}

template <typename Stub, typename Request, typename Response>
absl::Status CallOnce(const Cluster& cluster, const Target& target,
                      UnaryMethod<Stub, Request, Response> method,
                      const Request& request, Response* response,
                      absl::Duration allowance) {
  grpc::ClientContext context;
  cluster.dialer().Prepare(&context, allowance);
  return target.connection->Explain(
      (target.connection->stub<Stub>().*method)(&context, request, response));
}

// One unary call to a shard, with retries and failover.
template <typename Stub, typename Request, typename Response>
absl::StatusOr<Response> Call(Cluster& cluster, uint32_t shard,
                              UnaryMethod<Stub, Request, Response> method,
                              Request request) {
  ApiLevel level = ApiLevel::kNamedGraphs;
  if constexpr (requires { request.graph(); }) {
    VANE_ASSIGN_OR_RETURN(level, LevelFor<Stub>(request.graph()));
  }
  constexpr bool kWrites = requires { request.write_id(); };
  if constexpr (kWrites) {
    v1::WriteId& id = *request.mutable_write_id() = cluster.BorrowWriteId();
    id.set_request(id.request() + 1);
  }
  Response response;
  const absl::Status status = cluster.Try(
      shard, level, [&](const Target& target, absl::Duration allowance) {
        PrepareTry(cluster, target, &request);
        return CallOnce(cluster, target, method, request, &response, allowance);
      });
  if constexpr (kWrites) cluster.ReturnWriteId(request.write_id());
  VANE_RETURN_IF_ERROR(status);
  cluster.Observe(shard, response.revision());
  return response;
}

// Makes the same call to every shard, and returns the responses by shard.
template <typename Stub, typename Request, typename Response>
absl::StatusOr<std::vector<Response>> CallAll(
    Cluster& cluster, UnaryMethod<Stub, Request, Response> method,
    const Request& request) {
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster.ShardCount());
  std::vector<Response> responses(shards);
  for (uint32_t shard = 0; shard < shards; ++shard) {
    VANE_ASSIGN_OR_RETURN(responses[shard],
                          Call(cluster, shard, method, request));
  }
  return responses;
}

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_CALL_H_
