#ifndef VANE_SERVER_JOURNAL_JETSTREAM_PURGER_H_
#define VANE_SERVER_JOURNAL_JETSTREAM_PURGER_H_

#include <cstdint>

#include "absl/synchronization/notification.h"
#include "absl/time/time.h"
#include "server/journal/channel.h"
#include "server/journal/jetstream/streams.h"

namespace vane {

// Drops the log and the snapshots that a complete snapshot replaces, once it
// has read that snapshot back.
//
// From a stream that denies purges it deletes messages one by one, oldest
// first. Streams are made so on an old NATS: before 2.9.18 a node that restarts
// after a crash repeats its recent purges without their limits.
class Purger {
 public:
  Purger(Nats* nats, const Streams* streams, absl::Duration delay,
         const absl::Notification* stop)
      : nats_(*nats), streams_(*streams), delay_(delay), stop_(*stop) {}

  // The snapshot that reaches `position` is complete. For any thread.
  void NoteSnapshot(uint64_t position);
  // Runs until told to stop.
  void Run();

 private:
  struct Order {
    uint64_t position;
    absl::Time due;
  };

  absl::Status Purge(uint64_t position);
  absl::Status PurgeLog(uint64_t position);
  absl::Status PurgeSnapshots(uint64_t position, uint64_t first_message);

  Nats& nats_;
  const Streams& streams_;
  const absl::Duration delay_;
  const absl::Notification& stop_;
  Channel<Order> orders_{SIZE_MAX};  // One for each snapshot.
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_PURGER_H_
