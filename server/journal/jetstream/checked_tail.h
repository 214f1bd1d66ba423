#ifndef VANE_SERVER_JOURNAL_JETSTREAM_CHECKED_TAIL_H_
#define VANE_SERVER_JOURNAL_JETSTREAM_CHECKED_TAIL_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/synchronization/notification.h"
#include "server/journal/jetstream/tail.h"

namespace vane {

// Reads a stream from a majority of its copies, and passes on only what they
// all hold. One sends the messages, and the others only their headers.
//
// With a current NATS, `copies` is given as 1. An older one needs more:
// in 2.9.10 a deposed leader commits, on its own node, messages that never
// reached a quorum, and then skips those that the others have at the same
// positions.
class CheckedTail {
 public:
  // How far the reader has come.
  struct Mark {
    uint64_t position = 0;
    std::optional<int64_t> stamp;  // Of that message, if it was read.
  };

  // NATS picks the nodes at random, so opening it again gets past a bad copy.
  static absl::StatusOr<CheckedTail> Open(Nats& nats, const std::string& stream,
                                          int copies, Mark after,
                                          const absl::Notification& stop);

  // As Tail::Next(). It is also an error if the copies differ, and
  // DATA_LOSS if they have all replaced the marked message.
  absl::StatusOr<std::optional<Tail::Message>> Next();

 private:
  struct Copy {
    Tail tail;
    std::optional<Tail::Message> head;
  };

  absl::Status Compare(uint64_t position) const;

  Mark after_;
  std::vector<Copy> copies_;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_CHECKED_TAIL_H_
