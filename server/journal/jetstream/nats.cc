#include "server/journal/jetstream/nats.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

constexpr int64_t kNanosPerSecond = 1'000'000'000;
constexpr int64_t kRequestMillis = 1500;
constexpr int64_t kTailWaitMillis = 100;
// Heartbeats come twice a second.
constexpr absl::Duration kTailDeadAfter = absl::Seconds(2);
constexpr size_t kHeaderRoom = 256;
constexpr size_t kMaxPayload = 512 << 10;

using Message = NatsPtr<natsMsg, natsMsg_Destroy>;

absl::Status Check(natsStatus status, jsErrCode code = {}) {
  if (status == NATS_OK) return absl::OkStatus();
  natsStatus last = NATS_OK;
  const char* detail = nats_GetLastError(&last);
  absl::string_view text =
      detail != nullptr && last == status ? detail : natsStatus_GetText(status);
  // Drops the library's "(file:line): ".
  if (absl::StartsWith(text, "(") && absl::StrContains(text, "): "))
    text.remove_prefix(text.find("): ") + 3);
  if (text.empty()) text = natsStatus_GetText(status);
  const std::string message = absl::StrCat("NATS: ", text);
  if (status == NATS_NOT_FOUND || code == JSStreamNotFoundErr ||
      code == JSNoMessageFoundErr)
    return absl::NotFoundError(message);
  if (status == NATS_CONNECTION_AUTH_FAILED || status == NATS_SSL_ERROR ||
      status == NATS_INVALID_ARG || status == NATS_SECURE_CONNECTION_WANTED ||
      status == NATS_SECURE_CONNECTION_REQUIRED ||
      code == JSNotEnabledForAccountErr)
    return absl::FailedPreconditionError(message);
  if (code == JSStreamReplicasNotSupportedErr)
    return absl::FailedPreconditionError(
        message + "; on a single NATS server use --replicas=1");
  return absl::UnavailableError(message);
}

absl::Status Configure(natsOptions* nats, const JetStreamOptions& options) {
  std::vector<const char*> urls(options.urls.size());
  std::transform(options.urls.begin(), options.urls.end(), urls.begin(),
                 [](const std::string& url) { return url.c_str(); });
  VANE_RETURN_IF_ERROR(
      Check(natsOptions_SetServers(nats, urls.data(), urls.size())));
  natsOptions_SetName(nats, "vane-server");
  natsOptions_SetTimeout(nats, 1000);
  natsOptions_SetWriteDeadline(nats, 2000);
  natsOptions_SetPingInterval(nats, 1000);
  natsOptions_SetMaxPingsOut(nats, 3);
  natsOptions_SetMaxReconnect(nats, -1);
  natsOptions_SetReconnectWait(nats, 250);
  // Callers send again by themselves, so nothing need wait for a reconnect.
  natsOptions_SetReconnectBufSize(nats, 1);
  natsOptions_SetSendAsap(nats, true);
  // The default handler prints to stderr. What it reports shows up as a gap.
  natsOptions_SetErrorHandler(
      nats, [](natsConnection*, natsSubscription*, natsStatus, void*) {},
      nullptr);
  if (!options.credentials_file.empty())
    VANE_RETURN_IF_ERROR(Check(natsOptions_SetUserCredentialsFromFiles(
        nats, options.credentials_file.c_str(), nullptr)));
  if (!options.ca_file.empty() || !options.certificate_file.empty() ||
      std::any_of(urls.begin(), urls.end(), [](const char* url) {
        return absl::StartsWith(url, "tls://");
      })) {
    VANE_RETURN_IF_ERROR(Check(natsOptions_SetSecure(nats, true)));
    // The library trusts no authority unless told to.
    VANE_RETURN_IF_ERROR(Check(natsOptions_LoadCATrustedCertificates(
        nats, options.ca_file.empty() ? "/etc/ssl/certs/ca-certificates.crt"
                                      : options.ca_file.c_str())));
  }
  if (options.certificate_file.empty()) return absl::OkStatus();
  return Check(natsOptions_LoadCertificatesChain(
      nats, options.certificate_file.c_str(), options.key_file.c_str()));
}

absl::string_view BytesOf(const Message& message) {
  return {natsMsg_GetData(message.get()),
          static_cast<size_t>(natsMsg_GetDataLength(message.get()))};
}

jsOptions Options() {
  jsOptions options;
  jsOptions_Init(&options);
  options.Wait = kRequestMillis;
  return options;
}

std::string NewInbox() {
  natsInbox* raw = nullptr;
  natsInbox_Create(&raw);
  const NatsPtr<natsInbox, natsInbox_Destroy> inbox(raw);
  return raw;
}

