#include "client/internal/cluster.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"
#include "core/limits.h"
#include "proto/errors.h"

namespace vane {
namespace {

constexpr absl::Duration kFirstPause = absl::Milliseconds(10);
constexpr absl::Duration kLongestPause = absl::Milliseconds(500);
// Longer than a replica takes to give up on a write by itself.
constexpr absl::Duration kReplicaPatience = absl::Seconds(6);
constexpr absl::Duration kProbePatience = absl::Seconds(2);

}  // namespace

void Cluster::Retry::Restart() {
  start_ = SteadyNow();
  pause_ = kFirstPause;
}

absl::Duration Cluster::Retry::Allowance(bool replicated) const {
  const absl::Duration left = start_ + cluster_.options_.timeout - SteadyNow();
  return replicated && cluster_.options_.servers.size() > 1
             ? std::min(left, kReplicaPatience)
             : left;
}

bool Cluster::Retry::Again(const absl::Status& error) {
  const ClientOptions& options = cluster_.options_;
  const absl::Duration limit =
      cluster_.ever_answered_
          ? options.timeout
          : std::min(options.timeout, options.connect_timeout);
  // A try needs some time of its own, or its error would hide this one.
  if (!Transient(error) || SteadyNow() + pause_ + limit / 10 >= start_ + limit)
    return false;
  absl::SleepFor(pause_ * absl::Uniform(absl::InsecureBitGen(), 0.5, 1.0));
  pause_ = std::min(2 * pause_, kLongestPause);
  return true;
}

bool Cluster::Transient(const absl::Status& error) {
  if (absl::IsUnavailable(error) || absl::IsDeadlineExceeded(error))
    return true;
  // What gRPC makes of a connection that breaks in mid-call.
  return ReasonOf(error) == v1::ERROR_REASON_UNSPECIFIED &&
         (absl::IsCancelled(error) || absl::IsUnknown(error) ||
          absl::IsInternal(error));
}

Cluster::Cluster(ClientOptions options, Dialer dialer)
    : options_(std::move(options)),
      dialer_(std::move(dialer)),
      last_heard_(options_.servers.size()) {}

absl::StatusOr<std::shared_ptr<const Target>> Cluster::Probe(
    size_t server, const Retry& retry) {
  const std::shared_ptr<Connection> connection =
      dialer_.Dial(options_.servers[server]);
  grpc::ClientContext context;
  dialer_.Prepare(&context,
                  options_.servers.size() > 1
                      ? std::min(retry.Allowance(false), kProbePatience)
                      : retry.Allowance(false));
  v1::StatsResponse stats;
  const absl::Time asked = SteadyNow();
  const absl::Status status =
      connection->Explain(connection->stub->Stats(&context, {}, &stats));
  if (status.ok() || ReasonOf(status) != v1::ERROR_REASON_UNSPECIFIED)
    ever_answered_ = true;
  VANE_RETURN_IF_ERROR(status);
  auto target = std::make_shared<const Target>(
      Target{connection, server, stats.shard_index(), stats.journal_id(),
             stats.journal() == "jetstream", stats.cut_off(), stats.revision(),
             asked});

  absl::MutexLock lock(&mutex_);
  if (stats.shard_index() >= stats.shard_count() ||
      stats.shard_count() > kMaxShards)
    return absl::FailedPreconditionError(connection->address +
                                         " names no valid shard");
  for (const std::shared_ptr<const Target>& other : last_heard_) {
    if (other == nullptr) continue;
    const std::string both =
        absl::StrCat(other->connection->address, " and ", connection->address);
    if (stats.shard_count() != known_count_)
      return absl::FailedPreconditionError(both +
                                           " disagree on the number of shards");
    if (other->connection->address != connection->address &&
        other->shard == target->shard &&
        other->journal_id != target->journal_id)
      return absl::FailedPreconditionError(
          both + " are separate stores, neither replicas nor different shards");
  }
  known_count_ = stats.shard_count();
  return last_heard_[server] = target;
}

absl::Status Cluster::Discover(const Retry& retry) {
  absl::Status failure;
  std::vector<std::shared_ptr<const Target>> found;
  for (size_t server = 0; server < options_.servers.size(); ++server) {
    const auto target = Probe(server, retry);
    if (!target.ok() && !Transient(target.status())) return target.status();
    if (target.ok()) found.push_back(*target);
    failure.Update(target.status());
  }
  if (found.empty()) return failure;
  absl::MutexLock lock(&mutex_);
  for (const std::shared_ptr<const Target>& target : found) {
    std::shared_ptr<const Target>& current = shards_[target->shard].current;
    if (current == nullptr || (current->cut_off && !target->cut_off))
      current = target;
  }
  shard_count_ = known_count_;
  return absl::OkStatus();
}

absl::StatusOr<uint32_t> Cluster::ShardCount() {
  if (shard_count_ > 0) return shard_count_.load();
  for (Retry retry(this);;) {
    const absl::Status status = Discover(retry);
    if (status.ok()) return shard_count_.load();
    if (!retry.Again(status)) return status;
  }
}

uint32_t Cluster::FirstShard() const {
  absl::MutexLock lock(&mutex_);
  return (*std::find_if(last_heard_.begin(), last_heard_.end(),
                        [](const auto& target) { return target != nullptr; }))
      ->shard;
}

absl::StatusOr<std::shared_ptr<const Target>> Cluster::Pick(
    uint32_t shard, const Retry& retry) {
  std::vector<size_t> candidates;
  {
    absl::MutexLock lock(&mutex_);
    const ShardState& state = shards_[shard];
    if (state.current != nullptr) return state.current;
    for (size_t i = 0; i < last_heard_.size(); ++i) {
      const size_t server = (state.next_server + i) % last_heard_.size();
      if (last_heard_[server] == nullptr || last_heard_[server]->shard == shard)
        candidates.push_back(server);
    }
  }
  absl::StatusOr<std::shared_ptr<const Target>> best =
      absl::FailedPreconditionError(absl::StrCat(
          "none of the addresses holds shard ", shard, "/", shard_count_.load(),
          "; give every server of the cluster"));
  for (const size_t server : candidates) {
    const auto target = Probe(server, retry);
    if (target.ok() ? (*target)->shard == shard : !best.ok()) best = target;
    if (best.ok() && !(*best)->cut_off) break;
  }
  absl::MutexLock lock(&mutex_);
  if (best.ok()) shards_[shard].current = *best;
  return best;
}

void Cluster::Suspect(const Target& target) {
  absl::MutexLock lock(&mutex_);
  ShardState& state = shards_[target.shard];
  if (state.current.get() != &target) return;
  state.next_server = target.server + 1;
  state.current = nullptr;
}

absl::Status Cluster::Try(
    uint32_t shard,
    const std::function<absl::Status(const Target&, absl::Duration)>& attempt) {
  for (Retry retry(this);;) {
    const auto target = Pick(shard, retry);
    absl::Status status =
        target.ok() ? attempt(**target, retry.Allowance((*target)->replicated))
                    : target.status();
    if (target.ok() && Transient(status)) Suspect(**target);
    if (status.ok() || !retry.Again(status)) return status;
  }
}

void Cluster::Observe(uint32_t shard, uint64_t revision) {
  absl::MutexLock lock(&mutex_);
  uint64_t& seen = shards_[shard].seen;
  seen = std::max(seen, revision);
}

uint64_t Cluster::Seen(uint32_t shard) const {
  absl::MutexLock lock(&mutex_);
  const auto found = shards_.find(shard);
  return found == shards_.end() ? 0 : found->second.seen;
}

uint64_t Cluster::MinRevision(const Target& target) const {
  // A lone server is never behind itself, and a memory-only one restarts at 0.
  return std::max(target.replicated ? Seen(target.shard) : 0,
                  target.shard < options_.min_revisions.size()
                      ? options_.min_revisions[target.shard]
                      : 0);
}

v1::WriteId Cluster::BorrowWriteId() {
  absl::MutexLock lock(&mutex_);
  if (spare_ids_.empty())
    spare_ids_.emplace_back().set_writer(absl::Uniform<uint64_t>(random_) | 1);
  v1::WriteId id = std::move(spare_ids_.back());
  spare_ids_.pop_back();
  return id;
}

void Cluster::ReturnWriteId(v1::WriteId id) {
  absl::MutexLock lock(&mutex_);
  spare_ids_.push_back(std::move(id));
}

}  // namespace vane
