#ifndef VANE_SERVER_DB_SWEEPER_H_
#define VANE_SERVER_DB_SWEEPER_H_

#include <cstdint>
#include <list>
#include <memory>

#include "core/edges/sweep.h"
#include "server/db/scheduler.h"
#include "server/db/snapshotter.h"
#include "server/db/state.h"

namespace vane {

class Waiters;

// Finishes expiries and deletions of vertices. Such a write takes its revision
// at once, and this then removes its edges in steps, while other graphs go on.
//
// Meanwhile the graph takes no write. A read of pairs, or of a vertex that has
// nothing more to lose, gets the final answer; any other waits.
//
// In a graph that keeps ranks it then makes them exact again, and it takes over
// any other write whose search for them is long. Only the reads that name no
// subject wait for that.
class Sweeper final : public Task {
 public:
  Sweeper(State* state, Snapshotter* snapshotter, Waiters* waiters)
      : state_(*state), snapshotter_(*snapshotter), waiters_(*waiters) {}

  // The most edges that a sweep of this graph should list for its history.
  uint64_t MostListed(const StoredGraph& graph) const;
  // Takes over the write at `revision`, with its sweep if it has one, and its
  // claim on the graph's contents. A short one ends within `budget`.
  void Add(StoredGraph& graph, uint64_t revision, std::unique_ptr<Sweep> sweep,
           std::shared_ptr<GraphLock::Claim> contents, const Budget& budget);

  // For a write that cannot end before its sweep has: works until the budget is
  // spent, and returns whether the sweep is over.
  bool Run(StoredGraph& graph, uint64_t revision, Sweep& sweep,
           const Budget& budget);

  absl::Time Step(const Budget& budget) override;
  bool idle() const { return jobs_.empty(); }

 private:
  struct Job {
    std::shared_ptr<StoredGraph> graph;
    uint64_t revision;
    std::unique_ptr<Sweep> sweep;
    std::shared_ptr<GraphLock::Claim> contents;
    // Keeps the graph's later writes out of the journal, where they would hold
    // up those of other graphs.
    std::unique_ptr<GraphLock::Claim> admission;
  };

  // Returns whether the job is over.
  bool Continue(Job& job, const Budget& budget);

  State& state_;
  Snapshotter& snapshotter_;
  Waiters& waiters_;
  std::list<Job> jobs_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_SWEEPER_H_
