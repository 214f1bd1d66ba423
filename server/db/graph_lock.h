#ifndef VANE_SERVER_DB_GRAPH_LOCK_H_
#define VANE_SERVER_DB_GRAPH_LOCK_H_

#include <cstdint>
#include <list>

#include "absl/strings/string_view.h"
#include "server/db/graph_set.h"
#include "server/db/scheduler.h"

namespace vane {

// A readers-writer lock on each graph, for the tasks of one thread. Nothing
// blocks: a task makes a claim, and asks whether it has been granted.
//
// A claim is granted once no earlier claim of the other side names any of its
// graphs. So neither side can starve the other, and since a claim covers all
// its graphs at once, there is no deadlock. Writers do not exclude each other,
// because the journal orders them.
class GraphLock {
 public:
  enum Side { kReader, kWriter };

  // Holds a place in line, and then the lock, until it is destroyed.
  class Claim {
   public:
    Claim(GraphLock* lock, Side side, GraphSet graphs);
    Claim(const Claim&) = delete;
    Claim& operator=(const Claim&) = delete;
    ~Claim();

    // Once true, it stays true.
    bool granted() const;
    const GraphSet& graphs() const { return graphs_; }

   private:
    friend class GraphLock;
    GraphLock& lock_;
    const Side side_;
    const GraphSet graphs_;
    const uint64_t number_;
    const std::list<const Claim*>::iterator place_;
  };

  // Whether this side has a claim, granted or not, on any graph or on one.
  bool Claimed(Side side) const { return !claims_[side].empty(); }
  bool Claimed(Side side, absl::string_view graph) const;
  // Raised whenever a claim of this side ends.
  Signal& released(Side side) { return released_[side]; }
  // How often that has happened.
  uint64_t releases(Side side) const { return releases_[side]; }

 private:
  std::list<const Claim*> claims_[2];  // By side, oldest first.
  Signal released_[2];
  uint64_t releases_[2] = {};
  uint64_t last_number_ = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_GRAPH_LOCK_H_
