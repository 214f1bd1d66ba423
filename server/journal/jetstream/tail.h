#ifndef VANE_SERVER_JOURNAL_JETSTREAM_TAIL_H_
#define VANE_SERVER_JOURNAL_JETSTREAM_TAIL_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "server/journal/jetstream/nats.h"

namespace vane {

// Delivers the messages of one node's copy of a stream as they are stored. It
// may skip some, so the caller checks positions. All tails of one Nats belong
// to one thread.
class Tail {
 public:
  struct Message {
    uint64_t position;
    int64_t stamp;            // When the leader took it, in nanoseconds.
    absl::string_view bytes;  // Valid until the next call.
  };

  static absl::StatusOr<Tail> Open(Nats& nats, const std::string& stream,
                                   uint64_t position, bool headers_only,
                                   absl::Duration patience);

  // Nothing if none comes for a moment. An error once the tail is dead.
  absl::StatusOr<std::optional<Message>> Next();
  const std::string& node() const { return node_; }

 private:
  struct Retire {
    void operator()(natsSubscription* subscription) const {
      connection->Retire(subscription);
    }
    std::shared_ptr<NatsConnection> connection;
  };

  Tail(std::shared_ptr<NatsConnection> connection,
       natsSubscription* subscription);

  std::unique_ptr<natsSubscription, Retire> subscription_;
  std::string node_;
  NatsMessage message_;
  absl::Time heard_;
  uint64_t delivered_ = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_TAIL_H_
