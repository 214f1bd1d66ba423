#ifndef VANE_SERVER_JOURNAL_JOURNAL_H_
#define VANE_SERVER_JOURNAL_JOURNAL_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "server/journal/entry.h"
#include "server/journal/environment.h"
#include "server/journal/snapshot.h"

namespace vane {
namespace event {

// Always the first. `indexed`: the store was created with the neighbour index
// on for its default graph.
struct Opened {
  bool indexed = false;
};
// The oldest unanswered Append() is committed.
struct Committed {
  uint64_t revision;
};
// Every unanswered Append() has failed: with UNKNOWN if they may yet come back
// as Replayed, and with RESOURCE_EXHAUSTED for a full disk.
struct Failed {
  absl::Status status;
};
// An entry from storage, or from another server, is committed.
struct Replayed {
  uint64_t revision;
  Entry entry;
};
// Forget every graph. The sections of this snapshot follow.
struct Reset {
  SnapshotHead head;
};
struct Restored {
  Section section;
};
// The state is now current, and Append() may be called.
struct Loaded {};
// Another server has begun a snapshot, so there is no need for one here.
struct SnapshotElsewhere {};
// The snapshot being written was given up.
struct SnapshotFailed {
  absl::Status status;
};
// The journal cannot be used.
struct Broken {
  absl::Status status;
};

}  // namespace event

using JournalEvent =
    std::variant<event::Opened, event::Committed, event::Failed,
                 event::Replayed, event::Reset, event::Restored, event::Loaded,
                 event::SnapshotElsewhere, event::SnapshotFailed,
                 event::Broken>;

// About how much memory an event holds.
size_t BytesOf(const JournalEvent& event);

struct JournalState {
  std::string kind;
  std::string id;  // Known once loaded.
  bool cut_off = false;
  uint64_t lag = 0;
  // Totals since the start.
  uint64_t commits = 0;
  absl::Duration commit_time;
  uint64_t snapshots = 0;
  std::string store_id;  // See StatsResponse.
};

// Called from any thread when a journal has something new for the loop.
using Wake = std::function<void()>;

// Puts writes in one order and keeps them. All methods belong to the loop's
// thread, and none waits for a disk or the network. The graphs are whatever the
// events add up to.
class Journal {
 public:
  virtual ~Journal() = default;

  // Appends are answered by events, in order.
  virtual void Append(const Entry& entry) = 0;
  // Ends a turn: sends its appends on their way together.
  virtual void Flush() {}
  // Also checks timeouts, so call it several times a second.
  virtual std::optional<JournalEvent> Next() = 0;

  // Null if the journal keeps nothing.
  virtual SnapshotSink* snapshots() { return nullptr; }
  // Whether other servers append to it too.
  virtual bool shared() const { return false; }
  // The newest format that all of them are known to read. Appending an entry
  // that needs a newer one raises it, and shuts older servers out.
  virtual int format() const { return kFormatVersion; }
  virtual JournalState State() const = 0;
};

// Commits at once, and keeps nothing. `indexed` is for event::Opened.
std::unique_ptr<Journal> OpenMemoryJournal(Environment& environment,
                                           bool indexed = false);

// Sixteen random hexadecimal digits.
std::string NewJournalId(Environment& environment);

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JOURNAL_H_
