// The calls about density ranks. They go to the first shard, which refuses them
// unless it is the only one.

#include <utility>
#include <vector>

#include "client/graph_client.h"
#include "client/internal/feed.h"
#include "client/internal/stream.h"
#include "proto/rank_groups.h"

namespace vane {
namespace {

// Passes the responses that are not about progress to `take`.
template <typename Request, typename Response, typename Take>
absl::Status ReadListing(
    Cluster& cluster, StreamMethod<v1::Ranks::Stub, Request, Response> method,
    const Request& request, const OnProgress& on_progress, Take take) {
  VANE_RETURN_IF_ERROR(cluster.ShardCount().status());
  return ReadStream(
      cluster, cluster.FirstShard(), method, request,
      [&](const Response& response) {
        if (!response.has_progress())
          return take(response) ? absl::OkStatus() : MismatchedAnswer();
        const v1::QuestionProgress& progress = response.progress();
        return on_progress ? on_progress(progress.stage(), progress.done())
                           : absl::OkStatus();
      });
}

template <typename Request>
Request RequestForGroups(const std::string& graph, const GroupFilter& filter) {
  auto request = RequestAbout<Request>(graph);
  request.set_min_density(filter.min_density);
  request.set_max_size(filter.max_size);
  return request;
}

// Hands over each revision's rises once all of them have arrived.
class RiseCollector final : public FeedReader<v1::WatchRisesResponse> {
 public:
  explicit RiseCollector(const std::function<absl::Status(const Rises&)>* visit)
      : visit_(*visit) {}

  void Restart() override { held_.clear(); }
  bool Take(const v1::WatchRisesResponse& response, FeedGroup& group) override {
    for (const v1::Rise& rise : response.rises()) {
      if (held_.empty() || held_.back().revision != rise.revision())
        held_.push_back({rise.revision()});
      if (!AddRankGroup(rise.group(), &held_.back().groups))
        group.Stop(MismatchedAnswer());
    }
    if (response.more()) return false;
    if (held_.empty() || held_.back().revision < response.revision())
      held_.push_back({response.revision()});
    return true;
  }
  void Deliver(FeedGroup& group) override {
    group.Deliver(absl::MakeConstSpan(held_), visit_);
    held_.clear();
  }

 private:
  const std::function<absl::Status(const Rises&)>& visit_;
  std::vector<Rises> held_;
};

}  // namespace

absl::StatusOr<uint32_t> GraphClient::Rank(Vertex vertex, bool incoming) const {
  Vertices one;
  one.Add(vertex);
  VANE_ASSIGN_OR_RETURN(const auto ranks, BatchRank(one, incoming));
  return ranks[0];
}

absl::StatusOr<std::vector<uint32_t>> GraphClient::BatchRank(
    const Vertices& vertices, bool incoming) const {
  VANE_RETURN_IF_ERROR(CheckVertices(graph_, vertices));
  VANE_RETURN_IF_ERROR(cluster_->ShardCount().status());
  auto request = RequestAbout<v1::GetRanksRequest>(graph_);
  for (size_t i = 0; i < vertices.size(); ++i)
    request.add_ids(vertices[i].Text());
  request.set_incoming(incoming);
  VANE_ASSIGN_OR_RETURN(const auto response,
                        Call(*cluster_, cluster_->FirstShard(),
                             &v1::Ranks::Stub::GetRanks, request));
  if (response.ranks_size() != request.ids_size()) return MismatchedAnswer();
  return std::vector<uint32_t>(response.ranks().begin(),
                               response.ranks().end());
}

absl::StatusOr<RankList> GraphClient::Ranks(
    uint32_t min_rank, bool incoming, const OnProgress& on_progress) const {
  auto request = RequestAbout<v1::ListRanksRequest>(graph_);
  request.set_min_rank(min_rank);
  request.set_incoming(incoming);
  RankList all;
  VANE_RETURN_IF_ERROR(ReadListing(
      *cluster_, &v1::Ranks::Stub::AsyncListRanks, request, on_progress,
      [&](const v1::ListRanksResponse& part) {
        all.ids.insert(all.ids.end(), part.ids().begin(), part.ids().end());
        all.ranks.insert(all.ranks.end(), part.ranks().begin(),
                         part.ranks().end());
        return all.ids.size() == all.ranks.size();
      }));
  return all;
}

absl::StatusOr<std::vector<RankGroup>> GraphClient::Groups(
    const GroupFilter& filter, const OnProgress& on_progress) const {
  std::vector<RankGroup> groups;
  VANE_RETURN_IF_ERROR(
      ReadListing(*cluster_, &v1::Ranks::Stub::AsyncListGroups,
                  RequestForGroups<v1::ListGroupsRequest>(graph_, filter),
                  on_progress, [&](const v1::ListGroupsResponse& part) {
                    for (const v1::RankGroup& piece : part.groups()) {
                      if (!AddRankGroup(piece, &groups)) return false;
                    }
                    return true;
                  }));
  return groups;
}

absl::Status GraphClient::WatchRises(
    std::optional<uint64_t> from, const GroupFilter& filter,
    const std::function<absl::Status(const Rises&)>& visit) const {
  VANE_RETURN_IF_ERROR(LevelFor(graph_).status());
  VANE_RETURN_IF_ERROR(cluster_->ShardCount().status());
  auto request = RequestForGroups<v1::WatchRisesRequest>(graph_, filter);
  if (from) request.set_from_revision(*from);
  FeedGroup group;
  RiseCollector collector(&visit);
  FollowFeed(*cluster_, cluster_->FirstShard(), ApiLevel::kTransactions,
             &v1::Ranks::Stub::AsyncWatchRises, std::move(request), collector,
             group);
  return group.status();
}

}  // namespace vane
