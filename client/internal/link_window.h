#ifndef VANE_CLIENT_INTERNAL_LINK_WINDOW_H_
#define VANE_CLIENT_INTERNAL_LINK_WINDOW_H_

#include <algorithm>
#include <cstddef>
#include <deque>

#include "absl/time/time.h"

namespace vane {

// How many batches a stream needs in flight to keep its server busy. Beyond a
// short queue, that is twice as many as were answered in the last round trip.
// So the window grows quickly while the link limits it, and stops growing once
// the server does.
class LinkWindow {
 public:
  // Enough to cover a server's pauses and the syncs of its journal.
  static constexpr size_t kLeast = 24;

  void NoteAnswer(absl::Time sent, absl::Time now) {
    // The shortest ever seen: later ones include the wait in our own queue.
    round_trip_ = std::min(round_trip_, now - sent);
    answers_.push_back(now);
    while (now - answers_.front() > round_trip_) answers_.pop_front();
  }

  size_t batches() const { return kLeast + 2 * answers_.size(); }

 private:
  absl::Duration round_trip_ = absl::InfiniteDuration();
  std::deque<absl::Time> answers_;  // Those of the last round trip.
};

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_LINK_WINDOW_H_
