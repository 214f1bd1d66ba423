#include "client/cli/copy/store.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace vane {

absl::StatusOr<Store> Store::Open(std::string role, Client client,
                                  const std::string& probe) {
  VANE_RETURN_IF_ERROR(client.CatchUp().status());
  Store store(std::move(role), std::move(client), probe);
  VANE_ASSIGN_OR_RETURN(store.opened_, store.probe_.ShardStats());
  return store;
}

bool Store::SharesAShardWith(const Store& other) const {
  for (const v1::StatsResponse& ours : opened_) {
    for (const v1::StatsResponse& theirs : other.opened_) {
      if (ours.journal_id() == theirs.journal_id() &&
          ours.store_id() == theirs.store_id())
        return true;
    }
  }
  return false;
}

absl::Status Store::CheckStreamsFor(size_t graphs) const {
  // An export and a comparison take streams too, and so do single calls.
  constexpr size_t kOtherStreams = 4;
  for (const v1::StatsResponse& shard : opened_) {
    if (shard.max_streams() == 0 ||
        graphs + kOtherStreams <= shard.max_streams())
      continue;
    return absl::FailedPreconditionError(absl::StrCat(
        "following ", graphs, " graphs needs ", graphs + kOtherStreams,
        " streams, and the ", role_, " has --max-streams=", shard.max_streams(),
        ". Nothing was copied. Raise it, or follow one graph with --graph"));
  }
  return absl::OkStatus();
}

absl::StatusOr<Revisions> Store::CurrentRevisions() const {
  VANE_ASSIGN_OR_RETURN(const auto now, probe_.ShardStats());
  Revisions revisions;
  for (size_t shard = 0; shard < shards(); ++shard) {
    if (now.size() != shards() ||
        now[shard].journal_id() != opened_[shard].journal_id())
      return absl::DataLossError(absl::StrCat(
          "the ", role_, " came back without its data (is it memory-only?)"));
    revisions.push_back(now[shard].revision());
  }
  return revisions;
}

absl::StatusOr<GraphMap> Store::Graphs(const std::string& only,
                                       bool skip_partial) const {
  if (is_release_1()) {
    VANE_ASSIGN_OR_RETURN(GraphOptions options, client_.Graph(only).Options());
    return GraphMap{{kDefaultGraph, std::move(options)}};
  }
  VANE_ASSIGN_OR_RETURN(const auto listed, client_.ListGraphs());
  GraphMap graphs;
  for (const GraphSummary& graph : listed) {
    if (!only.empty() && graph.name != only) continue;
    if (graph.missing_shards == 0) {
      graphs[graph.name] = graph.options;
    } else if (!skip_partial) {
      return absl::FailedPreconditionError(
          absl::StrCat(graph.name, " is missing on some shards of the ", role_,
                       "; create or drop it again"));
    }
  }
  return graphs;
}

}  // namespace vane
