#ifndef VANE_SERVER_DB_TRANSACTOR_H_
#define VANE_SERVER_DB_TRANSACTOR_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/edges/transaction.h"
#include "server/db/graph_set.h"
#include "server/db/state.h"

namespace vane {

// The graphs that these transactions name, up to one more than they may.
GraphSet GraphsOf(const std::vector<Transaction>& transactions);

// A condition or a write, checked against its graph.
struct BoundItem {
  StoredGraph* graph;
  Edges pair;  // With a write's other columns.
};
struct BoundTransaction {
  std::vector<BoundItem> require;
  std::vector<BoundItem> writes;
};
// The checks that depend on no edge. Admission makes them, and so does every
// replica when it applies the transaction, since a graph may have changed
// between.
absl::StatusOr<BoundTransaction> Bind(const State& state,
                                      const Transaction& transaction);

// Decides and applies the transactions of one entry, one at a time.
class Transactor {
 public:
  Transactor(State* state, uint64_t revision, Micros now)
      : state_(*state), revision_(revision), now_(now) {}

  TransactionResult Run(const Transaction& transaction);
  // The edges that searches for paths have looked at.
  uint64_t work() const { return kMaxTransactionWork - work_left_; }

 private:
  absl::StatusOr<bool> Holds(const Condition& condition,
                             const BoundItem& bound);
  absl::StatusOr<bool> HasPath(const BoundItem& ends, uint32_t max_hops);

  State& state_;
  const uint64_t revision_;
  const Micros now_;
  uint64_t work_left_ = kMaxTransactionWork;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_TRANSACTOR_H_
