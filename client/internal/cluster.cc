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

// A channel that has lost its connection makes another by itself, perhaps to an
// older program. So a level holds only while the connection does, and no call,
// however basic, may make the next one unnoticed.
bool KnownToHave(const Target& target, ApiLevel level) {
  return target.api_level >= level &&
         target.connection->channel->GetState(false) == GRPC_CHANNEL_READY;
}

// A release 1 replica gives no store id.
bool SameStore(const Target& target, const std::string& journal_id,
               const std::string& store_id) {
  return target.journal_id == journal_id &&
         (target.store_id == store_id || target.store_id.empty() ||
          store_id.empty());
}

absl::Status NoAddressFor(uint32_t shard, uint32_t count) {
  return absl::FailedPreconditionError(
      absl::StrCat("none of the addresses holds shard ", shard, "/", count,
                   "; give every server of the cluster"));
}

absl::Status TooOld(const Target& target) {
  return absl::FailedPreconditionError(absl::StrCat(
      target.connection->address,
      target.api_level == ApiLevel::kRelease1
          ? " has API level 0, with no named graphs and only the basic calls"
          : " has API level 2, which lacks this call or one of its options",
      "; upgrade the server"));
}

ClientOptions WithMinRevisions(ClientOptions options,
                               std::vector<uint64_t> revisions) {
  options.min_revisions = std::move(revisions);
  return options;
}

// Of replicas that are all cut off, the newest is best.
bool Better(const Target& target, const Target& than) {
  return than.cut_off && (!target.cut_off || target.revision > than.revision);
}

}  // namespace

void HighWater::Note(const Target& target, uint64_t revision) {
  journal_id_ = target.journal_id;
  store_id_ = target.store_id;
  revision_ = revision;
  noted_ = SteadyNow();
}

bool HighWater::LostBy(const Target& target) const {
  // A replica may merely be behind.
  const bool went_back = !target.replicated && target.asked > noted_ &&
                         target.revision < revision_;
  return !journal_id_.empty() &&
         (!SameStore(target, journal_id_, store_id_) || went_back);
}

void Cluster::Retry::Restart() {
  start_ = SteadyNow();
  pause_ = kFirstPause;
}

