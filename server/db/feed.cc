#include "server/db/feed.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"

namespace vane {

Feed::Feed(State* state, std::shared_ptr<const StoredGraph> graph,
           uint64_t from)
    : state_(*state),
      graph_(std::move(graph)),
      history_(*graph_->history),
      listener_(history_.listeners.insert(history_.listeners.end(), [] {})),
      started_in_time_(history_.floor() <= from),
      revision_(from),
      next_record_(history_.FirstRecordAfter(from)) {}

Feed::~Feed() {
  history_.listeners.erase(listener_);
  history_.last_watched = state_.environment.SteadyNow();
}

absl::Status Feed::Check() const {
  VANE_RETURN_IF_ERROR(graph_->gone);
  if (revision_ < graph_->swapped_at)
    return Error(Reason::kGraphSwapped,
                 absl::StrCat("the graph was swapped with another at revision ",
                              graph_->swapped_at,
                              ". Export it and watch from that revision"));
  if (started_in_time_ && history_.first_record() <= next_record_)
    return absl::OkStatus();
  if (revision_ < graph_->id)
    return Error(
        Reason::kRevisionTooOld,
        absl::StrCat("revision ", revision_,
                     " is from before the graph was created, at ", graph_->id,
                     ". Export the graph and watch from that revision"));
  return Error(
      Reason::kRevisionTooOld,
      absl::StrCat("the changes after revision ", revision_,
                   " are no longer kept; the history starts after ",
                   history_.floor(),
                   ". Export the graph and watch from that revision, or raise "
                   "--watch-history"));
}

std::shared_ptr<const FeedMessage> Feed::Next(ChangeEncoder encode) {
  // A record of an unfinished revision waits until it is known not to be the
  // last.
  const uint64_t finished = std::min(state_.revision, history_.unfinished - 1);
  if (history_.RevisionOf(next_record_) > finished &&
      history_.RevisionOf(next_record_ + 1) > state_.revision) {
    revision_ = std::max(revision_, finished);
    return nullptr;
  }
  std::shared_ptr<const FeedMessage> message =
      state_.feed_messages.Get(*graph_, next_record_, next_change_, encode);
  next_change_ = message->next_change;
  if (next_change_ == 0) ++next_record_;
  within_revision_ = message->more;
  if (!message->more) revision_ = message->revision;
  return message;
}

}  // namespace vane
