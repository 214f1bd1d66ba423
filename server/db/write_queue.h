#ifndef VANE_SERVER_DB_WRITE_QUEUE_H_
#define VANE_SERVER_DB_WRITE_QUEUE_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <set>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "server/db/state.h"

namespace vane {

// The answer to a write.
struct Applied {
  uint64_t revision = 0;
  // For each pair of an update. Valid during the callback.
  absl::Span<const Outcome> outcomes;
  bool has_values = false;     // Whether the graph keeps times or weights.
  uint64_t deleted_edges = 0;  // By a vertex's deletion.
  bool created = false;        // Whether a graph was.
};
using WriteDone = std::function<void(const absl::StatusOr<Applied>&)>;

// When the applier began a write, and the time that its steps took.
struct WriteTiming {
  absl::Time begun = absl::InfiniteFuture();
  absl::Duration work;
};

// Who sent a write.
struct Origin {
  WriteId id;
  // Writes with the same number, unless it is 0, are one client's stream: when
  // one is refused, so are those behind it.
  uint64_t stream = 0;
};

// Writes, from their arrival until their answer. A write is checked against its
// graph and the limits, and then enters the journal. Once there, it can no
// longer be refused for want of room.
//
// Near a limit, whether a write fits depends on those before it. It then waits
// until they are applied, and is judged against the graph itself.
class WriteQueue {
 public:
  explicit WriteQueue(State* state) : state_(*state) {}

  // Calls `done` exactly once, perhaps at once. `done` may not submit a write.
  void Submit(absl::string_view graph, Command command, Origin origin,
              WriteDone done);
  // Whether streams should hold their writes back.
  bool congested() const {
    return !waiting_.empty() || weight_ >= state_.options.limits.pending_pause;
  }

  // Whether a further write would be refused.
  bool full() const { return weight_ >= state_.options.limits.pending_limit; }

  // Whether a write has entered the journal since the last call.
  bool TakeAppended() { return std::exchange(appended_, false); }

  // The oldest write in the journal, and its answer.
  const Entry& oldest() const { return journaled_.front().entry; }
  void AnswerOldest(const absl::StatusOr<Applied>& answer, WriteTiming timing);
  // Fails every write, in the journal or not. Returns whether there was any.
  bool FailAll(const absl::Status& error);

 private:
  struct Write {
    std::string graph;
    Entry entry;
    uint64_t stream;
    WriteDone done;
    size_t inserts = 0;
    bool caught_up = false;  // With other servers' writes, since it arrived.
  };

  // Moves waiting writes into the journal, in order, while they can go.
  void Advance();
  // False if the write must wait until the journal's writes are applied.
  absl::StatusOr<bool> Admit(Write& write);
  absl::StatusOr<bool> AdmitUpdate(const StoredGraph& graph, Write& write);
  absl::Status CheckRoom(const LiveGraph& graph, const Edges& updates);
  absl::Status CheckMemory();
  void Append(Write write);
  void Answer(const Write& write, const absl::StatusOr<Applied>& answer);

  State& state_;
  std::deque<Write> waiting_;
  std::deque<Write> journaled_;
  size_t weight_ = 0;           // Of both.
  std::set<GraphId> dropping_;  // The graphs whose drop is in the journal.
  bool appended_ = false;
  size_t journaled_inserts_ = 0;
  size_t journaled_weight_ = 0;  // Of the writes with an insert.
};

}  // namespace vane

#endif  // VANE_SERVER_DB_WRITE_QUEUE_H_
