#ifndef VANE_SERVER_DB_FEED_H_
#define VANE_SERVER_DB_FEED_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <list>
#include <memory>

#include "absl/status/status.h"
#include "server/db/feed_messages.h"
#include "server/db/state.h"

namespace vane {

// One watcher's position in a graph's history. It holds no changes itself, and
// fails once the history has moved past it. It must not outlive its database.
class Feed {
 public:
  Feed(State* state, std::shared_ptr<const StoredGraph> graph, uint64_t from);
  Feed(const Feed&) = delete;
  Feed& operator=(const Feed&) = delete;
  ~Feed();

  GraphId graph_id() const { return graph_->id; }
  // Every change up to this revision has been given.
  uint64_t revision() const { return revision_; }
  // Whether a part of the next revision has been given too.
  bool within_revision() const { return within_revision_; }
  // `wake` is called when Next() may have more, or Check() may fail.
  void OnChange(std::function<void()> wake) { *listener_ = std::move(wake); }

  // Not OK if the feed cannot go on without a gap. Call it before each Next().
  absl::Status Check() const;
  // Null if the feed has caught up. Keep the message until it has been sent,
  // and no longer. All feeds of a database must use the same `encode`.
  std::shared_ptr<const FeedMessage> Next(ChangeEncoder encode);

 private:
  State& state_;
  const std::shared_ptr<const StoredGraph> graph_;
  History& history_;
  const std::list<std::function<void()>>::iterator listener_;
  const bool started_in_time_;
  uint64_t revision_;
  bool within_revision_ = false;
  uint64_t next_record_;
  size_t next_change_ = 0;  // Within that record.
};

}  // namespace vane

#endif  // VANE_SERVER_DB_FEED_H_
