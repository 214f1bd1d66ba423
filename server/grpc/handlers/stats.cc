// The reads that describe the server and its graphs.

#include <algorithm>
#include <numeric>

#include "core/base/version.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

// StatsResponse.api_level
constexpr uint32_t kApiLevel = 3;

void DescribeGraph(const StoredGraph& graph, v1::StatsResponse& response) {
  GraphStats stats = graph.Stats();
  std::vector<uint64_t>& histogram = stats.out_degree_histogram;
  if (histogram.size() > kMaxHistogramEntries) {
    histogram[kMaxHistogramEntries - 1] += std::accumulate(
        histogram.begin() + kMaxHistogramEntries, histogram.end(), uint64_t{0});
    histogram.resize(kMaxHistogramEntries);
  }
  response.set_vertices(stats.vertices);
  response.set_edges(stats.edges);
  response.set_max_out_degree(stats.max_out_degree);
  response.set_lower_bound(stats.lower_bound);
  response.set_algorithm(graph.options.algorithm);
  response.set_memory_bytes(stats.memory_bytes);
  SetColumn(response.mutable_out_degree_histogram(), histogram);
  response.set_inserts(stats.inserts);
  response.set_deletes(stats.deletes);
  response.set_flips(stats.flips);
  response.set_queries(graph.queries);
  response.set_neighbor_index(graph.options.neighbor_index);
  *response.mutable_options() = ToProto(graph.options);
}

void DescribeServer(const State& state, v1::StatsResponse& response) {
  const JournalState journal = state.journal->State();
  response.set_shard_index(state.options.shard.index);
  response.set_shard_count(state.options.shard.count);
  response.set_journal(journal.kind);
  response.set_journal_id(journal.id);
  response.set_store_id(journal.store_id);
  response.set_cut_off(journal.cut_off);
  response.set_lag(journal.lag);
  response.set_max_memory_bytes(state.options.max_memory_bytes);
  response.set_version(Version());
  response.set_api_level(kApiLevel);
}

}  // namespace

void Stats(Service& service, const v1::StatsRequest& request, Reply reply) {
  const bool of_graph = !request.server_only();
  AnswerRead<v1::StatsResponse>(
      service, request,
      {.settled = of_graph && request.settle(),
       .scope = of_graph ? Need::kNamedGraphs : Need::kNoGraph},
      reply, [&service, of_graph](const ReadView& view, auto& response) {
        DescribeServer(service.database->state(), response);
        response.set_max_streams(service.max_streams);
        if (of_graph) DescribeGraph(view.graph(), response);
        return absl::OkStatus();
      });
}

void ListGraphs(Service& service, const v1::ListGraphsRequest& request,
                Reply reply) {
  AnswerRead<v1::ListGraphsResponse>(
      service, request, {.scope = Need::kAllGraphs}, reply,
      [reply](const ReadView& view, v1::ListGraphsResponse& response) {
        for (const auto& [id, graph] : view.catalog().graphs()) {
          if (!reply.caller().rights->MayRead(graph->name)) continue;
          v1::GraphSummary& summary = *response.add_graphs();
          summary.set_name(graph->name);
          *summary.mutable_options() = ToProto(graph->options);
          summary.set_vertices(graph->live->vertices());
          summary.set_edges(graph->live->edges());
          summary.set_memory_bytes(graph->live->memory_bytes());
        }
        std::sort(
            response.mutable_graphs()->pointer_begin(),
            response.mutable_graphs()->pointer_end(),
            [](const auto* a, const auto* b) { return a->name() < b->name(); });
        return absl::OkStatus();
      });
}

}  // namespace vane
