#ifndef VANE_SERVER_DB_WRITE_LANES_H_
#define VANE_SERVER_DB_WRITE_LANES_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <list>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "absl/types/span.h"
#include "server/db/caller.h"
#include "server/db/graph_lock.h"
#include "server/db/graph_set.h"
#include "server/db/memory_ledger.h"
#include "server/journal/entry.h"

namespace vane {

// The answer to a write.
struct Applied {
  uint64_t revision = 0;
  // For each pair of an update. Valid during the callback.
  absl::Span<const Outcome> outcomes;
  bool has_values = false;       // Whether the graph keeps times or weights.
  uint64_t deleted_edges = 0;    // By a vertex's deletion.
  bool created = false;          // Whether a graph was.
  uint64_t remaining_edges = 0;  // After one step of a vertex's deletion.
  // For each transaction. Valid during the callback.
  absl::Span<const TransactionResult> results;
};
using WriteDone = std::function<void(const absl::StatusOr<Applied>&)>;

// Who sent a write, and how.
struct Origin {
  WriteId id;
  // Writes with the same number, unless it is 0, are one client's stream: when
  // one is refused, so are those behind it.
  uint64_t stream = 0;
  Caller caller;
  // That a vertex's deletion may take only a batch of its edges.
  bool one_step = false;
  // That the names of vertices to delete stand for numbers, in a graph of
  // numbers.
  bool ids_as_text = false;
};

// A write, from its arrival until its answer.
struct PendingWrite {
  GraphSet graphs;
  Entry entry;
  Origin origin;
  WriteDone done;
  size_t weight = 0;      // As by Weight(), on arrival.
  absl::Duration cost;    // The time that it should take to apply.
  absl::Duration finish;  // Its place among the lanes.
  std::optional<GraphLock::Claim> claim;
  Booking booking;

  size_t inserts = 0;
  double weight_bound = 0;      // As by WeightBound().
  bool caught_up = false;       // With other servers' writes, since it arrived.
  DeleteVertexCommand stepped;  // The deletion of which it is one step.

  // Once it is in the journal.
  Booking growth;
  absl::Time appended;
  bool awaited = false;  // Whether the applier ran out of work before it.
};
// Writes move between lists by splicing, so they keep their addresses.
using PendingWrites = std::list<PendingWrite>;

// The writes that wait to enter the journal. Each stream has a lane, and so do
// each graph's single calls. A lane keeps its order, and the lanes get equal
// shares of the applier's time, so a small write passes other lanes' large
// ones.
//
// This is self-clocked fair queueing (Golestani, 1994). A write's `finish` is
// its cost added to the clock, or to the finish of the write before it in its
// lane, and the lowest goes first. The clock stands at the middle of the write
// that left last, not at its end, so that a small write also passes those that
// tie with that one.
class WriteLanes {
 public:
  using Key = std::pair<uint64_t, std::string>;
  static Key KeyOf(const GraphSet& graphs, uint64_t stream) {
    return {stream, stream == 0 ? graphs.first() : ""};
  }

  size_t lanes() const { return lanes_.size(); }
  // The weight of a lane's writes.
  size_t WeightOf(const Key& lane) const;
  // Takes the one write of `write`.
  void Add(PendingWrites write);
  // The write whose turn it is, of those whose claim is granted, or null.
  PendingWrite* Next();
  // Removes the first write of its lane, or with `whole_lane` all of them.
  PendingWrites Take(const PendingWrite& first, bool whole_lane);
  PendingWrites TakeAll();

 private:
  struct Lane {
    PendingWrites writes;
    size_t weight = 0;
  };

  // Gives a write that has become the first of its lane its `finish`.
  void Enter(PendingWrite& first, absl::Duration start);

  std::map<Key, Lane> lanes_;
  // The first write of each lane, by its `finish`.
  std::multimap<absl::Duration, PendingWrite*> firsts_;
  absl::Duration clock_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_WRITE_LANES_H_
