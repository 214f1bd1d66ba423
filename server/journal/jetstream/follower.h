#ifndef VANE_SERVER_JOURNAL_JETSTREAM_FOLLOWER_H_
#define VANE_SERVER_JOURNAL_JETSTREAM_FOLLOWER_H_

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <variant>

#include "absl/synchronization/notification.h"
#include "server/journal/jetstream/checked_tail.h"
#include "server/journal/jetstream/sequencer.h"
#include "server/journal/jetstream/snapshots.h"
#include "server/journal/jetstream/streams.h"
#include "server/journal/journal.h"

namespace vane {

struct LogMessage {
  uint64_t position;
  Part part;
};
struct SnapshotStart {
  uint64_t position;
  SnapshotHeader header;
};
// NATS had no room for one sending of a message, and has not stored it.
struct NoRoom {
  uint64_t ticket;
  absl::Status status;
};
using Delivery = std::variant<LogMessage, SnapshotStart, NoRoom, JournalEvent>;

// Reads a shard's log in order and without gaps, through reconnects and
// elections. Where the log has been purged it reads a snapshot instead.
class Follower {
 public:
  // `deliver` may block, which holds the log back.
  Follower(Nats* nats, const Streams* streams, std::string store_id,
           const absl::Notification* stop,
           std::function<void(Delivery, size_t bytes)> deliver)
      : nats_(*nats),
        streams_(*streams),
        store_id_(std::move(store_id)),
        stop_(*stop),
        deliver_(std::move(deliver)) {}

  // Runs until told to stop, or until the log proves unusable.
  absl::Status Run();
  // Whether it has failed to read the log for a while. For any thread.
  bool stuck() const { return stuck_; }

 private:
  absl::Status Follow();
  absl::Status Read(CheckedTail& tail);
  absl::Status Take(const Tail::Message& message);
  absl::Status LoadNewestSnapshot();
  absl::Status Load(const StoredSnapshot& snapshot);
  void NoteIfLoaded();
  void NoteFailure(const absl::Status& status);
  void NoteSuccess();

  Nats& nats_;
  const Streams& streams_;
  const std::string store_id_;
  const absl::Notification& stop_;
  const std::function<void(Delivery, size_t)> deliver_;

  uint64_t position_ = 0;
  std::optional<int64_t> stamp_;  // Of the message at position_.
  // The end of the log when loading began. Nothing once that is reached.
  std::optional<uint64_t> target_;
  bool loaded_ = false;
  bool ever_loaded_ = false;
  bool needs_snapshot_ = false;
  absl::Time logged_;
  absl::Time last_success_;
  // When a gap that no snapshot covers was first met since then.
  absl::Time gap_since_ = absl::InfiniteFuture();
  std::atomic<bool> stuck_ = false;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_FOLLOWER_H_
