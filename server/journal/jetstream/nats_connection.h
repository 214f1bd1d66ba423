#ifndef VANE_SERVER_JOURNAL_JETSTREAM_NATS_CONNECTION_H_
#define VANE_SERVER_JOURNAL_JETSTREAM_NATS_CONNECTION_H_

#include <nats/nats.h>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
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
using NatsMessage = NatsPtr<natsMsg, natsMsg_Destroy>;

inline constexpr int64_t kNatsRequestMillis = 1500;

// Errors that may pass are UNAVAILABLE; NOT_FOUND is a missing stream or
// message; RESOURCE_EXHAUSTED is full storage; FAILED_PRECONDITION needs the
// operator.
absl::Status NatsStatus(natsStatus status, jsErrCode code = {});
// The same for an error in a reply of JetStream's.
absl::Status JetStreamError(int code, absl::string_view description);

absl::string_view PayloadOf(const NatsMessage& message);
std::string NewInbox();

// One connection of the NATS library. It reconnects by itself, but the library
// closes it for good after some errors.
class NatsConnection {
 public:
  static absl::StatusOr<std::shared_ptr<NatsConnection>> Open(
      const JetStreamOptions& options);
  ~NatsConnection();

  natsConnection* get() const { return connection_.get(); }
  jsCtx* context() const { return context_.get(); }
  // What one message can carry besides our headers.
  size_t payload_limit();
  // NATS reports a missing permission apart from the call that needed it.
  // Returns the last such error, unless it came before `time`.
  absl::Status ErrorSince(absl::Time time) const;

  // Replies to subjects that start with ack_prefix() arrive at acks().
  const std::string& ack_prefix() const { return ack_prefix_; }
  natsSubscription* acks() const { return acks_.get(); }

  // Before 3.6.1 the library's reading thread uses a subscription without
  // holding it. So one is retired, and freed only once that thread is known to
  // have moved on: after the reply to a later request. For one thread only.
  void Retire(natsSubscription* subscription);
  bool has_retired() const { return !retired_.empty(); }
  void FreeRetired() { retired_.clear(); }

 private:
  using Subscription = NatsPtr<natsSubscription, natsSubscription_Destroy>;

  NatsConnection() = default;

  NatsPtr<natsConnection, natsConnection_Destroy> connection_;
  NatsPtr<jsCtx, jsCtx_Destroy> context_;
  Subscription acks_;
  std::vector<Subscription> retired_;
  std::string ack_prefix_;
  std::atomic<size_t> max_payload_ = SIZE_MAX;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_NATS_CONNECTION_H_
