#ifndef VANE_SERVER_DB_RISE_LOG_H_
#define VANE_SERVER_DB_RISE_LOG_H_

#include <cstdint>
#include <deque>
#include <list>
#include <memory>

#include "core/base/steps.h"
#include "core/query/rise_finder.h"
#include "server/db/state.h"

namespace vane {

// The groups that rose at one revision.
struct RiseRecord {
  uint64_t revision = 0;
  query::GroupList groups;
  Booking booking;
};

// A graph's rises, from when they happen until its watchers have taken them.
// The watchers own it, so a graph that has none pays nothing.
class RiseLog {
 public:
  struct Reader {
    GroupFilter filter;
    uint64_t next;  // Records are numbered in order.
  };
  using Place = std::list<Reader>::iterator;

  // The graph must be at a whole revision, here and in Follow() and Join().
  RiseLog(State* state, std::shared_ptr<LiveGraph> graph);
  // Call when a copy has replaced the graph.
  void Follow(std::shared_ptr<LiveGraph> graph);

  // Whether the last write's rises have yet to be found.
  bool behind() const { return finder_->has_changes() || !finding_.done(); }
  void ExpectOnlyDeletes(bool only) { finder_->ExpectOnlyDeletes(only); }
  // Does a slice of that. The graph must have no ranks pending.
  void Work(uint64_t revision, int64_t budget);

  Place Join(GroupFilter filter);
  void Leave(Place reader);
  // Whether records that it had not taken have been dropped, to save memory.
  bool Overtook(Place reader) const { return reader->next < first_; }
  // The reader's next record, if that is of a revision up to `through`.
  std::shared_ptr<const RiseRecord> Take(Place reader, uint64_t through);

 private:
  struct Kept {
    std::shared_ptr<const RiseRecord> record;
    size_t readers;  // Those that have yet to take it.
  };

  // What at least one reader wants.
  GroupFilter LoosestFilter() const;
  void Trim();

  State& state_;
  std::unique_ptr<query::RiseFinder> finder_;
  Booking finder_booking_;
  query::GroupList found_;
  Steps finding_;

  std::list<Reader> readers_;
  std::deque<Kept> records_;
  uint64_t first_ = 0;  // The number of the oldest record.
  uint64_t bytes_ = 0;
};

std::shared_ptr<const RiseRecord> MakeRiseRecord(MemoryLedger& memory,
                                                 uint64_t revision,
                                                 query::GroupList groups);

// A write to a graph that keeps ranks is over once they are exact again, and
// the rises have been found for any watchers.
bool AwaitsRanking(const StoredGraph& graph);
// Does a slice of that, for the write at `revision`.
void RankSlice(State& state, StoredGraph& graph, uint64_t revision);

}  // namespace vane

#endif  // VANE_SERVER_DB_RISE_LOG_H_
