#ifndef VANE_CLIENT_INTERNAL_TRANSACTION_SENDER_H_
#define VANE_CLIENT_INTERNAL_TRANSACTION_SENDER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/node_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "client/internal/open_batches.h"
#include "core/edges/transaction.h"
#include "vane/v1/writes.pb.h"

namespace vane {

class Cluster;

// Sends each transaction to the shard that holds its pairs. Those that come
// while that shard is busy with another go together, as one batch. Thread-safe.
class TransactionSender {
 public:
  explicit TransactionSender(Cluster* cluster) : cluster_(*cluster) {}

  absl::StatusOr<TransactionResult> Run(const Transaction& transaction);

 private:
  // Transactions that name the same graphs, so that an unknown or a forbidden
  // graph fails only those that name it.
  struct Batch {
    std::vector<std::string> graphs;
    size_t items = 0;
    v1::BatchTransactRequest request;
    v1::BatchTransactResponse response;
    absl::Status status;
    bool go_alone = false;  // It was refused, and changed nothing.
  };

  // Whether a graph's ids are names, which decides how they are hashed. The
  // answer may be from an earlier graph of that name, unless `fresh`.
  absl::StatusOr<bool> HasTextIds(const std::string& graph, bool fresh);
  absl::StatusOr<uint32_t> FindShard(const Transaction& transaction,
                                     uint32_t shards, bool fresh);
  absl::StatusOr<TransactionResult> RunOn(uint32_t shard,
                                          const Transaction& transaction);
  // Returns nothing if the transaction must be sent alone.
  absl::StatusOr<std::optional<TransactionResult>> RunJoined(
      uint32_t shard, const Transaction& transaction);
  void Send(uint32_t shard, Batch& batch);
  OpenBatches<Batch>& BatchesOf(uint32_t shard);

  Cluster& cluster_;
  absl::Mutex mutex_;
  absl::flat_hash_map<std::string, bool> text_ids_;
  absl::node_hash_map<uint32_t, OpenBatches<Batch>> batches_;
};

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_TRANSACTION_SENDER_H_
