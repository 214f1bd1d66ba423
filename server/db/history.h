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

#include "core/edges/live_graph.h"

namespace vane {

// Changes of one revision to one graph. `edges` has no `remove` column.
struct Changes {
  uint64_t revision = 0;
  bool more = false;  // Whether the same revision has more.
  Edges edges;
  std::vector<Outcome> outcomes;
};

// A graph's recent changes, packed, for its change feeds.
class History {
 public:
  // It has every change after this revision.
  uint64_t floor() const { return floor_; }
  void ForgetThrough(uint64_t revision);

  // Records are numbered in order, and keep their numbers.
  uint64_t FirstRecordAfter(uint64_t revision) const;
  // The revision of a record, or UINT64_MAX if it has yet to come.
  uint64_t RevisionOf(uint64_t record) const;
  Changes Read(uint64_t record) const;

  // Whether anyone has watched or exported the graph here.
  bool followed = false;
  // Called after each change.
  std::list<std::function<void()>> listeners;

 private:
  friend class HistoryBudget;

  struct Record {
    uint64_t revision;
    std::string edges;
    std::vector<Outcome> outcomes;  // Just one, if all are the same.
  };

  uint64_t floor_ = 0;
  uint64_t first_record_ = 0;
  std::deque<Record> records_;
};

// Bounds the histories of all graphs together, by dropping the oldest records.
// Graphs that no one follows share a small part, so that they cost little.
class HistoryBudget {
 public:
  // With `all_followed`, a watcher may come from another replica at any time.
  HistoryBudget(size_t bytes, bool all_followed);

  // Records a write that changed something. It is kept whole, which is
  // quickest, and History::Read() leaves out the pairs that did not change.
  void Record(const std::shared_ptr<History>& history, uint64_t revision,
              const Edges& pairs, const Effects& effects);

 private:
  struct Charge {
    std::weak_ptr<History> history;
    uint64_t revision;
    size_t bytes;
  };
  struct Pool {
    size_t limit;
    size_t used = 0;
    std::deque<Charge> charges;
  };

  const bool all_followed_;
  Pool followed_;
  Pool unfollowed_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_HISTORY_H_
