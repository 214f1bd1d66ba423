#ifndef VANE_SERVER_JOURNAL_SNAPSHOT_H_
#define VANE_SERVER_JOURNAL_SNAPSHOT_H_

#include <cstdint>
#include <string>
#include <variant>

#include "core/edges/chunk.h"
#include "server/journal/entry.h"
#include "server/journal/writers.h"

// A snapshot is a head, and then sections: for each graph its GraphSection and
// its chunks. Chunks before any GraphSection are the default graph's.

namespace vane {

struct SnapshotHead {
  uint64_t revision = 0;
  std::string algorithm;  // The one that oriented the default graph.
  Writers writers;
  // The oldest format that can hold it: the greatest FormatOf() any entry so
  // far.
  int format = 1;
};

struct GraphSection {
  GraphId id = kDefaultGraphId;
  std::string name;
  GraphOptions options;
  uint64_t changed_at = 0;  // The revision of its last change.
  uint64_t edges = 0;       // So that a salvage can tell how many are lost.
};

using Section = std::variant<GraphSection, Chunk>;

// Where a journal keeps snapshots. The journal drops its log behind a complete
// one. Begin() abandons any that is unfinished.
class SnapshotSink {
 public:
  virtual ~SnapshotSink() = default;

  // Starts a snapshot of the state after the last event from Journal::Next().
  virtual void Begin(SnapshotHead head) = 0;
  // Whether Begin() may be called now.
  virtual bool CanBegin() const { return HasRoom(); }
  // When this turns true, the journal wakes the loop.
  virtual bool HasRoom() const = 0;
  // A chunk has at most kMaxBatch edges.
  virtual void Add(Section section) = 0;
  virtual void End() = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_SNAPSHOT_H_
