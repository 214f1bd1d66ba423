#ifndef VANE_SERVER_DB_HISTORY_H_
#define VANE_SERVER_DB_HISTORY_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <list>
#include <memory>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "core/edges/live_graph.h"
#include "server/db/memory_ledger.h"
#include "server/journal/snapshot.h"

namespace vane {

// Changes of one revision to one graph. `edges` has no `remove` column.
struct Changes {
  uint64_t revision = 0;
  bool more = false;  // Whether the same revision has more.
  Edges edges;
  std::vector<Outcome> outcomes;
};

// How many of `edges`, from `first` on, take no more than about `bytes` in a
// message. At least one.
size_t PairsWithin(const Edges& edges, size_t first, size_t bytes);

// A graph's recent changes, packed, for its change feeds.
class History {
 public:
  // It has every change after this revision.
  uint64_t floor() const { return floor_; }
  void ForgetThrough(uint64_t revision);
  size_t bytes() const { return bytes_; }
  // The number of the oldest record that it still has.
  uint64_t first_record() const { return first_record_; }

  // Records are numbered in order, and keep their numbers.
  uint64_t FirstRecordAfter(uint64_t revision) const;
  // The revision of a record, or UINT64_MAX if it has yet to come.
  uint64_t RevisionOf(uint64_t record) const;
  Changes Read(uint64_t record) const;
  // For a snapshot at `revision`: about `bytes` of its records, from
  // `*next` on. Sets that to the one after them.
  HistorySection Save(GraphId graph, uint64_t revision, size_t bytes,
                      uint64_t* next) const;

  // A revision that has more changes to come, or UINT64_MAX.
  uint64_t unfinished = UINT64_MAX;
  // Whether anyone has watched or exported the graph here.
  bool followed = false;
  // When a watcher last left it, or it was restored from a snapshot.
  absl::Time last_watched = absl::InfinitePast();
  // Called after each change.
  std::list<std::function<void()>> listeners;

 private:
  friend class HistoryBudget;

  void ForgetOldest();

  uint64_t floor_ = 0;
  uint64_t first_record_ = 0;
  std::deque<ChangeRecord> records_;
  size_t bytes_ = 0;
};

// Bounds the histories of all graphs together. The longest ones lose their
// oldest records, so a busy graph cannot push out a quiet one's. Graphs that no
// one follows share a small part, so that they cost little.
class HistoryBudget {
 public:
  // With `all_followed`, a watcher may come from another replica at any time.
  HistoryBudget(const Catalog* catalog, MemoryLedger* memory,
                const DatabaseLimits* limits, size_t bytes, bool all_followed)
      : catalog_(*catalog),
        memory_(*memory),
        limits_(*limits),
        bytes_(bytes),
        all_followed_(all_followed) {}

  // Records a write that changed something. Pairs that did not change are kept
  // too, which is quickest, and History::Read() leaves them out.
  void Record(const std::shared_ptr<History>& history, uint64_t revision,
              const Edges& pairs, const Effects& effects);

  // Takes the next part of a snapshot's history.
  void Restore(History& history, HistorySection section);
  // Whether a snapshot should keep the history, because a watcher may need it
  // after a restart. And about how many bytes of such histories there are.
  bool Watched(const History& history) const;
  size_t watched_bytes() const { return watched_bytes_; }

  // The most bytes that this history could get.
  size_t Capacity(const History& history) const;

  // Watchers from before a restart may return until `time`, so until then every
  // graph counts as followed. At first there is no end to that.
  void ExpectWatchersUntil(absl::Time time) { watchers_expected_until_ = time; }
  // Call regularly, since the memory that the ledger can spare changes.
  void Review(absl::Time now);

 private:
  bool Followed(const History& history) const {
    return all_followed_ || reviewed_ < watchers_expected_until_ ||
           history.followed;
  }
  void Add(History& history, ChangeRecord record);
  void Trim();

  const Catalog& catalog_;
  MemoryLedger& memory_;
  const DatabaseLimits& limits_;
  const size_t bytes_;
  const bool all_followed_;
  absl::Time watchers_expected_until_ = absl::InfiniteFuture();
  absl::Time reviewed_ = absl::InfinitePast();
  size_t watched_bytes_ = 0;
  // What the unfollowed and the followed graphs may add before the next Trim().
  // It is booked ahead, together with what they hold.
  size_t headroom_[2] = {};
  Booking booking_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_HISTORY_H_
