#ifndef VANE_CLIENT_INTERNAL_CALL_H_
#define VANE_CLIENT_INTERNAL_CALL_H_

#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/strings/numbers.h"
#include "client/internal/checks.h"
#include "client/internal/cluster.h"
#include "client/internal/write_id.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"
#include "proto/convert.h"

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

// Whether a release 2 server lacks the call, or would ignore one of its fields.
template <typename Request>
bool UsesLevel3(const Request& request) {
  if constexpr (requires { request.has_filter(); }) {
    if (request.has_filter()) return true;
  }
  if constexpr (std::is_same_v<Request, v1::CreateGraphRequest>) {
    return FromProto(request.options()).needs_level_3();
  } else if constexpr (std::is_same_v<Request, v1::DeleteEdgeRequest>) {
    return request.has_time();
  } else if constexpr (std::is_same_v<Request, v1::DeleteVertexRequest>) {
    return request.side() != v1::SIDE_UNSPECIFIED;
  } else if constexpr (std::is_same_v<Request, v1::UpdateRequest>) {
    return request.overwrite();
  } else if constexpr (std::is_same_v<Request, v1::ExportRequest>) {
    return request.tombstones();
  } else {
    return std::is_same_v<Request, v1::FindPathsRequest> ||
           std::is_same_v<Request, v1::FindCyclesRequest> ||
           std::is_same_v<Request, v1::TopVerticesRequest>;
  }
}

// The level that a server needs for this request.
template <typename Stub, typename Request>
absl::StatusOr<ApiLevel> LevelOf(const Request& request) {
  ApiLevel level = ApiLevel::kNamedGraphs;
  if constexpr (requires { request.graph(); }) {
    VANE_ASSIGN_OR_RETURN(level, LevelFor<Stub>(request.graph()));
  }
  return std::is_same_v<Stub, v1::Writes::Stub> ||
                 std::is_same_v<Stub, v1::Ranks::Stub> ||
                 std::is_same_v<Stub, v1::Selector::Stub> || UsesLevel3(request)
             ? ApiLevel::kTransactions
             : level;
}

inline absl::Status MismatchedAnswer() {
  return absl::DataLossError("the server's answer does not match the request");
}

// Adds the column `targets` of an answer's latest part to `all`. It must be
// empty, or then have an entry for each of `vertices`.
inline absl::Status AppendTargets(absl::Span<const uint8_t> more,
                                  const Vertices& vertices,
                                  std::vector<uint8_t>* all) {
  all->insert(all->end(), more.begin(), more.end());
  return all->empty() || all->size() == vertices.size() ? absl::OkStatus()
                                                        : MismatchedAnswer();
}

// Reads an answer's ids, which are names or else numbers in decimal.
inline absl::Status GetIds(
    const google::protobuf::RepeatedPtrField<std::string>& ids, bool named,
    Vertices* vertices) {
  for (const std::string& id : ids) {
    VertexId number = 0;
    if (id.empty()) return MismatchedAnswer();
    if (!named && !absl::SimpleAtoi(id, &number))
      return CheckIdKind({.text_ids = true}, named);
    vertices->Add(named ? Vertex(id) : Vertex(number));
  }
  return absl::OkStatus();
}

// Runs `attempt(target, allowance)`, which sends `request`, until it succeeds
// or cannot. Before each try, a write gets its id and a read the revision to
// wait for.
template <typename Stub, typename Request, typename Attempt>
absl::Status TryRequest(Cluster& cluster, uint32_t shard, Request* request,
                        Attempt attempt) {
  VANE_ASSIGN_OR_RETURN(const ApiLevel level, LevelOf<Stub>(*request));
  if constexpr (requires { request->write_id(); }) {
    if (cluster.write_key())
      return TryKeyedWrite(cluster, shard, level, request->mutable_write_id(),
                           attempt);
    WriteNumbers numbers(&cluster);
    WriteNumbers::Ticket ticket = numbers.NewRequest();
    return cluster.Try(
        shard, level, [&](const Target& target, absl::Duration allowance) {
          numbers.NextTry(ticket, ticket, shard, request->mutable_write_id());
          return attempt(target, allowance);
        });
  } else {
    return cluster.Try(shard, level,
                       [&](const Target& target, absl::Duration allowance) {
                         request->set_min_revision(cluster.MinRevision(target));
                         return attempt(target, allowance);
                       });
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
  Response response;
  VANE_RETURN_IF_ERROR(TryRequest<Stub>(
      cluster, shard, &request,
      [&](const Target& target, absl::Duration allowance) {
        return CallOnce(cluster, target, method, request, &response, allowance);
      }));
  cluster.Observe(shard, response.revision());
  return response;
}

// Runs `ask(shard)`, which gives a StatusOr<Answer>, for every shard at once,
// and returns the answers by shard.
template <typename Answer, typename Ask>
absl::StatusOr<std::vector<Answer>> AskAll(Cluster& cluster, Ask ask) {
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster.ShardCount());
  std::vector<Answer> answers(shards);
  VANE_RETURN_IF_ERROR(
      cluster.ForEachShard([&](uint32_t shard) -> absl::Status {
        VANE_ASSIGN_OR_RETURN(answers[shard], ask(shard));
        return absl::OkStatus();
      }));
  return answers;
}

// Makes the same call to every shard at once, and returns the responses by
// shard.
template <typename Stub, typename Request, typename Response>
absl::StatusOr<std::vector<Response>> CallAll(
    Cluster& cluster, UnaryMethod<Stub, Request, Response> method,
    const Request& request) {
  return AskAll<Response>(cluster, [&](uint32_t shard) {
    return Call(cluster, shard, method, request);
  });
}

// graph_calls.cc: asks one server for a graph's options.
absl::StatusOr<GraphOptions> FetchOptions(Cluster& cluster,
                                          const std::string& graph);

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_CALL_H_
