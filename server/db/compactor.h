#ifndef VANE_SERVER_DB_COMPACTOR_H_
#define VANE_SERVER_DB_COMPACTOR_H_

#include <memory>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/db/scheduler.h"
#include "server/db/state.h"
#include "server/journal/channel.h"

namespace vane {

// Returns spare memory to the system. A graph whose tables have many unused
// rows is replaced by a copy, which is made in steps, if there is room for one.
// What else can be returned goes once the graph's writes have paused, or at
// once at the memory limit. Dropped graphs are freed on a helper thread.
class Compactor final : public Task {
 public:
  explicit Compactor(State* state);

  absl::Time Step(const Budget& budget) override;

 private:
  // What was seen of a graph that needs compaction.
  struct Seen {
    uint64_t edges = 0;
    uint64_t deletes_when_tidied = 0;
    absl::Time tidied = absl::InfinitePast();
    Booking copy;
  };

  // Has the history, and the heap, give back what the graphs may need.
  void Review(absl::Time now);
  // Both return whether they have finished.
  bool Compact(StoredGraph& graph, const Budget& budget);
  bool ContinueCopy(StoredGraph& graph, const Budget& budget);

  State& state_;
  absl::flat_hash_map<GraphId, Seen> seen_;
  bool freed_ = false;  // Whether the heap has anything new to return.
  // The most that was booked beside the graphs since it last returned any.
  uint64_t most_booked_ = 0;
  absl::Time next_review_ = absl::InfinitePast();
  Channel<std::vector<std::shared_ptr<LiveGraph>>> garbage_{SIZE_MAX};
  const std::unique_ptr<Worker> worker_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_COMPACTOR_H_
