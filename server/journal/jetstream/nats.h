#ifndef VANE_SERVER_JOURNAL_JETSTREAM_NATS_H_
#define VANE_SERVER_JOURNAL_JETSTREAM_NATS_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/synchronization/mutex.h"
#include "absl/time/time.h"
#include "server/journal/jetstream/nats_connection.h"

namespace vane {

struct StreamInfo {
  std::string description;
  std::vector<std::string> bound_subjects;  // Those that the stream listens on.
  std::string created;                      // A time, in NATS's spelling.
  int copies = 1;
  bool denies_purge = false;
  std::string unsafe_setting;  // One under which it can lose messages, if any.
  bool current_nats = false;   // Whether its leader runs NATS 2.14 or later.

  uint64_t first = 0;  // The range of positions that the stream holds.
  uint64_t last = 0;
  bool has_quorum = true;
  std::vector<std::string> subjects;  // Those with messages. Only if asked for.
};

// The calls that the journal makes to NATS. They block for a few seconds at
// most, and fail as NatsStatus() says. Thread-safe.
//
// It connects when first used. It connects anew if the library has closed the
// connection, or if nothing has been answered for a while, since the node at
// its other end may be cut off from the others.
class Nats {
 public:
  explicit Nats(JetStreamOptions options) : options_(std::move(options)) {}

  absl::StatusOr<std::shared_ptr<NatsConnection>> connection();
  // What one message can carry besides our headers. Known once connected.
  size_t payload_limit() const { return payload_limit_; }

  absl::Status CreateStream(const std::string& name,
                            const std::vector<std::string>& subjects,
                            const std::string& description, int replicas);
  // Changes the subjects that a stream listens on, and no other setting.
  absl::Status BindSubjects(const std::string& stream,
                            const std::vector<std::string>& subjects);
  absl::StatusOr<StreamInfo> Info(const std::string& stream,
                                  bool with_subjects = false);
  // Drops the messages before `position`.
  absl::Status Purge(const std::string& stream, uint64_t position);
  // Deletes `count` messages from `first` on, but waits only for the last. One
  // that is gone already is no error.
  absl::Status Delete(const std::string& stream, uint64_t first,
                      uint64_t count);

  // Does not wait for the message to be stored. NATS's answer turns up in
  // TakeAcks() under `ticket`, or under 0 if it names no message.
  //
  // It sets no Nats-Msg-Id. In NATS 2.9 each node drops repeats by its own
  // memory, and one that alone drops a message stores all later ones a position
  // early.
  absl::Status Send(const std::string& subject, absl::string_view message,
                    uint64_t ticket);
  struct Ack {
    uint64_t ticket = 0;
    absl::Status status;
  };
  // For the thread that sends.
  std::vector<Ack> TakeAcks();

  // Waits until the message is stored, and returns its position.
  absl::StatusOr<uint64_t> Store(const std::string& subject,
                                 absl::string_view message);
  struct Stored {
    std::string subject;
    std::string bytes;
  };
  absl::StatusOr<Stored> Get(const std::string& stream, uint64_t position);
  absl::StatusOr<Stored> GetLast(const std::string& stream,
                                 const std::string& subject);

 private:
  // Runs a call of the library that waits for a reply.
  absl::Status Call(const std::function<natsStatus(NatsConnection&)>& call);
  absl::StatusOr<std::string> Request(const std::string& subject,
                                      absl::string_view body);
  // The error in a reply of JetStream's, if it has one.
  static absl::Status ErrorIn(absl::string_view reply);
  void NoteAnswer(bool answered);

  const JetStreamOptions options_;
  std::atomic<size_t> payload_limit_ = 0;
  absl::Time acks_taken_;

  absl::Mutex mutex_;
  std::shared_ptr<NatsConnection> connection_;
  absl::Time unanswered_since_ = absl::InfiniteFuture();
  absl::Status open_failure_;
  absl::Time open_not_before_ = absl::InfinitePast();
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_NATS_H_
