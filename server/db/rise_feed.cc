#include "server/db/rise_feed.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"

namespace vane {

absl::StatusOr<std::unique_ptr<RiseFeed>> RiseFeed::Open(
    State* state, const std::shared_ptr<StoredGraph>& graph, uint64_t from,
    GroupFilter filter) {
  std::unique_ptr<RiseFeed> feed(new RiseFeed(state, graph, from, filter));
  VANE_RETURN_IF_ERROR(feed->Check());
  const History& history = *graph->history;
  if (from < history.floor()) return feed->TooOld();
  if (history.RevisionOf(history.FirstRecordAfter(from)) <= state->revision) {
    VANE_ASSIGN_OR_RETURN(feed->replay_,
                          RiseReplay::Open(state, *graph, from, filter));
  }
  return feed;
}

// As one of the history's listeners, it has snapshots keep the changes from
// which it could resume.
RiseFeed::RiseFeed(State* state, const std::shared_ptr<StoredGraph>& graph,
                   uint64_t from, GroupFilter filter)
    : state_(*state),
      graph_(graph),
      filter_(filter),
      listener_(graph->history->listeners.insert(
          graph->history->listeners.end(), [] {})),
      revision_(from),
      log_(graph->rises.lock()) {
  if (log_ == nullptr)
    graph->rises = log_ = std::make_shared<RiseLog>(state, graph->live);
  place_ = log_->Join(filter);
}

RiseFeed::~RiseFeed() {
  log_->Leave(place_);
  graph_->history->listeners.erase(listener_);
  graph_->history->last_watched = state_.environment.SteadyNow();
}

absl::Status RiseFeed::TooOld() const {
  return Error(
      Reason::kRevisionTooOld,
      revision_ < graph_->id
          ? absl::StrCat("revision ", revision_,
                         " is from before the graph was created; watch from ",
                         graph_->id, " or later")
          : absl::StrCat("the rises after revision ", revision_,
                         " can no longer be given; the history starts after ",
                         graph_->history->floor(),
                         ". Watch from now and list the groups, or raise "
                         "--watch-history"));
}

absl::Status RiseFeed::Check() const {
  VANE_RETURN_IF_ERROR(graph_->gone);
  if (revision_ < graph_->swapped_at)
    return Error(Reason::kGraphSwapped,
                 absl::StrCat("the graph was swapped with another at revision ",
                              graph_->swapped_at,
                              ". Watch from there, and list the groups"));
  if (replay_ != nullptr && replay_->overtaken()) return TooOld();
  if (!log_->Overtook(place_)) return absl::OkStatus();
  return Error(Reason::kRevisionTooOld,
               absl::StrCat("the watcher fell too far behind the rises after "
                            "revision ",
                            revision_, "; resume from there, and read faster"));
}

bool RiseFeed::Next(std::vector<Piece>* pieces) {
  pieces->clear();
  const uint64_t finished = std::min(state_.revision, graph_->unfinished - 1);
  // Each watcher has its own messages, so they are small.
  auto bytes =
      static_cast<int64_t>(4 * state_.options.limits.small_feed_message_bytes);
  const bool resumed = within_revision();
  // One step of a replay is all that a call may take.
  for (bool replayed = false; bytes > 0;) {
    if (record_ == nullptr && replay_ != nullptr) {
      if (std::exchange(replayed, true)) return true;
      record_ = replay_->Step();
      if (replay_->done()) replay_.reset();
      if (record_ == nullptr) continue;
    }
    // Taking a record may drop the next, if memory is short.
    if (log_->Overtook(place_)) return true;
    if (record_ == nullptr) record_ = log_->Take(place_, finished);
    if (record_ == nullptr) {
      revision_ = std::max(revision_, finished);
      return false;
    }
    std::vector<query::GroupList::Piece> read;
    const bool more = record_->groups.Read(filter_, &position_, &bytes, &read);
    for (query::GroupList::Piece& piece : read)
      pieces->push_back({std::move(piece), record_->revision});
    if (more) break;
    revision_ = std::exchange(record_, nullptr)->revision;
    position_ = {};
    // The client holds all that it gets until a message ends with a revision.
    if (resumed) break;
  }
  return true;
}

}  // namespace vane
