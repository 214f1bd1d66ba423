#ifndef VANE_CLIENT_INTERNAL_FEED_H_
#define VANE_CLIENT_INTERNAL_FEED_H_

#include <algorithm>

#include "absl/container/flat_hash_set.h"
#include "absl/synchronization/mutex.h"
#include "absl/types/span.h"
#include "client/internal/stream.h"

// Following a feed, of changes or of rises, across restarts and failovers.

namespace vane {

// What the threads of a feed's shards share: the right to call the visitor, and
// the first error, which ends all their calls.
class FeedGroup {
 public:
  template <typename Item, typename Visit>
  void Deliver(absl::Span<const Item> items, const Visit& visit) {
    absl::MutexLock lock(&visit_mutex_);
    for (const Item& item : items) {
      if (status().ok()) Stop(visit(item));
    }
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
  absl::Mutex visit_mutex_;
  mutable absl::Mutex mutex_;
  absl::Status status_;
  absl::flat_hash_set<grpc::ClientContext*> calls_;
};

// Holds what has arrived of one shard's feed until its revision is whole.
template <typename Response>
class FeedReader {
 public:
  // Forgets what it holds, which a new call is about to send again.
  virtual void Restart() = 0;
  // Returns whether all has arrived up to the response's revision.
  virtual bool Take(const Response& response, FeedGroup& group) = 0;
  // Then this hands that over.
  virtual void Deliver(FeedGroup& group) = 0;

 protected:
  ~FeedReader() = default;
};

// Runs until the group is stopped. `request` always asks for what follows the
// last revision that was handed over, so a broken stream is simply asked for
// again.
template <typename Stub, typename Request, typename Response>
void FollowFeed(Cluster& cluster, uint32_t shard, ApiLevel level,
                StreamMethod<Stub, Request, Response> method, Request request,
                FeedReader<Response>& reader, FeedGroup& group) {
  // A quiet feed has a response each second, whatever the client's timeout is.
  constexpr absl::Duration kShortestSilence = absl::Seconds(3);
  Cluster::Retry retry(&cluster);
  HighWater delivered;
  // Returns why the stream ended.
  const auto follow = [&](const Target& target) {
    if (delivered.LostBy(target))
      return absl::DataLossError(
          target.connection->address +
          " came back without the changes it had sent (is it memory-only?); "
          "export the graph again, and watch from there");
    const auto take = [&](const Response& response) {
      if (!reader.Take(response, group)) return true;
      cluster.Observe(shard, response.revision());
      delivered.Note(target, response.revision());
      request.set_from_revision(response.revision());
      request.set_graph_id(response.graph_id());
      reader.Deliver(group);
      retry.Restart();
      return group.status().ok();
    };
    const Patience patience = {
        retry.Allowance(target.replicated),
        std::max(Cluster::Retry(&cluster).Allowance(target.replicated),
                 kShortestSilence)};
    reader.Restart();
    grpc::ClientContext context;
    group.Enter(&context);
    const absl::Status ending =
        TryStream(cluster, target, &context, method, request, patience, take);
    group.Leave(&context);
    return ending.ok() ? target.connection->Explain(
                             {grpc::UNAVAILABLE, "it ended the stream early"})
                       : ending;
  };
  while (group.status().ok()) {
    const auto target = cluster.Pick(shard, level, retry);
    const absl::Status error = target.ok() ? follow(**target) : target.status();
    if (!group.status().ok()) return;
    if (target.ok() && Cluster::Transient(error)) cluster.Suspect(**target);
    if (!retry.Again(error)) group.Stop(error);
  }
}

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_FEED_H_
