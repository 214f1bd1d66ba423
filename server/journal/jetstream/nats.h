#ifndef VANE_SERVER_JOURNAL_JETSTREAM_NATS_H_
#define VANE_SERVER_JOURNAL_JETSTREAM_NATS_H_

#include <nats/nats.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/time/time.h"
#include "server/journal/jetstream/jetstream_journal.h"

namespace vane {

template <auto kDestroy>
struct NatsDeleter {
  template <typename T>
  void operator()(T* object) const {
    kDestroy(object);
  }
};
template <typename T, auto kDestroy>
using NatsPtr = std::unique_ptr<T, NatsDeleter<kDestroy>>;

struct StreamInfo {
  std::string description;
  uint64_t first = 0;  // The range of positions that the stream holds.
  uint64_t last = 0;
  bool has_quorum = true;
  int copies = 1;
  std::vector<std::string> subjects;  // Only if asked for.
};

// A connection that reconnects by itself. Calls block for a few seconds at
// most. Errors that may pass are UNAVAILABLE; NOT_FOUND is a missing stream or
// message; FAILED_PRECONDITION needs the operator.
class Nats {
 public:
  static absl::StatusOr<std::unique_ptr<Nats>> Connect(
      const JetStreamOptions& options);
  ~Nats();

  // What one message can carry besides our headers.
  size_t payload_limit() const { return payload_limit_; }

  absl::Status CreateStream(const std::string& name,
                            const std::string& subjects,
                            const std::string& description, int replicas);
  absl::StatusOr<StreamInfo> Info(const std::string& stream,
                                  bool with_subjects = false);
  // Deletes `count` messages from `first` on, but waits only for the last. One
  // that is gone already is no error.
  absl::Status Delete(const std::string& stream, uint64_t first,
                      uint64_t count);

  // Does not wait for the message to be stored. If NATS refuses it, its reason
  // turns up in TakeRefusal().
  //
  // It sets no Nats-Msg-Id. In NATS 2.9 each node drops repeats by its own
  // memory, and one that alone drops a message stores all later ones a position
  // early.
  absl::Status Send(const std::string& subject, absl::string_view message);
  std::optional<std::string> TakeRefusal();
  // Waits until the message is stored, and returns its position.
  absl::StatusOr<uint64_t> Store(const std::string& subject,
                                 absl::string_view message);
  struct Stored {
    std::string subject;
    std::string bytes;
  };
  absl::StatusOr<Stored> Get(const std::string& stream, uint64_t position);
  absl::StatusOr<std::string> GetLast(const std::string& stream,
                                      const std::string& subject);

  // Delivers the messages of one node's copy of a stream as they are stored. It
  // may skip some, so the caller checks positions.
  class Tail {
   public:
    struct Message {
      uint64_t position;
      int64_t stamp;            // When the leader took it, in nanoseconds.
      absl::string_view bytes;  // Valid until the next call.
    };
    // Nothing if none comes for a moment. An error once the tail is dead.
    absl::StatusOr<std::optional<Message>> Next();
    const std::string& node() const { return node_; }

   private:
    friend class Nats;
    struct Retire {
      void operator()(natsSubscription* subscription) const;
      Nats* nats;
    };
    Tail(Nats* nats, natsSubscription* subscription);

    natsConnection* connection_;
    std::unique_ptr<natsSubscription, Retire> subscription_;
    std::string node_;
    NatsPtr<natsMsg, natsMsg_Destroy> message_;
    absl::Time heard_;
    uint64_t delivered_ = 0;
  };
  // All tails of a connection belong to one thread.
  absl::StatusOr<Tail> Follow(const std::string& stream, uint64_t position,
                              bool headers_only, absl::Duration patience);

 private:
  Nats() = default;

  NatsPtr<natsConnection, natsConnection_Destroy> connection_;
  NatsPtr<jsCtx, jsCtx_Destroy> context_;
  // Before 3.6.1 the library's reading thread uses a subscription without
  // holding it. So one is freed only once that thread is known to have moved
  // on.
  NatsPtr<natsSubscription, natsSubscription_Destroy> acks_;
  std::vector<NatsPtr<natsSubscription, natsSubscription_Destroy>> retired_;
  std::string ack_subject_;
  size_t payload_limit_ = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_NATS_H_
