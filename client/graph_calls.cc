// The calls about a graph as a whole.

#include <algorithm>

#include "client/client.h"
#include "client/graph_client.h"
#include "client/internal/call.h"
#include "client/internal/checks.h"
#include "client/internal/stream.h"
#include "core/limits.h"
#include "proto/convert.h"

namespace vane {
namespace {

absl::StatusOr<std::vector<uint64_t>> ExportShards(
    Cluster& cluster, const v1::ExportRequest& request,
    const std::function<absl::Status(const Edges&)>& visit) {
  VANE_ASSIGN_OR_RETURN(const ApiLevel level,
                        LevelOf<v1::GraphStore::Stub>(request));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster.FindAllShards(level));
  std::vector<uint64_t> revisions(shards);
  Edges edges;
  for (uint32_t shard = 0; shard < shards; ++shard) {
    VANE_RETURN_IF_ERROR(
        ReadStream(cluster, shard, &v1::GraphStore::Stub::AsyncExport, request,
                   [&](const v1::ExportResponse& response) {
                     revisions[shard] = response.revision();
                     if (!GetEdges(response, &edges).ok() || !IsAligned(edges))
                       return MismatchedAnswer();
                     if (request.tombstones())
                       edges.remove.assign(edges.size(), 1);
                     return visit(edges);
                   }));
  }
  return revisions;
}

absl::StatusOr<DenseVertexSet> ReadDenseSet(Cluster& cluster, uint32_t shard,
                                            const std::string& graph) {
  DenseVertexSet set;
  Vertices part;
  VANE_RETURN_IF_ERROR(ReadStream(
      cluster, shard, &v1::GraphStore::Stub::AsyncDenseSubgraph,
      RequestAbout<v1::DenseSubgraphRequest>(graph),
      [&](const v1::DenseSubgraphResponse& response) {
        VANE_RETURN_IF_ERROR(
            GetVertices(response.vertices(), response.names(), &part));
        set.vertices.Append(part);
        set.edges = response.edges();
        if (response.in_sources_size() != response.in_targets_size())
          return MismatchedAnswer();
        VANE_RETURN_IF_ERROR(AppendTargets(Flags(response.in_sources()),
                                           set.vertices, &set.in_sources));
        VANE_RETURN_IF_ERROR(AppendTargets(Flags(response.in_targets()),
                                           set.vertices, &set.in_targets));
        return AppendTargets(Flags(response.targets()), set.vertices,
                             &set.targets);
      }));
  return set;
}

}  // namespace

uint64_t DenseVertexSet::members() const {
  if (in_sources.empty()) return vertices.size();
  return std::ranges::count(in_sources, 1) + std::ranges::count(in_targets, 1);
}

absl::StatusOr<GraphOptions> FetchOptions(Cluster& cluster,
                                          const std::string& graph) {
  VANE_RETURN_IF_ERROR(cluster.ShardCount().status());
  VANE_ASSIGN_OR_RETURN(
      const v1::StatsResponse stats,
      Call(cluster, cluster.FirstShard(), &v1::GraphStore::Stub::Stats,
           RequestAbout<v1::StatsRequest>(graph)));
  if (stats.has_options()) return FromProto(stats.options());
  return GraphOptions{.algorithm = stats.algorithm(),
                      .neighbor_index = stats.neighbor_index()};
}

GraphClient::GraphClient(std::shared_ptr<Cluster> cluster,
                         absl::string_view name)
    : cluster_(std::move(cluster)), graph_(name == kDefaultGraph ? "" : name) {}

absl::string_view GraphClient::name() const {
  return is_default() ? absl::string_view(kDefaultGraph) : graph_;
}

absl::StatusOr<GraphOptions> GraphClient::Options() const {
  return FetchOptions(*cluster_, graph_);
}

GraphView GraphClient::Where(const EdgeFilter& filter) const {
  return {*this, filter};
}

absl::StatusOr<std::unique_ptr<Pipeline>> GraphClient::NewWriter(
    PipelineOptions options) const {
  return NewPipeline(true, std::move(options));
}

