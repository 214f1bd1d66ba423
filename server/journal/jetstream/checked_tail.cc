#include "server/journal/jetstream/checked_tail.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

constexpr int kTriesPerCopy = 8;
// A node that is down may be picked, and never answers. One that is only busy
// gets longer each time.
constexpr absl::Duration kFirstPatience = absl::Milliseconds(100);

}  // namespace

absl::StatusOr<CheckedTail> CheckedTail::Open(Nats& nats,
                                              const std::string& stream,
                                              int copies, Mark after,
                                              const absl::Notification& stop) {
  const size_t majority = copies / 2 + 1;
  // Reading the last message again shows that this is still the same log.
  const uint64_t position = after.position + (after.stamp ? 0 : 1);
  CheckedTail checked;
  checked.after_ = after;
  std::vector<Copy>& open = checked.copies_;
  absl::Status problem = absl::UnavailableError(
      absl::StrCat("fewer than ", majority, " copies of ", stream, " answer"));
  absl::Duration patience = kFirstPatience;
  for (size_t tries = 0; open.size() < majority; ++tries) {
    if (tries == kTriesPerCopy * majority || stop.HasBeenNotified())
      return problem;
    absl::StatusOr<Tail> tail =
        Tail::Open(nats, stream, position, !open.empty(), patience);
    if (!tail.ok()) {
      problem = tail.status();
      patience *= 1.25;
    } else if (std::none_of(open.begin(), open.end(), [&](const Copy& copy) {
                 return copy.tail.node() == tail->node();
               })) {
      open.push_back({*std::move(tail)});
    }
  }
  return checked;
}

absl::StatusOr<std::optional<Tail::Message>> CheckedTail::Next() {
  // A copy that was behind when it was opened starts at an earlier message.
  uint64_t position = 0;
  for (const Copy& copy : copies_) {
    if (copy.head) position = std::max(position, copy.head->position);
  }
  for (Copy& copy : copies_) {
    if (copy.head && copy.head->position == position) continue;
    VANE_ASSIGN_OR_RETURN(copy.head, copy.tail.Next());
  }

  const std::optional<Tail::Message> message = copies_.front().head;
  for (const Copy& copy : copies_) {
    if (!copy.head || copy.head->position != message->position)
      return std::nullopt;
  }
  VANE_RETURN_IF_ERROR(Compare(message->position));
  for (Copy& copy : copies_) copy.head.reset();
  if (message->position <= after_.position) return std::nullopt;
  return message;
}

absl::Status CheckedTail::Compare(uint64_t position) const {
  const Copy& first = copies_.front();
  if (position > after_.position) {
    for (const Copy& copy : copies_) {
      if (copy.head->stamp != first.head->stamp)
        return absl::UnavailableError(
            absl::StrCat("the NATS servers ", first.tail.node(), " and ",
                         copy.tail.node(), " differ at message ", position));
    }
    return absl::OkStatus();
  }
  // This majority and the one that delivered it need share only one copy.
  if (position < after_.position || !after_.stamp ||
      std::any_of(copies_.begin(), copies_.end(), [&](const Copy& copy) {
        return copy.head->stamp == *after_.stamp;
      }))
    return absl::OkStatus();
  return absl::DataLossError(
      absl::StrCat("message ", position,
                   " has changed, so NATS has lost writes; a restart adopts "
                   "what it has now"));
}

}  // namespace vane
