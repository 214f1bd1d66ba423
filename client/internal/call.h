#ifndef VANE_CLIENT_INTERNAL_CALL_H_
#define VANE_CLIENT_INTERNAL_CALL_H_

#include <optional>
#include <utility>

#include "client/internal/cluster.h"
#include "core/base/status_macros.h"

namespace vane {

template <typename Request, typename Response>
using UnaryMethod = grpc::Status (v1::GraphStore::Stub::*)(grpc::ClientContext*,
                                                           const Request&,
                                                           Response*);

// One unary call to a shard, with retries and failover.
template <typename Request, typename Response>
absl::StatusOr<Response> Call(Cluster& cluster, uint32_t shard,
                              UnaryMethod<Request, Response> method,
                              Request request) {
  constexpr bool kWrites = requires { request.write_id(); };
  if constexpr (kWrites) *request.mutable_write_id() = cluster.BorrowWriteId();
  Response response;
  const absl::Status status = cluster.Try(shard, [&](const Target& target,
                                                     absl::Duration allowance) {
    if constexpr (kWrites) {
      request.mutable_write_id()->set_sequence(request.write_id().sequence() +
                                               1);
    } else {
      request.set_min_revision(cluster.MinRevision(target));
    }
    grpc::ClientContext context;
    cluster.dialer().Prepare(&context, allowance);
    return target.connection->Explain(
        (target.connection->stub.get()->*method)(&context, request, &response));
  });
  if constexpr (kWrites) cluster.ReturnWriteId(request.write_id());
  VANE_RETURN_IF_ERROR(status);
  cluster.Observe(shard, response.revision());
  return response;
}

// Makes the same call to every shard, and passes each response to `visit`.
template <typename Request, typename Response, typename Visit>
absl::Status CallAll(Cluster& cluster, UnaryMethod<Request, Response> method,
                     const Request& request, Visit visit) {
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster.ShardCount());
  for (uint32_t shard = 0; shard < shards; ++shard) {
    VANE_ASSIGN_OR_RETURN(const Response response,
                          Call(cluster, shard, method, request));
    visit(response);
  }
  return absl::OkStatus();
}

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_CALL_H_