absl::StatusOr<std::unique_ptr<Pipeline>> GraphClient::NewQuerier(
    PipelineOptions options) const {
  return NewPipeline(false, std::move(options));
}

absl::StatusOr<std::unique_ptr<Pipeline>> GraphClient::NewPipeline(
    bool writes, PipelineOptions options) const {
  if (options.batch_size < 1 || options.batch_size > kMaxBatch ||
      options.window < 1)
    return absl::InvalidArgumentError(
        "a pipeline needs a batch size of 1 to 65536 and a window of at least "
        "1");
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster_->ShardCount());
  return std::unique_ptr<Pipeline>(
      new Pipeline(cluster_, graph_, shards, writes, std::move(options)));
}

absl::StatusOr<std::vector<uint64_t>> GraphClient::Export(
    const std::function<absl::Status(const Edges&)>& visit) const {
  auto request = RequestAbout<v1::ExportRequest>(graph_);
  SetFilter(&request, filter_);
  return ExportShards(*cluster_, request, visit);
}

absl::Status GraphClient::ExportTombstones(
    const std::function<absl::Status(const Edges&)>& visit) const {
  auto request = RequestAbout<v1::ExportRequest>(graph_);
  request.set_tombstones(true);
  return ExportShards(*cluster_, request, visit).status();
}

absl::StatusOr<DenseVertexSet> GraphClient::DenseSubgraph() const {
  const auto ask = [this](uint32_t shard) {
    return ReadDenseSet(*cluster_, shard, graph_);
  };
  VANE_ASSIGN_OR_RETURN(auto sets, AskAll<DenseVertexSet>(*cluster_, ask));
  DenseVertexSet densest;
  for (DenseVertexSet& set : sets) {
    if (densest.edges == 0 ||
        set.edges * densest.members() > densest.edges * set.members())
      densest = std::move(set);
  }
  return densest;
}

absl::StatusOr<std::vector<v1::StatsResponse>> GraphClient::ShardStats(
    bool settle) const {
  auto request = RequestAbout<v1::StatsRequest>(graph_);
  request.set_settle(settle);
  VANE_RETURN_IF_ERROR(cluster_->ShardCount().status());
  if (cluster_->has_several_servers())
    return CallAll(*cluster_, &v1::GraphStore::Stub::Stats, request);
  std::vector<v1::StatsResponse> all(1);
  VANE_ASSIGN_OR_RETURN(all.front(),
                        Call(*cluster_, cluster_->FirstShard(),
                             &v1::GraphStore::Stub::Stats, request));
  return all;
}

absl::StatusOr<v1::StatsResponse> GraphClient::Stats(bool settle) const {
  VANE_ASSIGN_OR_RETURN(const auto shards, ShardStats(settle));
  return SumStats(shards);
}

v1::StatsResponse SumStats(const std::vector<v1::StatsResponse>& shards) {
  if (shards.size() == 1) return shards.front();
  v1::StatsResponse sum;
  sum.set_algorithm(shards.front().algorithm());
  sum.set_shard_count(shards.size());
  sum.set_api_level(shards.front().api_level());
  if (shards.front().has_options())
    *sum.mutable_options() = shards.front().options();
  for (const v1::StatsResponse& shard : shards) {
    sum.set_edges(sum.edges() + shard.edges());
    sum.set_memory_bytes(sum.memory_bytes() + shard.memory_bytes());
    sum.set_inserts(sum.inserts() + shard.inserts());
    sum.set_deletes(sum.deletes() + shard.deletes());
    sum.set_flips(sum.flips() + shard.flips());
    sum.set_queries(sum.queries() + shard.queries());
    sum.set_max_out_degree(
        std::max(sum.max_out_degree(), shard.max_out_degree()));
    sum.set_lower_bound(std::max(sum.lower_bound(), shard.lower_bound()));
    sum.set_lag(std::max(sum.lag(), shard.lag()));
    sum.set_api_level(std::min(sum.api_level(), shard.api_level()));
    sum.set_cut_off(sum.cut_off() || shard.cut_off());
    if (shard.algorithm() != sum.algorithm()) sum.set_algorithm("mixed");
  }
  return sum;
}

}  // namespace vane
