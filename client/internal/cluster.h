#ifndef VANE_CLIENT_INTERNAL_CLUSTER_H_
#define VANE_CLIENT_INTERNAL_CLUSTER_H_

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/random/random.h"
#include "absl/synchronization/mutex.h"
#include "client/internal/dialer.h"
#include "client/internal/fan_out.h"
#include "client/internal/joiner.h"
#include "client/internal/transaction_sender.h"

namespace vane {

// The values of StatsResponse.api_level that calls need.
enum class ApiLevel : uint32_t {
  kRelease1 = 0,
  kNamedGraphs = 2,
  kTransactions = 3
};

// A server that has said which shard it holds.
struct Target {
  std::shared_ptr<Connection> connection;
  size_t server = 0;  // Its position among the addresses.
  uint32_t shard = 0;
  std::string journal_id;
  bool replicated = false;
  bool cut_off = false;
  // It had at least this revision, some time after `asked`.
  uint64_t revision = 0;
  absl::Time asked;
  ApiLevel api_level = ApiLevel::kRelease1;
  std::string store_id;
};

// The latest revision that a stream has had from a shard.
class HighWater {
 public:
  void Note(const Target& target, uint64_t revision);
  // Whether `target` is another store, or has gone back to before it.
  bool LostBy(const Target& target) const;

 private:
  std::string journal_id_;
  std::string store_id_;
  uint64_t revision_ = 0;
  absl::Time noted_;
};

// Learns which server holds which shard, and which of them work. Thread-safe.
class Cluster {
 public:
  // Paces the tries of one operation.
  class Retry {
   public:
    explicit Retry(const Cluster* cluster) : cluster_(cluster->root()) {
      Restart();
    }
    void Restart();
    // Time for the next try: less than all, if there is a replica to turn to.
    absl::Duration Allowance(bool replicated) const;
    // Pauses and returns true if `error` may pass and there is time left.
    bool Again(const absl::Status& error);

   private:
    const Cluster& cluster_;
    absl::Time start_;
    absl::Duration pause_;
  };

  Cluster(ClientOptions options, Dialer dialer);
  // A fork, which leaves all that concerns servers to the cluster it is from.
  Cluster(const std::shared_ptr<Cluster>& origin, ForkOptions options);

  const ClientOptions& options() const { return options_; }
  const Dialer& dialer() const { return dialer_; }
  // A fork's calls are not joined with others.
  bool is_fork() const { return root_ != nullptr; }
  const std::optional<WriteKey>& write_key() const { return write_key_; }

  absl::StatusOr<uint32_t> ShardCount();
  // The shard of the first address that answered. After ShardCount().
  uint32_t FirstShard() const { return root().first_shard_; }
  // Whether there are several addresses, given or found behind a name.
  bool has_several_servers() const { return root().several_; }
  // ShardCount(), once every shard has a server of this level.
  absl::StatusOr<uint32_t> FindAllShards(ApiLevel level);
  // A server of `shard`, of at least this level. Blocks while it asks around,
  // once.
  absl::StatusOr<std::shared_ptr<const Target>> Pick(uint32_t shard,
                                                     ApiLevel level,
                                                     const Retry& retry);
  // Has the next Pick() ask again, starting with another replica.
  void Suspect(const Target& target);
  // Runs `attempt`, which gets a time limit, until it succeeds or cannot.
  absl::Status Try(uint32_t shard, ApiLevel level,
                   const std::function<absl::Status(const Target&,
                                                    absl::Duration)>& attempt);

  // Runs `call(shard)` for every shard at once, as FanOut::Run() does.
  absl::Status ForEachShard(absl::FunctionRef<absl::Status(uint32_t)> call);
  FanOut& fan_out() { return root().fan_out_; }

  // As in Client.
  absl::StatusOr<std::vector<uint64_t>> CatchUp();
  void Observe(uint32_t shard, uint64_t revision);
  uint64_t Seen(uint32_t shard) const;
  // A revision that the shard's present store has reached. Seen() may be of a
  // memory-only server that has restarted since.
  uint64_t Reached(uint32_t shard) const;
  // What a read must wait for.
  uint64_t MinRevision(const Target& target) const;

  // An id under which one write at a time is sent. They are reused, because
  // replicas remember only so many.
  v1::WriteId BorrowWriteId();
  void ReturnWriteId(v1::WriteId id);

  // Carries the shard's single writes, or its single reads.
  Joiner& joiner(uint32_t shard, bool writes);
  TransactionSender& transactions() { return transactions_; }

  static bool Transient(const absl::Status& error);

 private:
  struct ShardState {
    void Use(const std::shared_ptr<const Target>& target) {
      current = target;
      reached = target->revision;
    }

    std::shared_ptr<const Target> current;
    size_t next_server = 0;
    uint64_t seen = 0;
    uint64_t reached = 0;
    std::unique_ptr<Joiner> reads;
    std::unique_ptr<Joiner> writes;
  };

  struct Endpoint {
    std::string address;
    std::string name;  // Set if the address was found behind this given one.
    std::shared_ptr<const Target> last_heard;
  };

  Cluster& root() { return is_fork() ? *root_ : *this; }
  const Cluster& root() const { return is_fork() ? *root_ : *this; }
  // Looks up the given names again, and keeps an endpoint for each server
  // behind one that has several. Returns whether there are any such.
  bool LookUpNames();
  std::vector<Endpoint> Endpoints() const;
  absl::StatusOr<std::shared_ptr<const Target>> Probe(size_t server,
                                                      const Endpoint& endpoint,
                                                      const Retry& retry);
  // Probes these at once, from position `first` on.
  std::vector<absl::StatusOr<std::shared_ptr<const Target>>> ProbeAll(
      const std::vector<Endpoint>& endpoints, size_t first, const Retry& retry);
  absl::Status Discover(const Retry& retry);

  const std::shared_ptr<Cluster> root_;  // Null unless this is a fork.
  const std::optional<WriteKey> write_key_;
  const ClientOptions options_;
  const Dialer dialer_;
  std::atomic<uint32_t> shard_count_ = 0;
  std::atomic<uint32_t> first_shard_ = 0;
  std::atomic<bool> several_;
  std::atomic<bool> ever_answered_ = false;
  FanOut fan_out_;
  TransactionSender transactions_{this};

  mutable absl::Mutex mutex_;
  std::vector<Endpoint> endpoints_;  // The given ones come first.
  uint32_t known_count_ = 0;  // Theirs; shard_count_ once all have been asked.
  absl::flat_hash_map<uint32_t, ShardState> shards_;
  std::vector<v1::WriteId> spare_ids_;
  absl::BitGen random_;
};

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_CLUSTER_H_
