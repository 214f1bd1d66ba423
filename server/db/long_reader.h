#ifndef VANE_SERVER_DB_LONG_READER_H_
#define VANE_SERVER_DB_LONG_READER_H_

#include <cstddef>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/query/local.h"
#include "server/db/graph_hold.h"
#include "server/db/pending_read.h"
#include "server/db/scheduler.h"
#include "server/db/state.h"

namespace vane {

// Runs long reads in steps. The reads of one graph run one at a time, in order,
// and the graphs get equal shares of the time. A read holds its graphs while it
// runs, so it sees one revision. Their writes that came meanwhile go before the
// next read.
class LongReader final : public Task {
 public:
  explicit LongReader(State* state) : state_(*state) {}

  // The read's need must have been met, all but its work.
  void Add(PendingRead read);
  size_t size() const { return size_; }
  void Cancel(ReadTicket ticket);
  void FailAll(const absl::Status& error);
  absl::Time Step(const Budget& budget) override;

 private:
  // Working memory that serves read after read.
  struct Scratch {
    query::VertexValues values;
    Booking booking;
  };
  // The reads whose first graph is the same.
  struct Lane {
    std::list<PendingRead> reads;
    absl::Duration time_spent;
    // The rest is about the first read, once it has had a turn.
    std::optional<GraphHold> hold;
    std::unique_ptr<Scratch> scratch;
    std::vector<std::shared_ptr<StoredGraph>> graphs;  // Once it has begun.
  };
  using Lanes = std::map<std::string, Lane>;

  bool MayStart(const PendingRead& read) const;
  // The lane that can run and has had the least time, or the end.
  Lanes::iterator Pick(absl::Time now);
  // Works on a lane's first read. Returns whether that is complete.
  absl::StatusOr<bool> Run(Lane& lane, const Budget& budget, absl::Time now);
  absl::Status Begin(Lane& lane);
  ReadView ViewOf(const Lane& lane) const;
  void End(Lanes::iterator lane, std::list<PendingRead>::iterator read,
           const absl::Status& status);

  State& state_;
  Lanes lanes_;
  size_t size_ = 0;
  // The time that a lane would have had by now, had it always been busy.
  absl::Duration fair_share_;
  size_t lanes_with_scratch_ = 0;
  std::unique_ptr<Scratch> spare_;
  absl::Time last_answer_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_LONG_READER_H_