absl::Duration Cluster::Retry::Allowance(bool replicated) const {
  const absl::Duration left = start_ + cluster_.options_.timeout - SteadyNow();
  return replicated && cluster_.several_ ? std::min(left, kReplicaPatience)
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
      several_(options_.servers.size() > 1) {
  for (const std::string& address : options_.servers)
    endpoints_.push_back({address});
}

Cluster::Cluster(const std::shared_ptr<Cluster>& origin, ForkOptions options)
    : root_(origin->is_fork() ? origin->root_ : origin),
      write_key_(std::move(options.write_key)),
      options_(
          WithMinRevisions(origin->options_, std::move(options.min_revisions))),
      dialer_(origin->dialer_) {}

bool Cluster::LookUpNames() {
  std::vector<Endpoint> found;
  for (const std::string& name : options_.servers) {
    for (std::string& address : AddressesBehind(name))
      found.push_back({std::move(address), name});
  }
  if (found.empty()) return false;
  several_ = true;
  // What was heard is forgotten, since an address may pass to another server.
  absl::MutexLock lock(&mutex_);
  endpoints_.resize(options_.servers.size());
  endpoints_.insert(endpoints_.end(), found.begin(), found.end());
  return true;
}

std::vector<Cluster::Endpoint> Cluster::Endpoints() const {
  absl::MutexLock lock(&mutex_);
  return endpoints_;
}

absl::StatusOr<std::shared_ptr<const Target>> Cluster::Probe(
    size_t server, const Endpoint& endpoint, const Retry& retry) {
  const std::shared_ptr<Connection> connection =
      dialer_.Dial(endpoint.address, endpoint.name);
  grpc::ClientContext context;
  dialer_.Prepare(&context,
                  several_ ? std::min(retry.Allowance(false), kProbePatience)
                           : retry.Allowance(false));
  v1::StatsRequest request;
  request.set_server_only(true);
  v1::StatsResponse stats;
  const absl::Time asked = SteadyNow();
  const absl::Status status =
      connection->Explain(connection->stub<v1::GraphStore::Stub>().Stats(
          &context, request, &stats));
  if (status.ok() || ReasonOf(status) != v1::ERROR_REASON_UNSPECIFIED)
    ever_answered_ = true;
  VANE_RETURN_IF_ERROR(status);
  auto target = std::make_shared<const Target>(Target{
      connection, server, stats.shard_index(), stats.journal_id(),
      stats.journal() == "jetstream", stats.cut_off(), stats.revision(), asked,
      static_cast<ApiLevel>(stats.api_level()), stats.store_id()});

  absl::MutexLock lock(&mutex_);
  if (stats.shard_index() >= stats.shard_count() ||
      stats.shard_count() > kMaxShards)
    return absl::FailedPreconditionError(connection->address +
                                         " names no valid shard");
  for (const Endpoint& known : endpoints_) {
    const Target* other = known.last_heard.get();
    if (other == nullptr) continue;
    const std::string both =
        absl::StrCat(other->connection->address, " and ", connection->address);
    if (stats.shard_count() != known_count_)
      return absl::FailedPreconditionError(both +
                                           " disagree on the number of shards");
    if (other->connection->address != connection->address &&
        other->shard == target->shard &&
        !SameStore(*other, target->journal_id, target->store_id))
      return absl::FailedPreconditionError(
          both + " are separate stores, neither replicas nor different shards");
  }
  known_count_ = stats.shard_count();
  if (server < endpoints_.size() &&
      endpoints_[server].address == endpoint.address)
    endpoints_[server].last_heard = target;
  return target;
}

std::vector<absl::StatusOr<std::shared_ptr<const Target>>> Cluster::ProbeAll(
    const std::vector<Endpoint>& endpoints, size_t first, const Retry& retry) {
  first = std::min(first, endpoints.size());
  std::vector<absl::StatusOr<std::shared_ptr<const Target>>> targets(
      endpoints.size() - first);
  fan_out_
      .Run(targets.size(),
           [&](uint32_t i) {
             targets[i] = Probe(first + i, endpoints[first + i], retry);
             return absl::OkStatus();
           })
      .IgnoreError();
  return targets;
}

absl::Status Cluster::Discover(const Retry& retry) {
  absl::Status failure;
  std::vector<std::shared_ptr<const Target>> found;
  const auto probe = [&](const std::vector<Endpoint>& endpoints, size_t first) {
    for (const auto& target : ProbeAll(endpoints, first, retry)) {
      if (!target.ok() && !Transient(target.status())) return target.status();
      if (target.ok()) found.push_back(*target);
      failure.Update(target.status());
    }
    return absl::OkStatus();
  };
  std::vector<Endpoint> given = Endpoints();
  given.resize(options_.servers.size());
  VANE_RETURN_IF_ERROR(probe(given, 0));
  LookUpNames();
  VANE_RETURN_IF_ERROR(probe(Endpoints(), given.size()));
  if (found.empty()) return failure;
  absl::MutexLock lock(&mutex_);
  for (const std::shared_ptr<const Target>& target : found) {
    ShardState& state = shards_[target->shard];
    if (state.current == nullptr || Better(*target, *state.current))
      state.Use(target);
  }
  first_shard_ = found.front()->shard;
  shard_count_ = known_count_;
  return absl::OkStatus();
}

absl::StatusOr<uint32_t> Cluster::ShardCount() {
  if (is_fork()) return root_->ShardCount();
  if (shard_count_ > 0) return shard_count_.load();
  for (Retry retry(this);;) {
    const absl::Status status = Discover(retry);
    if (status.ok()) return shard_count_.load();
    if (!retry.Again(status)) return status;
  }
}

absl::Status Cluster::ForEachShard(
    absl::FunctionRef<absl::Status(uint32_t)> call) {
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, ShardCount());
  return fan_out().Run(shards, call);
}

absl::StatusOr<uint32_t> Cluster::FindAllShards(ApiLevel level) {
  VANE_RETURN_IF_ERROR(ForEachShard([&](uint32_t shard) {
    return Try(shard, level,
               [](const Target&, absl::Duration) { return absl::OkStatus(); });
  }));
  return ShardCount();
}

absl::StatusOr<std::shared_ptr<const Target>> Cluster::Pick(
    uint32_t shard, ApiLevel level, const Retry& retry) {
  if (is_fork()) return root_->Pick(shard, level, retry);
  std::vector<std::pair<size_t, Endpoint>> candidates;
  {
    absl::MutexLock lock(&mutex_);
    const ShardState& state = shards_[shard];
    if (state.current != nullptr && KnownToHave(*state.current, level))
      return state.current;
    for (size_t i = 0; i < endpoints_.size(); ++i) {
      const size_t server = (state.next_server + i) % endpoints_.size();
      const Target* heard = endpoints_[server].last_heard.get();
      if (heard == nullptr || heard->shard == shard)
        candidates.emplace_back(server, endpoints_[server]);
    }
  }
  absl::StatusOr<std::shared_ptr<const Target>> best =
      NoAddressFor(shard, shard_count_);
  bool answered = false;
  for (const auto& [server, endpoint] : candidates) {
    auto target = Probe(server, endpoint, retry);
    if (target.ok() && (*target)->shard != shard) continue;
    answered |= target.ok() || !Transient(target.status());
    if (target.ok() && (*target)->api_level < level) target = TooOld(**target);
    if (!best.ok() || (target.ok() && Better(**target, **best))) best = target;
    if (best.ok() && !(*best)->cut_off) break;
  }
  // The shard's servers may have moved, or not be listed yet.
  if ((!best.ok() || (*best)->cut_off) && LookUpNames() && !answered)
    return absl::UnavailableError(best.status().message());
  absl::MutexLock lock(&mutex_);
  if (best.ok()) shards_[shard].Use(*best);
  return best;
}

