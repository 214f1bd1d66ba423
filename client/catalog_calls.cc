// Creating, changing, dropping and listing graphs. Each shard keeps its own
// list.
//
// A graph is created on shard 0 first and dropped there last. So after a
// partial failure of either, shard 0 has it, and refuses to create it with
// other options.

#include <atomic>

#include "absl/container/btree_map.h"
#include "client/client.h"
#include "client/internal/call.h"
#include "core/base/reason.h"
#include "proto/convert.h"

namespace vane {
namespace {

absl::Status ForAllButShardZero(
    Cluster& cluster, absl::FunctionRef<absl::Status(uint32_t)> call) {
  return cluster.ForEachShard([&](uint32_t shard) {
    return shard == 0 ? absl::OkStatus() : call(shard);
  });
}

}  // namespace

absl::StatusOr<bool> Client::CreateGraph(const std::string& name,
                                         const GraphOptions& options) const {
  VANE_RETURN_IF_ERROR(ValidateGraphName(name));
  VANE_RETURN_IF_ERROR(cluster_
                           ->FindAllShards(options.needs_level_3()
                                               ? ApiLevel::kTransactions
                                               : ApiLevel::kNamedGraphs)
                           .status());
  auto request = RequestAbout<v1::CreateGraphRequest>(name);
  *request.mutable_options() = ToProto(options);
  std::atomic<bool> created = false;
  const auto create = [&](uint32_t shard) {
    const auto response =
        Call(*cluster_, shard, &v1::Graphs::Stub::CreateGraph, request);
    if (response.ok() && response->created()) created = true;
    return response.status();
  };
  VANE_RETURN_IF_ERROR(create(0));
  VANE_RETURN_IF_ERROR(ForAllButShardZero(*cluster_, create));
  return created.load();
}

absl::Status Client::DropGraph(const std::string& name) const {
  VANE_RETURN_IF_ERROR(ValidateGraphName(name));
  VANE_RETURN_IF_ERROR(
      cluster_->FindAllShards(ApiLevel::kNamedGraphs).status());
  std::atomic<bool> dropped = false;
  absl::Status not_found;  // As shard 0 says it.
  const auto drop = [&](uint32_t shard) {
    absl::Status status = Call(*cluster_, shard, &v1::Graphs::Stub::DropGraph,
                               RequestAbout<v1::DropGraphRequest>(name))
                              .status();
    if (status.ok()) dropped = true;
    if (ReasonOf(status) != v1::ERROR_REASON_GRAPH_NOT_FOUND) return status;
    if (shard == 0) not_found = status;
    return absl::OkStatus();
  };
  VANE_RETURN_IF_ERROR(ForAllButShardZero(*cluster_, drop));
  VANE_RETURN_IF_ERROR(drop(0));
  return dropped ? absl::OkStatus() : not_found;
}

absl::Status Client::AlterGraph(const std::string& name,
                                std::optional<Micros> ttl) const {
  VANE_RETURN_IF_ERROR(ValidateGraphName(name));
  VANE_RETURN_IF_ERROR(
      cluster_->FindAllShards(ApiLevel::kTransactions).status());
  auto request = RequestAbout<v1::AlterGraphRequest>(name);
  if (ttl) request.set_ttl_micros(*ttl);
  return CallAll(*cluster_, &v1::Writes::Stub::AlterGraph, request).status();
}

absl::Status Client::SwapGraphs(const std::string& name,
                                const std::string& other) const {
  VANE_RETURN_IF_ERROR(ValidateGraphName(name));
  VANE_RETURN_IF_ERROR(ValidateGraphName(other));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster_->ShardCount());
  if (shards > 1)
    return Error(Reason::kWrongShard,
                 "shards have no revision in common, so they cannot swap two "
                 "graphs at once; give the readers the new graph's name");
  auto request = RequestAbout<v1::SwapGraphsRequest>(name);
  request.set_other(other);
  return Call(*cluster_, 0, &v1::Writes::Stub::SwapGraphs, request).status();
}

absl::StatusOr<std::vector<GraphSummary>> Client::ListGraphs() const {
  VANE_ASSIGN_OR_RETURN(const auto responses,
                        CallAll(*cluster_, &v1::Graphs::Stub::ListGraphs,
                                v1::ListGraphsRequest()));
  absl::btree_map<std::string, GraphSummary> by_name;
  for (const v1::ListGraphsResponse& response : responses) {
    for (const v1::GraphSummary& part : response.graphs()) {
      GraphSummary& graph =
          by_name
              .try_emplace(part.name(),
                           GraphSummary{.name = part.name(),
                                        .options = FromProto(part.options()),
                                        .missing_shards = responses.size()})
              .first->second;
      if (responses.size() == 1) graph.vertices = part.vertices();
      graph.edges += part.edges();
      graph.memory_bytes += part.memory_bytes();
      --graph.missing_shards;
    }
  }
  std::vector<GraphSummary> graphs;
  graphs.reserve(by_name.size());
  for (auto& [name, graph] : by_name) graphs.push_back(std::move(graph));
  return graphs;
}

}  // namespace vane
