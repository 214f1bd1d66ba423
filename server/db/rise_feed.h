#ifndef VANE_SERVER_DB_RISE_FEED_H_
#define VANE_SERVER_DB_RISE_FEED_H_

#include <cstdint>
#include <functional>
#include <list>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "server/db/rise_log.h"
#include "server/db/rise_replay.h"

namespace vane {

// One watcher's position among a graph's rises. Those from before it was opened
// come from a RiseReplay, and the rest from the graph's RiseLog. It must not
// outlive its database.
class RiseFeed {
 public:
  struct Piece : query::GroupList::Piece {
    uint64_t revision;
  };

  // The graph must keep ranks, and be at a whole revision, from `from` on.
  static absl::StatusOr<std::unique_ptr<RiseFeed>> Open(
      State* state, const std::shared_ptr<StoredGraph>& graph, uint64_t from,
      GroupFilter filter);
  RiseFeed(const RiseFeed&) = delete;
  RiseFeed& operator=(const RiseFeed&) = delete;
  ~RiseFeed();

  GraphId graph_id() const { return graph_->id; }
  // Every rise up to this revision has been given.
  uint64_t revision() const { return revision_; }
  // Whether a part of a later revision may have been given too.
  bool within_revision() const { return record_ != nullptr; }
  // `wake` is called when Next() may have more, or Check() may fail.
  void OnChange(std::function<void()> wake) { *listener_ = std::move(wake); }

  // Not OK if the feed cannot go on without a gap. Call it before each Next().
  absl::Status Check() const;
  // Replaces `pieces` with up to a small message of them, perhaps none. Returns
  // false if the feed has caught up.
  bool Next(std::vector<Piece>* pieces);

 private:
  RiseFeed(State* state, const std::shared_ptr<StoredGraph>& graph,
           uint64_t from, GroupFilter filter);
  absl::Status TooOld() const;

  State& state_;
  const std::shared_ptr<const StoredGraph> graph_;
  const GroupFilter filter_;
  const std::list<std::function<void()>>::iterator listener_;
  uint64_t revision_;
  std::unique_ptr<RiseReplay> replay_;
  std::shared_ptr<RiseLog> log_;
  RiseLog::Place place_;
  std::shared_ptr<const RiseRecord> record_;  // The one that is being given.
  query::GroupList::Position position_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_RISE_FEED_H_
