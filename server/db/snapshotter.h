#ifndef VANE_SERVER_DB_SNAPSHOTTER_H_
#define VANE_SERVER_DB_SNAPSHOTTER_H_

#include <cstddef>
#include <cstdint>
#include <memory>

#include "absl/random/random.h"
#include "absl/time/time.h"
#include "core/orient/engine.h"
#include "server/journal/journal.h"

namespace vane {

// Decides when to take a snapshot, and takes it in slices.
//
// One is due when the log has grown as large as the last snapshot, so each
// update pays for a constant share of one, and disk use and restart time stay
// within a constant factor of the live graph.
class Snapshotter {
 public:
  // `sink` may be null. No snapshot is due before `least_weight` is logged.
  Snapshotter(SnapshotSink* sink, uint64_t least_weight)
      : sink_(sink), least_weight_(least_weight) {}

  void NoteLogged(size_t weight) {
    logged_ += weight;
    owed_ += weight;
  }
  // The log now starts at a snapshot with this many edges.
  void NoteSnapshot(uint64_t edges);
  void NoteLoaded(size_t edges) { snapshot_edges_ += edges; }
  // Drops the snapshot in progress. Call before the engine goes.
  void Abandon() { scan_.reset(); }
  void NoteFailure();

  // Starts a snapshot if one is due. `quiet` is the time since the last write.
  void Consider(Engine& engine, uint64_t revision, absl::Duration quiet);
  // Scans one slice. Returns whether another could follow at once.
  bool Work();
  // Whether writes must wait, because the lists saved for it have piled up.
  bool behind() const;

 private:
  SnapshotSink* const sink_;
  const uint64_t least_weight_;
  uint64_t logged_ = 0;
  uint64_t snapshot_edges_ = 0;
  absl::Time not_before_ = absl::InfinitePast();
  // Keeps replicas from all starting at once.
  absl::InsecureBitGen random_;
  double jitter_ = absl::Uniform(random_, 1.0, 1.5);

  std::unique_ptr<Scan> scan_;
  uint64_t logged_before_ = 0;
  size_t owed_ = 0;  // Logged since the last slice.
  Batch slice_;
  Batch chunk_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_SNAPSHOTTER_H_
