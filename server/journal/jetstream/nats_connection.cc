#include "server/journal/jetstream/nats_connection.h"

#include <algorithm>
#include <map>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/synchronization/mutex.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

constexpr size_t kHeaderRoom = 256;
constexpr size_t kMinMaxPayload = 4096;
constexpr size_t kMaxPayload = 512 << 10;
constexpr int kSignedTries = 5;

// The last error of each open connection. The library reports errors on a
// thread of its own, which may outlive the connection's owner.
struct AsyncErrors {
  struct Last {
    absl::Status status;
    absl::Time time;
  };

  static AsyncErrors& Get() {
    static auto* const errors = new AsyncErrors;
    return *errors;
  }

  absl::Mutex mutex;
  std::map<const natsConnection*, Last> last;
};

void NoteAsyncError(natsConnection* connection, natsSubscription* /*unused*/,
                    natsStatus status, void* /*unused*/) {
  // Messages that were dropped show up as a gap.
  if (status == NATS_SLOW_CONSUMER) return;
  AsyncErrors& errors = AsyncErrors::Get();
  absl::MutexLock lock(&errors.mutex);
  const auto found = errors.last.find(connection);
  if (found != errors.last.end())
    found->second = {NatsStatus(status), SteadyNow()};
}

absl::Status Configure(natsOptions* nats, const JetStreamOptions& options) {
  std::vector<const char*> urls(options.urls.size());
  std::transform(options.urls.begin(), options.urls.end(), urls.begin(),
                 [](const std::string& url) { return url.c_str(); });
  VANE_RETURN_IF_ERROR(
      NatsStatus(natsOptions_SetServers(nats, urls.data(), urls.size())));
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
  natsOptions_SetErrorHandler(nats, NoteAsyncError, nullptr);
  if (!options.credentials_file.empty())
    VANE_RETURN_IF_ERROR(NatsStatus(natsOptions_SetUserCredentialsFromFiles(
        nats, options.credentials_file.c_str(), nullptr)));
  if (!options.ca_file.empty() || !options.certificate_file.empty() ||
      std::any_of(urls.begin(), urls.end(), [](const char* url) {
        return absl::StartsWith(url, "tls://");
      })) {
    VANE_RETURN_IF_ERROR(NatsStatus(natsOptions_SetSecure(nats, true)));
    // The library trusts no authority unless told to.
    VANE_RETURN_IF_ERROR(NatsStatus(natsOptions_LoadCATrustedCertificates(
        nats, options.ca_file.empty() ? "/etc/ssl/certs/ca-certificates.crt"
                                      : options.ca_file.c_str())));
  }
  if (options.certificate_file.empty()) return absl::OkStatus();
  return NatsStatus(natsOptions_LoadCertificatesChain(
      nats, options.certificate_file.c_str(), options.key_file.c_str()));
}

}  // namespace

absl::Status JetStreamError(int code, absl::string_view description) {
  const std::string message = absl::StrCat("NATS: ", description);
  switch (code) {
    case JSStreamNotFoundErr:
    case JSNoMessageFoundErr:
    case JSSequenceNotFoundErr:
      return absl::NotFoundError(message);
    case JSStreamMsgDeleteFailed:
      // Which code says "gone" depends on where in NATS's files the message
      // was.
      if (absl::StrContains(description, "no message found"))
        return absl::NotFoundError(message);
      break;
    case JSStreamStoreFailedErr:
      if (!absl::StrContains(description, "maximum") &&
          !absl::StrContains(description, "no space"))
        break;
      [[fallthrough]];
    case JSAccountResourcesExceededErr:
    case JSInsufficientResourcesErr:
    case JSStorageResourcesExceededErr:
      return absl::ResourceExhaustedError(
          absl::StrCat("JetStream's storage is full (", description, ")"));
    case JSNotEnabledForAccountErr:
      return absl::FailedPreconditionError(message);
    case JSStreamReplicasNotSupportedErr:
      return absl::FailedPreconditionError(
          message + "; on a single NATS server use --replicas=1");
    default:
      break;
  }
  return absl::UnavailableError(message);
}

absl::Status NatsStatus(natsStatus status, jsErrCode code) {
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
  if (status == NATS_NOT_FOUND) return absl::NotFoundError(message);
  if (status == NATS_CONNECTION_AUTH_FAILED || status == NATS_NOT_PERMITTED ||
      status == NATS_SSL_ERROR || status == NATS_INVALID_ARG ||
      status == NATS_SECURE_CONNECTION_WANTED ||
      status == NATS_SECURE_CONNECTION_REQUIRED)
    return absl::FailedPreconditionError(message);
  return JetStreamError(code, text);
}

