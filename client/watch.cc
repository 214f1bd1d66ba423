// Following the change feeds of all shards, each on a thread of its own.

#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/graph_client.h"
#include "client/internal/checks.h"
#include "client/internal/feed.h"
#include "proto/convert.h"

namespace vane {
namespace {

using VisitChanges = std::function<absl::Status(const ChangeBatch&)>;

absl::Status ReadChanges(const v1::WatchResponse& response,
                         ChangeBatch* changes) {
  changes->revision = response.revision();
  changes->more = response.more();
  Edges& edges = changes->edges;
  VANE_RETURN_IF_ERROR(GetEdges(response, &edges));
  changes->outcomes.resize(response.outcomes_size());
  edges.remove.resize(response.outcomes_size());
  for (int i = 0; i < response.outcomes_size(); ++i) {
    const auto outcome = static_cast<Outcome>(response.outcomes(i));
    changes->outcomes[i] = outcome;
    edges.remove[i] =
        outcome == Outcome::kDeleted || outcome == Outcome::kExpired;
  }
  return IsAligned(edges) && changes->outcomes.size() == edges.size()
             ? absl::OkStatus()
             : MismatchedAnswer();
}

class ChangeCollector final : public FeedReader<v1::WatchResponse> {
 public:
  ChangeCollector(uint32_t shard, const VisitChanges* visit)
      : shard_(shard), visit_(*visit) {}

  void Restart() override { held_ = 0; }
  bool Take(const v1::WatchResponse& response, FeedGroup& group) override {
    if (held_ == parts_.size()) parts_.push_back({.shard = shard_});
    group.Stop(ReadChanges(response, &parts_[held_++]));
    return !response.more();
  }
  void Deliver(FeedGroup& group) override {
    group.Deliver(absl::MakeConstSpan(parts_.data(), std::exchange(held_, 0)),
                  visit_);
    parts_.resize(1);
  }

 private:
  const uint32_t shard_;
  const VisitChanges& visit_;
  // The first `held_` are what has arrived of the next revision.
  std::vector<ChangeBatch> parts_;
  size_t held_ = 0;
};

}  // namespace

absl::Status GraphClient::Watch(const std::vector<uint64_t>& from,
                                const VisitChanges& visit) const {
  VANE_ASSIGN_OR_RETURN(const ApiLevel level,
                        LevelFor<v1::ChangeFeed::Stub>(graph_));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster_->FindAllShards(level));
  if (!from.empty() && from.size() != shards)
    return absl::InvalidArgumentError(
        absl::StrCat("a watch starts from one revision for each shard; there "
                     "are ",
                     shards, ", and ", from.size(), " were given"));
  FeedGroup group;
  const auto follow = [&](uint32_t shard) {
    auto request = RequestAbout<v1::WatchRequest>(graph_);
    if (!from.empty()) request.set_from_revision(from[shard]);
    ChangeCollector collector(shard, &visit);
    FollowFeed(*cluster_, shard, ApiLevel::kNamedGraphs,
               &v1::ChangeFeed::Stub::AsyncWatch, std::move(request), collector,
               group);
  };
  std::vector<std::thread> threads;
  for (uint32_t shard = 1; shard < shards; ++shard)
    threads.emplace_back(follow, shard);
  follow(0);
  for (std::thread& thread : threads) thread.join();
  return group.status();
}

}  // namespace vane
