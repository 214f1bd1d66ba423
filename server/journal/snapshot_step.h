#ifndef VANE_SERVER_JOURNAL_SNAPSHOT_STEP_H_
#define VANE_SERVER_JOURNAL_SNAPSHOT_STEP_H_

#include <cstddef>
#include <cstdint>
#include <variant>

#include "server/journal/snapshot.h"

namespace vane {

// Steps that may wait for a journal's thread.
inline constexpr size_t kQueuedSnapshotSteps = 4;
// Events, decoded or not, that may wait for the loop, in bytes.
inline constexpr size_t kQueuedEventBytes = size_t{8} << 20;

struct SnapshotBegin {
  SnapshotHead head;
  uint64_t position = 0;  // How far the snapshot reaches in the log.
  std::string
      journal_state;  // What the journal itself needs to go on from there.
};
struct SnapshotEnd {};

// One call of SnapshotSink, on its way to a journal's thread.
using SnapshotStep = std::variant<SnapshotBegin, Section, SnapshotEnd>;

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_SNAPSHOT_STEP_H_
