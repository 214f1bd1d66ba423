#ifndef VANE_SERVER_DB_APPLIER_H_
#define VANE_SERVER_DB_APPLIER_H_

#include <functional>
#include <optional>

#include "server/db/history.h"
#include "server/db/scheduler.h"
#include "server/db/snapshotter.h"
#include "server/db/state.h"
#include "server/db/write_in_progress.h"
#include "server/db/write_queue.h"

namespace vane {

// Turns the journal's events into the state, and answers writes. Recovery, a
// replica's catching up and ordinary writes all take this one path.
class Applier {
 public:
  Applier(State* state, WriteQueue* writes, Snapshotter* snapshotter,
          Sweeper* sweeper);

  // Applies events until the budget is spent. Returns whether there may be more
  // to do.
  bool Step(const Budget& budget);
  // Null at a whole revision.
  WriteInProgress* in_progress() { return write_ ? &*write_ : nullptr; }
  // Whether the write in progress cannot begin until a read or a sweep of its
  // graph ends.
  bool blocked() const;

  // Refuses new requests. Writes in the journal go on.
  void BeginStopping();
  // Answers the writes still in the journal, whose outcome is unknown.
  void AbandonWrites();

 private:
  void Handle(event::Opened& opened);
  void Handle(event::Committed& committed);
  void Handle(event::Replayed& replayed);
  void Handle(event::Failed& failed);
  void Handle(event::Reset& reset);
  void Handle(event::Restored& restored);
  void Handle(event::Loaded& loaded);
  void Handle(event::SnapshotElsewhere& elsewhere);
  void Handle(event::SnapshotFailed& failed);
  void Handle(event::Broken& broken);

  void BeginWrite(const Entry& entry, uint64_t revision);
  // Returns whether the write is finished.
  bool ContinueWrite(const Budget& budget);
  // Leaves an empty default graph, and refuses requests until it is loaded.
  void Clear();
  bool Restore(const GraphSection& section);
  // Call before any write reaches the graph that was restored last.
  void FinishRestoring();

  State& state_;
  WriteQueue& writes_;
  Snapshotter& snapshotter_;
  Sweeper& sweeper_;
  GraphOptions default_options_;

  std::optional<Entry> replayed_;  // If none, the write is our oldest.
  std::optional<WriteInProgress> write_;
  std::shared_ptr<GraphLock::Claim> claim_;  // On the graphs of `write_`.
  WriteTiming timing_;
  // The graph whose chunks are coming, and whether their orientation is usable.
  StoredGraph* restoring_ = nullptr;
  GraphId restoring_id_ = kDefaultGraphId;
  std::shared_ptr<LiveGraph> restoring_live_;  // Its edges, or its tombstones.
  std::string snapshot_algorithm_;             // That of its default graph.
  enum { kRunning, kStopping, kStopped } phase_ = kRunning;
  absl::Time last_error_logged_ = absl::InfinitePast();
};

}  // namespace vane

#endif  // VANE_SERVER_DB_APPLIER_H_
