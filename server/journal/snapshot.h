#ifndef VANE_SERVER_JOURNAL_SNAPSHOT_H_
#define VANE_SERVER_JOURNAL_SNAPSHOT_H_

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "core/edges/chunk.h"
#include "server/journal/entry.h"
#include "server/journal/writers.h"

// A snapshot is a head, and then sections: for each graph its GraphSection, any
// parts of its history, and its chunks. Chunks before any GraphSection are the
// default graph's.

namespace vane {

struct SnapshotHead {
  uint64_t revision = 0;
  std::string algorithm;  // The one that oriented the default graph.
  Writers writers;
  // The oldest format that can hold it: the greatest FormatOf() any entry so
  // far.
  int format = 1;
};

// A graph's tombstones follow it as a graph of their own, whose id has this bit
// too.
inline constexpr GraphId kTombstonesBit = GraphId{1} << 63;

struct GraphSection {
  GraphId id = kDefaultGraphId;
  std::string name;
  GraphOptions options;
  uint64_t changed_at = 0;  // The revision of its last change.
  uint64_t edges = 0;       // So that a salvage can tell how many are lost.
  // From format 3 on.
  Micros event_clock = kMinTime;
  uint64_t swapped_at = 0;
};

// Some of the pairs of one write, and what it did to them.
struct ChangeRecord {
  uint64_t revision = 0;
  std::string edges;              // As by EncodeEdges().
  std::vector<Outcome> outcomes;  // Just one, if all are the same.
};

// A part of a graph's recent changes, for the watchers that return after a
// restart. Together the parts hold every change after the last one's `floor`.
struct HistorySection {
  static constexpr int kFormat = 3;

  GraphId graph = kDefaultGraphId;
  uint64_t floor = 0;
  std::vector<ChangeRecord> records;
};

using Section = std::variant<GraphSection, Chunk, HistorySection>;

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
