// The calls about single edges and batches.

#include "client/client.h"

#include "client/internal/call.h"
#include "client/internal/split.h"
#include "core/limits.h"
#include "proto/spans.h"
#include "proto/validate.h"

namespace vane {
namespace {

using Stub = v1::GraphStore::Stub;

template <typename Request, typename Response>
absl::StatusOr<bool> CallForEdge(Cluster& cluster,
                                 UnaryMethod<Request, Response> method,
                                 VertexId u, VertexId v,
                                 bool (Response::*answer)() const) {
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster.ShardCount());
  Request request;
  request.set_u(u);
  request.set_v(v);
  VANE_ASSIGN_OR_RETURN(const Response response,
                        Call(cluster, ShardOf(u, v, shards), method, request));
  return (response.*answer)();
}

template <typename Request, typename Response>
absl::StatusOr<std::vector<uint8_t>> CallForBatch(
    Cluster& cluster, UnaryMethod<Request, Response> method, BatchView pairs,
    const google::protobuf::RepeatedField<bool>& (Response::*answers)() const) {
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster.ShardCount());
  Split split(pairs, shards);
  for (uint32_t shard = 0; shard < shards; ++shard) {
    if (split.part(shard).size() == 0) continue;
    Request request;
    SetPairs(&request, split.part(shard));
    VANE_ASSIGN_OR_RETURN(const Response response,
                          Call(cluster, shard, method, std::move(request)));
    VANE_RETURN_IF_ERROR(split.Answer(shard, Flags((response.*answers)())));
  }
  return split.answers();
}

}  // namespace

absl::StatusOr<Client> Client::Create(ClientOptions options) {
  if (options.servers.empty() ||
      std::count(options.servers.begin(), options.servers.end(), "") > 0)
    return absl::InvalidArgumentError(
        "a server's address is HOST:PORT, and at least one is needed");
  if (options.timeout <= absl::ZeroDuration())
    return absl::InvalidArgumentError("the timeout must be positive");
  VANE_ASSIGN_OR_RETURN(Dialer dialer, Dialer::Create(options));
  return Client(
      std::make_shared<Cluster>(std::move(options), std::move(dialer)));
}

absl::StatusOr<bool> Client::InsertEdge(VertexId u, VertexId v) const {
  return CallForEdge(*cluster_, &Stub::InsertEdge, u, v,
                     &v1::InsertEdgeResponse::inserted);
}

absl::StatusOr<bool> Client::DeleteEdge(VertexId u, VertexId v) const {
  return CallForEdge(*cluster_, &Stub::DeleteEdge, u, v,
                     &v1::DeleteEdgeResponse::deleted);
}

absl::StatusOr<bool> Client::Adjacent(VertexId u, VertexId v) const {
  return CallForEdge(*cluster_, &Stub::Adjacent, u, v,
                     &v1::AdjacentResponse::adjacent);
}

absl::StatusOr<std::vector<uint8_t>> Client::Update(BatchView updates) const {
  VANE_RETURN_IF_ERROR(ValidateUpdates(updates));
  return CallForBatch(*cluster_, &Stub::Update, updates,
                      &v1::UpdateResponse::changed);
}

absl::StatusOr<std::vector<uint8_t>> Client::BatchAdjacent(
    BatchView pairs) const {
  VANE_RETURN_IF_ERROR(ValidatePairs(pairs));
  return CallForBatch(*cluster_, &Stub::BatchAdjacent, pairs,
                      &v1::BatchAdjacentResponse::adjacent);
}

absl::StatusOr<std::unique_ptr<Pipeline>> Client::NewWriter(
    PipelineOptions options) const {
  return NewPipeline(true, std::move(options));
}

absl::StatusOr<std::unique_ptr<Pipeline>> Client::NewQuerier(
    PipelineOptions options) const {
  return NewPipeline(false, std::move(options));
}

absl::StatusOr<std::unique_ptr<Pipeline>> Client::NewPipeline(
    bool writes, PipelineOptions options) const {
  if (options.batch_size < 1 || options.batch_size > kMaxBatch ||
      options.window < 1)
    return absl::InvalidArgumentError(
        "a pipeline needs a batch size of 1 to 65536 and a window of at least "
        "1");
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster_->ShardCount());
  return std::unique_ptr<Pipeline>(
      new Pipeline(cluster_, shards, writes, std::move(options)));
}

uint64_t Client::revision(uint32_t shard) const {
  return cluster_->Seen(shard);
}

}  // namespace vane
