#include "server/journal/jetstream/tail.h"

#include <algorithm>
#include <utility>

#include "absl/strings/numbers.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

constexpr int64_t kNanosPerSecond = 1'000'000'000;
constexpr int64_t kTailWaitMillis = 100;
// Heartbeats come twice a second.
constexpr absl::Duration kTailDeadAfter = absl::Seconds(2);

}  // namespace

absl::StatusOr<Tail> Tail::Open(Nats& nats, const std::string& stream,
                                uint64_t position, bool headers_only,
                                absl::Duration patience) {
  VANE_ASSIGN_OR_RETURN(const auto connection, nats.connection());
  const absl::Time began = SteadyNow();
  if (connection->has_retired()) {
    // A flush would not do: one that races a reconnect fails all later ones.
    natsMsg* reply = nullptr;
    VANE_RETURN_IF_ERROR(NatsStatus(natsConnection_RequestString(
        &reply, connection->get(), ("$JS.API.STREAM.INFO." + stream).c_str(),
        "", kNatsRequestMillis)));
    natsMsg_Destroy(reply);
    connection->FreeRetired();
  }
  const std::string inbox = NewInbox();
  natsSubscription* subscription = nullptr;
  VANE_RETURN_IF_ERROR(NatsStatus(natsConnection_SubscribeSync(
      &subscription, connection->get(), inbox.c_str())));
  Tail tail(connection, subscription);
  // Flow control bounds the bytes in flight, whatever their number.
  natsSubscription_SetPendingLimits(subscription, -1, 128 << 20);

  jsConsumerConfig config;
  jsConsumerConfig_Init(&config);
  config.DeliverSubject = inbox.c_str();
  config.DeliverPolicy = js_DeliverByStartSequence;
  config.OptStartSeq = position;
  config.AckPolicy = js_AckNone;
  config.FlowControl = true;
  config.Heartbeat = kNanosPerSecond / 2;
  config.InactiveThreshold = 5 * kNanosPerSecond;
  config.Replicas = 1;
  config.MemoryStorage = true;
  config.HeadersOnly = headers_only;
  jsOptions options;
  jsOptions_Init(&options);
  options.Wait =
      std::min(kNatsRequestMillis, absl::ToInt64Milliseconds(patience));
  jsConsumerInfo* raw = nullptr;
  const absl::Status added = NatsStatus(js_AddConsumer(
      &raw, connection->context(), stream.c_str(), &config, &options, nullptr));
  if (!added.ok()) {
    VANE_RETURN_IF_ERROR(connection->ErrorSince(began));
    return added;
  }
  const NatsPtr<jsConsumerInfo, jsConsumerInfo_Destroy> owner(raw);
  if (raw->Cluster != nullptr && raw->Cluster->Leader != nullptr)
    tail.node_ = raw->Cluster->Leader;
  return tail;
}

Tail::Tail(std::shared_ptr<NatsConnection> connection,
           natsSubscription* subscription)
    : subscription_(subscription, {std::move(connection)}),
      heard_(SteadyNow()) {}

absl::StatusOr<std::optional<Tail::Message>> Tail::Next() {
  natsMsg* raw = nullptr;
  const natsStatus status =
      natsSubscription_NextMsg(&raw, subscription_.get(), kTailWaitMillis);
  if (status == NATS_TIMEOUT && SteadyNow() - heard_ < kTailDeadAfter)
    return std::nullopt;
  VANE_RETURN_IF_ERROR(NatsStatus(status));
  message_.reset(raw);
  heard_ = SteadyNow();

  const char* value = nullptr;
  if (natsMsgHeader_Get(raw, "Status", &value) != NATS_OK) {
    jsMsgMetaData* metadata = nullptr;
    VANE_RETURN_IF_ERROR(NatsStatus(natsMsg_GetMetaData(&metadata, raw)));
    const NatsPtr<jsMsgMetaData, jsMsgMetaData_Destroy> owner(metadata);
    delivered_ = metadata->Sequence.Consumer;
    return Message{metadata->Sequence.Stream, metadata->Timestamp,
                   PayloadOf(message_)};
  }
  // A heartbeat, or flow control asking whether we have read this far.
  uint64_t sent = 0;
  if (natsMsgHeader_Get(raw, "Nats-Last-Consumer", &value) == NATS_OK &&
      absl::SimpleAtoi(value, &sent) && sent > delivered_)
    return absl::UnavailableError("NATS: messages were lost on their way here");
  const char* reply = natsMsg_GetReply(raw);
  if (natsMsgHeader_Get(raw, "Nats-Consumer-Stalled", &value) == NATS_OK)
    reply = value;
  if (reply != nullptr && *reply != '\0')
    VANE_RETURN_IF_ERROR(NatsStatus(natsConnection_Publish(
        subscription_.get_deleter().connection->get(), reply, nullptr, 0)));
  return std::nullopt;
}

}  // namespace vane
