#ifndef VANE_SERVER_DB_WRITE_IN_PROGRESS_H_
#define VANE_SERVER_DB_WRITE_IN_PROGRESS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "server/db/scheduler.h"
#include "server/db/state.h"
#include "server/db/write_queue.h"

namespace vane {

// Applies one committed entry, in as many steps as it takes. Between steps its
// graph holds half a write, and the state's revision is the one before it.
class WriteInProgress {
 public:
  // `entry` must outlive this.
  WriteInProgress(State* state, HistoryBudget* history, const Entry* entry,
                  uint64_t revision);

  // Returns whether the entry is wholly applied.
  bool Step(const Budget& budget);

  // After the last step. Its outcomes are valid while this lives.
  const absl::StatusOr<Applied>& answer() const { return answer_; }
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
  // Notes the effects of `updates`, which are wholly applied.
  void Record(const Edges& updates, WriteContext context);
  bool Fail(absl::Status error);

  State& state_;
  HistoryBudget& history_;
  const Entry& entry_;
  const uint64_t revision_;
  const Writers::Verdict verdict_;
  StoredGraph* const graph_;  // Null if it has been dropped.

  Effects effects_;
  // For a vertex's deletion: the far ends of each step's edges, ascending.
  std::vector<Vertices> former_neighbors_;
  size_t edges_removed_ = 0;
  size_t reads_let_through_ = 0;
  absl::StatusOr<Applied> answer_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_WRITE_IN_PROGRESS_H_
