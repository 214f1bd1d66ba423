#ifndef VANE_SERVER_DB_SNAPSHOTTER_H_
#define VANE_SERVER_DB_SNAPSHOTTER_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>

#include "core/edges/edge_scan.h"
#include "server/db/graph_hold.h"
#include "server/db/scheduler.h"
#include "server/db/state.h"

namespace vane {

// Decides when to take a snapshot of all graphs, and takes it in steps.
//
// One is due when the log has grown as large as the last snapshot, so each
// update pays for a constant share of one, and disk use and restart time stay
// within a constant factor of the live graphs. One is due sooner if the log has
// been slow to apply, since a restart would take as long to replay it.
//
// A snapshot replaces the log from which a restart would rebuild the change
// feeds, so it also keeps the histories of the graphs that are being watched.
class Snapshotter final : public Task {
 public:
  explicit Snapshotter(State* state);

  absl::Time Step(const Budget& budget) override;

  void NoteLogged(size_t weight);
  void NoteApplying(absl::Duration time) { applying_ += time; }
  // The log now starts at a snapshot with this many edges.
  void NoteSnapshot(uint64_t edges);
  void NoteLoaded(size_t edges) { snapshot_edges_ += edges; }
  void NoteFailure();
  // Drops the snapshot in progress.
  void Abandon() { parts_.clear(); }

 private:
  struct Part {
    GraphSection section;
    std::unique_ptr<EdgeScan> scan;
    // Null unless it has yet to be saved.
    std::shared_ptr<const History> history;
    uint64_t next_record = 0;
    bool begun = false;
    std::unique_ptr<GraphHold> hold;
  };

  // When the next snapshot is due, unless more is logged first.
  absl::Time DueAt() const;
  void Begin();
  void ScanSlice();
  // Holds the graphs whose writes have made the saved edges pile up.
  void HoldGraphsThatOutrun(absl::Time now);

  State& state_;
  SnapshotSink* const sink_;  // Null if the journal keeps nothing.
  uint64_t logged_ = 0;
  uint64_t snapshot_edges_ = 0;
  absl::Duration applying_;  // The time that the log took to apply.
  absl::Duration scanning_;  // The time that the last snapshot took to scan.
  absl::Time last_logged_;
  absl::Time not_before_ = absl::InfinitePast();
  double jitter_ = 1;  // Keeps replicas from all starting at once.

  std::deque<Part> parts_;  // The graphs that have yet to be scanned.
  uint64_t revision_ = 0;
  uint64_t logged_before_ = 0;
  Chunk chunk_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_SNAPSHOTTER_H_
