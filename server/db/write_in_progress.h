#ifndef VANE_SERVER_DB_WRITE_IN_PROGRESS_H_
#define VANE_SERVER_DB_WRITE_IN_PROGRESS_H_

#include <cstddef>
#include <cstdint>
#include <memory>

#include "core/edges/sweep.h"
#include "server/db/scheduler.h"
#include "server/db/state.h"
#include "server/db/sweeper.h"
#include "server/db/write_queue.h"

namespace vane {

// Applies one committed entry, in as many steps as it takes. Between steps its
// graph holds half a write, and the state's revision is the one before it.
class WriteInProgress {
 public:
  // `entry` must outlive this.
  WriteInProgress(State* state, const Sweeper* sweeper, const Entry* entry,
                  uint64_t revision);

  // Returns whether the entry is wholly applied.
  bool Step(const Budget& budget);

  // After the last step. Its outcomes are valid while this lives.
  const absl::StatusOr<Applied>& answer() const { return answer_; }
  // What is left for the Sweeper to do to graph(), if anything.
  std::unique_ptr<Sweep> TakeSweep() { return std::move(sweep_); }
  StoredGraph* graph() const { return graph_; }
  // What replaying it would cost, as by Weight().
  size_t weight() const { return Weight(entry_) + edges_removed_; }

  // Whether `graph` still gives the answers of the last whole revision about
  // `subject`: one vertex, the ends of some pairs, or, if empty, anything.
  bool LeavesAlone(const StoredGraph& graph, const Vertices& subject);

 private:
  bool Apply(const UpdateCommand& command, const Budget& budget);
  bool Apply(const DeleteVertexCommand& command, const Budget& budget);
  bool Apply(const CreateGraphCommand& command, const Budget& budget);
  bool Apply(const DropGraphCommand& command, const Budget& budget);
  bool Apply(const ExpireCommand& command, const Budget& budget);
  bool Fail(absl::Status error);

  State& state_;
  const Sweeper& sweeper_;
  const Entry& entry_;
  const uint64_t revision_;
  const Writers::Verdict verdict_;
  StoredGraph* const graph_;  // Null if it has been dropped.

  Effects effects_;
  std::unique_ptr<Sweep> sweep_;
  size_t edges_removed_ = 0;
  size_t reads_let_through_ = 0;
  absl::StatusOr<Applied> answer_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_WRITE_IN_PROGRESS_H_
