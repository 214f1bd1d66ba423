#ifndef VANE_SERVER_DB_WRITE_IN_PROGRESS_H_
#define VANE_SERVER_DB_WRITE_IN_PROGRESS_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/edges/sweep.h"
#include "server/db/scheduler.h"
#include "server/db/state.h"
#include "server/db/sweeper.h"
#include "server/db/transactor.h"
#include "server/db/write_queue.h"

namespace vane {

// Applies one committed entry, in as many steps as it takes. Between steps its
// graph holds half a write, and the state's revision is the one before it.
class WriteInProgress {
 public:
  // `entry` must outlive this.
  WriteInProgress(State* state, Sweeper* sweeper, const Entry* entry,
                  uint64_t revision);

  // Returns whether the entry is wholly applied.
  bool Step(const Budget& budget);

  // After the last step. Its outcomes are valid while this lives.
  const absl::StatusOr<Applied>& answer() const { return answer_; }
  // What is left for the Sweeper to do to graph(), if anything.
  std::unique_ptr<Sweep> TakeSweep() { return std::move(sweep_); }
  StoredGraph* graph() const { return graph_; }
  // One of its graphs that awaits ranking and is not the Sweeper's, or null.
  StoredGraph* NextToRank() const;
  // The graphs that it reads or changes.
  const GraphSet& graphs() const { return graphs_; }
  // What replaying it would cost, as by Weight().
  size_t weight() const { return Weight(entry_) + extra_weight_; }

  // Whether `graph` still gives the answers of the last whole revision about
  // `subject`: one vertex, the ends of some pairs, or, if empty, anything.
  bool LeavesAlone(const StoredGraph& graph, const Vertices& subject);

 private:
  bool Apply(const UpdateCommand& command, const Budget& budget);
  bool Apply(const DeleteVertexCommand& command, const Budget& budget);
  bool Apply(const CreateGraphCommand& command, const Budget& budget);
  bool Apply(const DropGraphCommand& command, const Budget& budget);
  bool Apply(const ExpireCommand& command, const Budget& budget);
  bool Apply(const TransactCommand& command, const Budget& budget);
  bool Apply(const AlterGraphCommand& command, const Budget& budget);
  bool Apply(const SwapGraphsCommand& command, const Budget& budget);
  // Makes ranks exact again, unless that takes long for a write of this size.
  // Returns false if it should go on in the next step.
  bool Rank(const Budget& budget);
  // Answers a retry of a request that has been applied.
  void Repeat();
  // Sets `sweep_`, if any edge of `graph` has expired at `now`.
  void BeginExpiry(StoredGraph& graph, Micros now);
  // Runs `sweep_`, if there is one. Returns whether it is over.
  bool FinishSweep(StoredGraph& graph, const Budget& budget);
  bool Fail(absl::Status error);

  State& state_;
  Sweeper& sweeper_;
  const Entry& entry_;
  const uint64_t revision_;
  StoredGraph* const graph_;  // Null if it has been dropped.
  const GraphSet graphs_;
  const bool exact_;  // As in Writers.
  const Writers::Verdict verdict_;

  bool begun_ = false;
  bool applied_ = false;  // Only Rank() is left.
  size_t ranking_slices_ = 0;
  Effects effects_;
  size_t vertices_begun_ = 0;  // Of a deletion.
  std::optional<Transactor> transactor_;
  std::vector<TransactionResult> results_;
  std::unique_ptr<Sweep> sweep_;
  size_t extra_weight_ = 0;
  size_t reads_let_through_ = 0;
  absl::StatusOr<Applied> answer_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_WRITE_IN_PROGRESS_H_
