// Creating, changing, dropping and listing graphs. Each shard keeps its own
// list.
//
// A graph is created on shard 0 first and dropped there last. So after a
// partial failure of either, shard 0 has it, and refuses to create it with
// other options.

#include "absl/container/btree_map.h"
#include "client/client.h"
#include "client/internal/call.h"
#include "core/base/reason.h"
#include "proto/convert.h"

namespace vane {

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
  VANE_ASSIGN_OR_RETURN(
      const auto responses,
      CallAll(*cluster_, &v1::Graphs::Stub::CreateGraph, request));
  bool created = false;
  for (const auto& response : responses) created |= response.created();
  return created;
}

absl::Status Client::DropGraph(const std::string& name) const {
  VANE_RETURN_IF_ERROR(ValidateGraphName(name));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards,
                        cluster_->FindAllShards(ApiLevel::kNamedGraphs));
  absl::Status status;
  bool dropped = false;
  for (uint32_t shard = shards; shard-- > 0;) {
    status = Call(*cluster_, shard, &v1::Graphs::Stub::DropGraph,
                  RequestAbout<v1::DropGraphRequest>(name))
                 .status();
    if (!status.ok() && ReasonOf(status) != v1::ERROR_REASON_GRAPH_NOT_FOUND)
      return status;
    dropped |= status.ok();
  }
  return dropped ? absl::OkStatus() : status;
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