bool HasQuorum(const jsClusterInfo* cluster) {
  if (cluster == nullptr || cluster->ReplicasLen == 0) return true;
  if (cluster->Leader == nullptr || *cluster->Leader == '\0') return false;
  int heard = 1;
  for (int i = 0; i < cluster->ReplicasLen; ++i)
    heard += !cluster->Replicas[i]->Offline &&
             cluster->Replicas[i]->Active < 3 * kNanosPerSecond;
  return 2 * heard > cluster->ReplicasLen + 1;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Nats>> Nats::Connect(
    const JetStreamOptions& options) {
  natsOptions* raw_settings = nullptr;
  VANE_RETURN_IF_ERROR(Check(natsOptions_Create(&raw_settings)));
  const NatsPtr<natsOptions, natsOptions_Destroy> settings(raw_settings);
  VANE_RETURN_IF_ERROR(Configure(raw_settings, options));

  std::unique_ptr<Nats> nats(new Nats);
  natsConnection* connection = nullptr;
  VANE_RETURN_IF_ERROR(
      Check(natsConnection_Connect(&connection, raw_settings)));
  nats->connection_.reset(connection);
  const auto limit =
      static_cast<size_t>(natsConnection_GetMaxPayload(connection));
  if (limit < 16 * kHeaderRoom)
    return absl::FailedPreconditionError(
        "NATS: max_payload must be at least 4096");
  nats->payload_limit_ = std::min(limit - kHeaderRoom, kMaxPayload);
  jsCtx* context = nullptr;
  jsOptions defaults = Options();
  VANE_RETURN_IF_ERROR(
      Check(natsConnection_JetStream(&context, connection, &defaults)));
  nats->context_.reset(context);
  natsSubscription* acks = nullptr;
  nats->ack_subject_ = NewInbox();
  VANE_RETURN_IF_ERROR(Check(natsConnection_SubscribeSync(
      &acks, connection, nats->ack_subject_.c_str())));
  nats->acks_.reset(acks);
  return nats;
}

Nats::~Nats() {
  // The library leaks a message that it has half read, so this lets the last
  // ones of dropped tails arrive.
  if (!retired_.empty())
    natsConnection_FlushTimeout(connection_.get(), kRequestMillis);
  // Closing waits for the reading thread.
  natsConnection_Close(connection_.get());
}

absl::Status Nats::CreateStream(const std::string& name,
                                const std::string& subjects,
                                const std::string& description, int replicas) {
  const char* subject_list[] = {subjects.c_str()};
  jsStreamConfig config;
  jsStreamConfig_Init(&config);
  config.Name = name.c_str();
  config.Description = description.c_str();
  config.Subjects = subject_list;
  config.SubjectsLen = 1;
  config.Storage = js_FileStorage;
  config.Replicas = replicas;
  // A full stream must refuse new messages, not drop old ones.
  config.Discard = js_DiscardNew;
  config.DenyPurge = true;  // See Purger.
  jsErrCode code = {};
  const natsStatus status =
      js_AddStream(nullptr, context_.get(), &config, nullptr, &code);
  return Check(status, code);
}

absl::StatusOr<StreamInfo> Nats::Info(const std::string& stream,
                                      bool with_subjects) {
  jsOptions options = Options();
  if (with_subjects) options.Stream.Info.SubjectsFilter = ">";
  jsStreamInfo* raw = nullptr;
  jsErrCode code = {};
  const natsStatus status =
      js_GetStreamInfo(&raw, context_.get(), stream.c_str(), &options, &code);
  VANE_RETURN_IF_ERROR(Check(status, code));
  const NatsPtr<jsStreamInfo, jsStreamInfo_Destroy> owner(raw);
  StreamInfo info = {
      raw->Config->Description == nullptr ? "" : raw->Config->Description,
      raw->State.FirstSeq, raw->State.LastSeq, HasQuorum(raw->Cluster),
      static_cast<int>(raw->Config->Replicas)};
  for (int i = 0;
       raw->State.Subjects != nullptr && i < raw->State.Subjects->Count; ++i)
    info.subjects.emplace_back(raw->State.Subjects->List[i].Subject);
  return info;
}

absl::Status Nats::Delete(const std::string& stream, uint64_t first,
                          uint64_t count) {
  // The library's call waits for each, which is too slow for a log.
  const std::string subject = "$JS.API.STREAM.MSG.DELETE." + stream;
  const uint64_t last = first + count - 1;
  for (uint64_t position = first; position < last; ++position) {
    VANE_RETURN_IF_ERROR(Check(natsConnection_PublishString(
        connection_.get(), subject.c_str(),
        absl::StrCat(R"({"no_erase":true,"seq":)", position, "}").c_str())));
  }
  jsErrCode code = {};
  const natsStatus status =
      js_DeleteMsg(context_.get(), stream.c_str(), last, nullptr, &code);
  absl::Status result = Check(status, code);
  // Which code says "gone" depends on where in NATS's files the message was.
  if (code == JSSequenceNotFoundErr ||
      (code == JSStreamMsgDeleteFailed &&
       absl::StrContains(result.message(), "no message found")))
    return absl::OkStatus();
  return result;
}

absl::Status Nats::Send(const std::string& subject, absl::string_view message) {
  return Check(natsConnection_PublishRequest(connection_.get(), subject.c_str(),
                                             ack_subject_.c_str(),
                                             message.data(), message.size()));
}

std::optional<std::string> Nats::TakeRefusal() {
  std::optional<std::string> refusal;
  natsMsg* raw = nullptr;
  for (uint64_t waiting = 0;
       natsSubscription_QueuedMsgs(acks_.get(), &waiting) == NATS_OK &&
       waiting > 0;) {
    if (natsSubscription_NextMsg(&raw, acks_.get(), 1) != NATS_OK) continue;
    const Message ack(raw);
    if (absl::StrContains(BytesOf(ack), "\"error\""))
      refusal = std::string(BytesOf(ack));
  }
  return refusal;
}

absl::StatusOr<uint64_t> Nats::Store(const std::string& subject,
                                     absl::string_view message) {
  jsPubAck* raw = nullptr;
  VANE_RETURN_IF_ERROR(
      Check(js_Publish(&raw, context_.get(), subject.c_str(), message.data(),
                       message.size(), nullptr, nullptr)));
  const NatsPtr<jsPubAck, jsPubAck_Destroy> owner(raw);
  return raw->Sequence;
}

absl::StatusOr<Nats::Stored> Nats::Get(const std::string& stream,
                                       uint64_t position) {
  natsMsg* raw = nullptr;
  VANE_RETURN_IF_ERROR(Check(js_GetMsg(&raw, context_.get(), stream.c_str(),
                                       position, nullptr, nullptr)));
  const Message message(raw);
  return Stored{natsMsg_GetSubject(raw), std::string(BytesOf(message))};
}

absl::StatusOr<std::string> Nats::GetLast(const std::string& stream,
                                          const std::string& subject) {
  natsMsg* raw = nullptr;
  VANE_RETURN_IF_ERROR(Check(js_GetLastMsg(&raw, context_.get(), stream.c_str(),
                                           subject.c_str(), nullptr, nullptr)));
  return std::string(BytesOf(Message(raw)));
}

absl::StatusOr<Nats::Tail> Nats::Follow(const std::string& stream,
                                        uint64_t position, bool headers_only,
                                        absl::Duration patience) {
  // The reading thread sees the reply after any message of a retired tail. A
  // flush would not do: one that races a reconnect fails all later ones.
  if (!retired_.empty()) VANE_RETURN_IF_ERROR(Info(stream).status());
  retired_.clear();
  const std::string inbox = NewInbox();
  natsSubscription* subscription = nullptr;
  VANE_RETURN_IF_ERROR(Check(natsConnection_SubscribeSync(
      &subscription, connection_.get(), inbox.c_str())));
  Tail tail(this, subscription);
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
  jsOptions options = Options();
  options.Wait = std::min(kRequestMillis, absl::ToInt64Milliseconds(patience));
  jsConsumerInfo* raw = nullptr;
  VANE_RETURN_IF_ERROR(Check(js_AddConsumer(
      &raw, context_.get(), stream.c_str(), &config, &options, nullptr)));
  const NatsPtr<jsConsumerInfo, jsConsumerInfo_Destroy> owner(raw);
  if (raw->Cluster != nullptr && raw->Cluster->Leader != nullptr)
    tail.node_ = raw->Cluster->Leader;
  return tail;
}

Nats::Tail::Tail(Nats* nats, natsSubscription* subscription)
    : connection_(nats->connection_.get()),
      subscription_(subscription, {nats}),
      heard_(SteadyNow()) {}

void Nats::Tail::Retire::operator()(natsSubscription* subscription) const {
  natsSubscription_Unsubscribe(subscription);
  nats->retired_.emplace_back(subscription);
}

absl::StatusOr<std::optional<Nats::Tail::Message>> Nats::Tail::Next() {
  natsMsg* raw = nullptr;
  const natsStatus status =
      natsSubscription_NextMsg(&raw, subscription_.get(), kTailWaitMillis);
  if (status == NATS_TIMEOUT && SteadyNow() - heard_ < kTailDeadAfter)
    return std::nullopt;
  VANE_RETURN_IF_ERROR(Check(status));
  message_.reset(raw);
  heard_ = SteadyNow();

  const char* value = nullptr;
  if (natsMsgHeader_Get(raw, "Status", &value) != NATS_OK) {
    jsMsgMetaData* metadata = nullptr;
    VANE_RETURN_IF_ERROR(Check(natsMsg_GetMetaData(&metadata, raw)));
    const NatsPtr<jsMsgMetaData, jsMsgMetaData_Destroy> owner(metadata);
    delivered_ = metadata->Sequence.Consumer;
    return Message{metadata->Sequence.Stream, metadata->Timestamp,
                   BytesOf(message_)};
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
    VANE_RETURN_IF_ERROR(
        Check(natsConnection_Publish(connection_, reply, nullptr, 0)));
  return std::nullopt;
}

}  // namespace vane
