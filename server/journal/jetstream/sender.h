#ifndef VANE_SERVER_JOURNAL_JETSTREAM_SENDER_H_
#define VANE_SERVER_JOURNAL_JETSTREAM_SENDER_H_

#include <atomic>
#include <cstdint>
#include <functional>
#include <string>

#include "absl/synchronization/mutex.h"
#include "absl/synchronization/notification.h"
#include "server/journal/channel.h"
#include "server/journal/jetstream/nats.h"
#include "server/journal/jetstream/outbox.h"

namespace vane {

// Publishes messages to the log, and learns from NATS's answers whether they
// are being stored. It never sends one again; the outbox does that.
class Sender {
 public:
  // Called for a sending that NATS has certainly not stored, for lack of room.
  using OnNoRoom = std::function<void(uint64_t ticket, absl::Status)>;
  struct Trouble {
    absl::Status status;
    absl::Time since = absl::InfiniteFuture();
  };

  Sender(Nats* nats, std::string subject, const absl::Notification* stop,
         OnNoRoom on_no_room);

  // Runs until told to stop. The other methods are for any thread.
  void Run();
  Channel<Outgoing>& outgoing() { return outgoing_; }
  // Why messages are not being stored. OK if they are.
  Trouble trouble() const;
  // Drops all messages for as long as `safe` is an error.
  void HoldUnless(const absl::Status& safe);
  // In an older NATS cluster each node judges by itself whether it has room, so
  // a message that the leader refuses may be stored by the others.
  void TrustRefusals(bool trust) { trust_refusals_ = trust; }

 private:
  void Send(const Outgoing& message);
  void Note(const absl::Status& status);

  Nats& nats_;
  const std::string subject_;
  const absl::Notification& stop_;
  const OnNoRoom on_no_room_;
  Channel<Outgoing> outgoing_{SIZE_MAX};  // The database bounds pending writes.
  std::atomic<bool> trust_refusals_ = false;
  absl::Time last_sent_;
  absl::Time unanswered_since_ = absl::InfiniteFuture();
  bool logged_ = false;

  mutable absl::Mutex mutex_;
  Trouble trouble_;
  Trouble hold_;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_SENDER_H_