void Cluster::Suspect(const Target& target) {
  if (is_fork()) return root_->Suspect(target);
  absl::MutexLock lock(&mutex_);
  ShardState& state = shards_[target.shard];
  if (state.current.get() != &target) return;
  state.next_server = target.server + 1;
  state.current = nullptr;
}

absl::Status Cluster::Try(
    uint32_t shard, ApiLevel level,
    const std::function<absl::Status(const Target&, absl::Duration)>& attempt) {
  for (Retry retry(this);;) {
    const auto target = Pick(shard, level, retry);
    absl::Status status =
        target.ok() ? attempt(**target, retry.Allowance((*target)->replicated))
                    : target.status();
    if (target.ok() && Transient(status)) Suspect(**target);
    if (status.ok() || !retry.Again(status)) return status;
  }
}

absl::StatusOr<std::vector<uint64_t>> Cluster::CatchUp() {
  if (is_fork()) return root_->CatchUp();
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, ShardCount());
  for (Retry retry(this);;) {
    std::vector<std::optional<uint64_t>> newest(shards);
    absl::Status failure;
    for (const auto& target : ProbeAll(Endpoints(), 0, retry)) {
      if (!target.ok() && !Transient(target.status())) return target.status();
      failure.Update(target.status());
      if (!target.ok() || (*target)->shard >= shards) continue;
      std::optional<uint64_t>& revision = newest[(*target)->shard];
      revision = std::max(revision.value_or(0), (*target)->revision);
      Observe((*target)->shard, *revision);
    }
    std::vector<uint64_t> revisions;
    for (const std::optional<uint64_t>& revision : newest) {
      if (!revision) break;
      revisions.push_back(*revision);
    }
    if (revisions.size() == shards) return revisions;
    if (failure.ok()) failure = NoAddressFor(revisions.size(), shards);
    LookUpNames();
    if (!retry.Again(failure)) return failure;
  }
}

void Cluster::Observe(uint32_t shard, uint64_t revision) {
  if (is_fork()) root_->Observe(shard, revision);
  absl::MutexLock lock(&mutex_);
  ShardState& state = shards_[shard];
  state.seen = std::max(state.seen, revision);
  state.reached = std::max(state.reached, revision);
}

uint64_t Cluster::Reached(uint32_t shard) const {
  if (is_fork()) return root_->Reached(shard);
  absl::MutexLock lock(&mutex_);
  const auto found = shards_.find(shard);
  return found == shards_.end() ? 0 : found->second.reached;
}

uint64_t Cluster::Seen(uint32_t shard) const {
  absl::MutexLock lock(&mutex_);
  const auto found = shards_.find(shard);
  if (found != shards_.end()) return found->second.seen;
  return is_fork() ? root_->Reached(shard) : 0;
}

uint64_t Cluster::MinRevision(const Target& target) const {
  // A lone server is never behind itself, and a memory-only one restarts at 0.
  return std::max(target.replicated ? root().Seen(target.shard) : 0,
                  target.shard < options_.min_revisions.size()
                      ? options_.min_revisions[target.shard]
                      : 0);
}

Joiner& Cluster::joiner(uint32_t shard, bool writes) {
  absl::MutexLock lock(&mutex_);
  ShardState& state = shards_[shard];
  std::unique_ptr<Joiner>& joiner = writes ? state.writes : state.reads;
  if (joiner == nullptr) joiner = std::make_unique<Joiner>(this, shard, writes);
  return *joiner;
}

v1::WriteId Cluster::BorrowWriteId() {
  if (is_fork()) return root_->BorrowWriteId();
  absl::MutexLock lock(&mutex_);
  if (spare_ids_.empty())
    spare_ids_.emplace_back().set_writer(absl::Uniform<uint64_t>(random_) | 1);
  v1::WriteId id = std::move(spare_ids_.back());
  spare_ids_.pop_back();
  return id;
}

void Cluster::ReturnWriteId(v1::WriteId id) {
  if (is_fork()) return root_->ReturnWriteId(std::move(id));
  absl::MutexLock lock(&mutex_);
  spare_ids_.push_back(std::move(id));
}

}  // namespace vane
