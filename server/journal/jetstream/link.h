#ifndef VANE_SERVER_JOURNAL_JETSTREAM_LINK_H_
#define VANE_SERVER_JOURNAL_JETSTREAM_LINK_H_

#include <cstdint>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "absl/synchronization/mutex.h"
#include "absl/synchronization/notification.h"
#include "server/journal/channel.h"
#include "server/journal/jetstream/follower.h"
#include "server/journal/jetstream/outbox.h"
#include "server/journal/jetstream/purger.h"
#include "server/journal/jetstream/sender.h"
#include "server/journal/snapshot_step.h"

namespace vane {

// The threads that talk to NATS, so that the loop never waits for it: one each
// to follow the log, to send, to write snapshots, to purge and to watch the
// stream. They move bytes and decide nothing.
class Link {
 public:
  struct View {
    bool cut_off = true;
    uint64_t last_position = 0;
    uint64_t snapshots = 0;
    StoreInfo store;       // Known before anything is delivered.
    absl::Status refusal;  // Why messages are not being stored, if that is so.
  };

  Link(JetStreamOptions options, uint64_t server, Wake wake);
  ~Link();

  const Streams& streams() const { return streams_; }
  size_t payload_limit() const { return sending_.payload_limit(); }
  View view() const;

  Channel<Delivery>& deliveries() { return deliveries_; }
  Channel<Outgoing>& outgoing() { return sender_.outgoing(); }
  Channel<SnapshotStep>& steps() { return steps_; }
  const Channel<SnapshotStep>& steps() const { return steps_; }

 private:
  absl::Status Connect();
  void Deliver(Delivery delivery, size_t bytes = 0);
  void Follow();
  void WriteSnapshots(Purger& purger);
  void Watch(const Follower& follower);
  void NoteSnapshots(const StreamInfo& info);

  const JetStreamOptions options_;
  const Streams streams_;
  const uint64_t server_;
  const Wake wake_;
  absl::Notification stop_;

  Channel<Delivery> deliveries_{kQueuedEventBytes};
  Channel<SnapshotStep> steps_{kQueuedSnapshotSteps};
  // Apart, so that a backlog on one does not hold up the others.
  Nats reading_{options_};
  Nats sending_{options_};
  Nats upkeep_{options_};
  Sender sender_;

  std::optional<uint64_t> newest_snapshot_;  // Of the other servers.

  mutable absl::Mutex mutex_;
  View view_;
  absl::Time in_touch_ = absl::InfinitePast();
  std::thread thread_;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_LINK_H_
