// One server evaluates a Select itself. For shards, the same evaluator runs
// here.

#include "proto/select.h"

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "client/client.h"
#include "client/internal/call.h"
#include "client/internal/shard_hop.h"
#include "core/query/select/evaluation.h"

namespace vane {
namespace {

// Asks about all the graphs at once, each of another shard.
absl::StatusOr<std::vector<GraphOptions>> FetchKinds(
    Cluster& cluster, uint32_t shards, const std::vector<std::string>& graphs) {
  std::vector<GraphOptions> kinds(graphs.size());
  VANE_RETURN_IF_ERROR(cluster.ForEachShard([&](uint32_t shard) {
    for (size_t i = shard; i < graphs.size(); i += shards) {
      VANE_ASSIGN_OR_RETURN(kinds[i], FetchOptions(cluster, graphs[i]));
    }
    return absl::OkStatus();
  }));
  return kinds;
}

}  // namespace

absl::StatusOr<SelectAnswer> Client::Select(const SelectQuery& query) const {
  VANE_ASSIGN_OR_RETURN(const selection::Expression expression,
                        selection::Parse(query));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster_->ShardCount());
  if (shards == 1) {
    v1::SelectRequest request;
    ToProto(query, &request);
    VANE_ASSIGN_OR_RETURN(
        const v1::SelectResponse response,
        Call(*cluster_, 0, &v1::Selector::Stub::Select, std::move(request)));
    return FromProto(response);
  }
  VANE_ASSIGN_OR_RETURN(const std::vector<GraphOptions> kinds,
                        FetchKinds(*cluster_, shards, expression.graphs));
  VANE_ASSIGN_OR_RETURN(
      const selection::Plan plan,
      selection::Plan::Make(query, expression, kinds, {.count = shards}));
  SelectAnswer answer;
  selection::Evaluation evaluation(
      plan,
      [&](const selection::Hop& hop, selection::Context& context) {
        return std::make_unique<ShardHop>(
            cluster_.get(), Graph(expression.graphs[hop.graph]), hop, context);
      },
      &answer);
  VANE_RETURN_IF_ERROR(query::Complete(evaluation));
  return answer;
}

}  // namespace vane
