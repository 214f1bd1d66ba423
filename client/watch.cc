// Following the change feeds of all shards, each on a thread of its own.

#include <algorithm>
#include <thread>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "client/graph_client.h"
#include "client/internal/checks.h"
#include "client/internal/stream.h"
#include "proto/convert.h"

namespace vane {
namespace {

using VisitChanges = std::function<absl::Status(const ChangeBatch&)>;

// A quiet feed has a response each second, whatever the client's timeout is.
constexpr absl::Duration kShortestSilence = absl::Seconds(3);

// What the shards' threads share: the visitor, and the first error, which ends
// all their calls.
class WatchGroup {
 public:
  explicit WatchGroup(const VisitChanges* visit) : visit_(*visit) {}

  // Hands over the parts of one revision. Returns whether to go on.
  bool Deliver(absl::Span<const ChangeBatch> parts) {
    absl::MutexLock lock(&visit_mutex_);
    for (const ChangeBatch& part : parts) {
      if (!status().ok()) return false;
      Stop(visit_(part));
    }
    return status().ok();
  }

  // Does nothing if `why` is OK.
  void Stop(const absl::Status& why) {
    if (why.ok()) return;
    absl::MutexLock lock(&mutex_);
    status_.Update(why);
    for (grpc::ClientContext* call : calls_) call->TryCancel();
  }
  absl::Status status() const {
    absl::MutexLock lock(&mutex_);
    return status_;
  }

  // Between these two, Stop() cancels `call`.
  void Enter(grpc::ClientContext* call) {
    absl::MutexLock lock(&mutex_);
    calls_.insert(call);
    if (!status_.ok()) call->TryCancel();
  }
  void Leave(grpc::ClientContext* call) {
    absl::MutexLock lock(&mutex_);
    calls_.erase(call);
  }

 private:
  const VisitChanges& visit_;
  absl::Mutex visit_mutex_;
  mutable absl::Mutex mutex_;
  absl::Status status_;
  absl::flat_hash_set<grpc::ClientContext*> calls_;
};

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

// One shard's feed. `request_` always asks for what follows the last revision
// that was handed over, so a broken stream is simply asked for again.
class ShardFeed {
 public:
  ShardFeed(Cluster* cluster, uint32_t shard, v1::WatchRequest request,
            WatchGroup* group)
      : cluster_(*cluster),
        shard_(shard),
        group_(*group),
        request_(std::move(request)),
        retry_(cluster) {}

  void Run() {
    while (group_.status().ok()) {
      const auto target = cluster_.Pick(shard_, ApiLevel::kNamedGraphs, retry_);
      const absl::Status error =
          target.ok() ? Follow(**target) : target.status();
      if (!group_.status().ok()) return;
      if (target.ok() && Cluster::Transient(error)) cluster_.Suspect(**target);
      if (!retry_.Again(error)) group_.Stop(error);
    }
  }

 private:
  // Returns why the stream ended.
  absl::Status Follow(const Target& target) {
    if (delivered_.LostBy(target))
      return absl::DataLossError(
          target.connection->address +
          " came back without the changes it had sent (is it memory-only?); "
          "export the graph again, and watch from there");
    held_ = 0;
    const absl::Duration allowance = retry_.Allowance(target.replicated);
    const absl::Duration silence =
        std::max(Cluster::Retry(&cluster_).Allowance(target.replicated),
                 kShortestSilence);
    grpc::ClientContext context;
    group_.Enter(&context);
    const absl::Status ending =
        TryStream(cluster_, target, &context, &v1::ChangeFeed::Stub::AsyncWatch,
                  request_, {allowance, silence},
                  [&](const auto& response) { return Take(target, response); });
    group_.Leave(&context);
    return ending.ok() ? target.connection->Explain(
                             {grpc::UNAVAILABLE, "it ended the stream early"})
                       : ending;
  }

  bool Take(const Target& target, const v1::WatchResponse& response) {
    if (held_ == parts_.size()) parts_.push_back({.shard = shard_});
    group_.Stop(ReadChanges(response, &parts_[held_++]));
    if (response.more()) return true;
    cluster_.Observe(shard_, response.revision());
    delivered_.Note(target, response.revision());
    request_.set_from_revision(response.revision());
    request_.set_graph_id(response.graph_id());
    const bool go_on = group_.Deliver({parts_.data(), std::exchange(held_, 0)});
    parts_.resize(1);
    retry_.Restart();
    return go_on;
  }

  Cluster& cluster_;
  const uint32_t shard_;
  WatchGroup& group_;
  v1::WatchRequest request_;
  Cluster::Retry retry_;
  HighWater delivered_;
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
  WatchGroup group(&visit);
  const auto follow = [&](uint32_t shard) {
    auto request = RequestAbout<v1::WatchRequest>(graph_);
    if (!from.empty()) request.set_from_revision(from[shard]);
    ShardFeed(cluster_.get(), shard, std::move(request), &group).Run();
  };
  std::vector<std::thread> threads;
  for (uint32_t shard = 1; shard < shards; ++shard)
    threads.emplace_back(follow, shard);
  follow(0);
  for (std::thread& thread : threads) thread.join();
  return group.status();
}

}  // namespace vane