absl::string_view PayloadOf(const NatsMessage& message) {
  return {natsMsg_GetData(message.get()),
          static_cast<size_t>(natsMsg_GetDataLength(message.get()))};
}

std::string NewInbox() {
  natsInbox* raw = nullptr;
  natsInbox_Create(&raw);
  const NatsPtr<natsInbox, natsInbox_Destroy> inbox(raw);
  return raw;
}

absl::StatusOr<std::shared_ptr<NatsConnection>> NatsConnection::Open(
    const JetStreamOptions& options) {
  natsOptions* raw_settings = nullptr;
  VANE_RETURN_IF_ERROR(NatsStatus(natsOptions_Create(&raw_settings)));
  const NatsPtr<natsOptions, natsOptions_Destroy> settings(raw_settings);
  VANE_RETURN_IF_ERROR(Configure(raw_settings, options));

  std::shared_ptr<NatsConnection> opened(new NatsConnection);
  natsConnection* connection = nullptr;
  natsStatus connected = natsConnection_Connect(&connection, raw_settings);
  // Old versions of the library leave out a signature whose first byte is 0, so
  // NATS refuses good credentials once in 256 times. Each try is signed anew.
  for (int tries = 1;
       tries < kSignedTries && !options.credentials_file.empty() &&
       connected == NATS_CONNECTION_AUTH_FAILED;
       ++tries)
    connected = natsConnection_Connect(&connection, raw_settings);
  VANE_RETURN_IF_ERROR(NatsStatus(connected));
  opened->connection_.reset(connection);
  {
    AsyncErrors& errors = AsyncErrors::Get();
    absl::MutexLock lock(&errors.mutex);
    errors.last[connection] = {};
  }
  jsCtx* context = nullptr;
  jsOptions defaults;
  jsOptions_Init(&defaults);
  defaults.Wait = kNatsRequestMillis;
  VANE_RETURN_IF_ERROR(
      NatsStatus(natsConnection_JetStream(&context, connection, &defaults)));
  opened->context_.reset(context);
  natsSubscription* acks = nullptr;
  opened->ack_prefix_ = NewInbox() + ".";
  VANE_RETURN_IF_ERROR(NatsStatus(natsConnection_SubscribeSync(
      &acks, connection, (opened->ack_prefix_ + "*").c_str())));
  opened->acks_.reset(acks);

  // An account's max_payload follows the handshake, so it takes a round trip.
  VANE_RETURN_IF_ERROR(
      NatsStatus(natsConnection_FlushTimeout(connection, kNatsRequestMillis)));
  if (static_cast<size_t>(natsConnection_GetMaxPayload(connection)) <
      kMinMaxPayload)
    return absl::FailedPreconditionError(
        absl::StrCat("NATS: max_payload must be at least ", kMinMaxPayload));
  opened->payload_limit();
  return opened;
}

NatsConnection::~NatsConnection() {
  // The library leaks a message that it has half read, so this lets the last
  // ones of dropped tails arrive.
  if (has_retired()) natsConnection_FlushTimeout(get(), kNatsRequestMillis);
  // Closing waits for the reading thread.
  natsConnection_Close(get());
  AsyncErrors& errors = AsyncErrors::Get();
  absl::MutexLock lock(&errors.mutex);
  errors.last.erase(get());
}

size_t NatsConnection::payload_limit() {
  // Just after a reconnect the library knows only the server's limit, not the
  // account's. So the lowest that was ever seen holds.
  const auto now = static_cast<size_t>(natsConnection_GetMaxPayload(get()));
  if (now >= kMinMaxPayload && now < max_payload_) max_payload_ = now;
  return std::min(max_payload_ - kHeaderRoom, kMaxPayload);
}

absl::Status NatsConnection::ErrorSince(absl::Time time) const {
  AsyncErrors& errors = AsyncErrors::Get();
  absl::MutexLock lock(&errors.mutex);
  const AsyncErrors::Last& last = errors.last.at(get());
  return last.time >= time ? last.status : absl::OkStatus();
}

void NatsConnection::Retire(natsSubscription* subscription) {
  natsSubscription_Unsubscribe(subscription);
  retired_.emplace_back(subscription);
}

}  // namespace vane
