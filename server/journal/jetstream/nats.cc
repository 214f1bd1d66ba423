// The connection's upkeep, and the calls that move messages.

#include "server/journal/jetstream/nats.h"

#include <algorithm>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

constexpr absl::Duration kReopenAfterSilence = absl::Seconds(3);
constexpr absl::Duration kPauseBetweenOpens = absl::Milliseconds(250);

Nats::Stored ToStored(natsMsg* raw) {
  const NatsMessage message(raw);
  return {natsMsg_GetSubject(raw), std::string(PayloadOf(message))};
}

}  // namespace

absl::StatusOr<std::shared_ptr<NatsConnection>> Nats::connection() {
  absl::MutexLock lock(&mutex_);
  if (connection_ != nullptr && natsConnection_IsClosed(connection_->get()))
    connection_ = nullptr;
  const bool silent = SteadyNow() - unanswered_since_ > kReopenAfterSilence;
  if ((connection_ == nullptr || silent) && SteadyNow() >= open_not_before_) {
    // A silent connection stays unless another can be made, since it may know
    // of more servers than the options name.
    auto opened = NatsConnection::Open(options_);
    open_failure_ = opened.status();
    if (opened.ok()) connection_ = *std::move(opened);
    open_not_before_ = SteadyNow() + kPauseBetweenOpens;
    unanswered_since_ = absl::InfiniteFuture();
  }
  if (connection_ == nullptr)
    return open_failure_.ok()
               ? absl::UnavailableError("NATS closed the connection")
               : open_failure_;
  payload_limit_ = connection_->payload_limit();
  return connection_;
}

void Nats::NoteAnswer(bool answered) {
  absl::MutexLock lock(&mutex_);
  unanswered_since_ = answered ? absl::InfiniteFuture()
                               : std::min(unanswered_since_, SteadyNow());
}

absl::Status Nats::Call(
    const std::function<natsStatus(NatsConnection&)>& call) {
  VANE_ASSIGN_OR_RETURN(const auto connected, connection());
  const absl::Time began = SteadyNow();
  const natsStatus result = call(*connected);
  absl::Status status = NatsStatus(result);
  if (absl::IsUnavailable(status)) NoteAnswer(false);
  if (result == NATS_TIMEOUT)
    VANE_RETURN_IF_ERROR(connected->ErrorSince(began));
  return status;
}

absl::StatusOr<std::string> Nats::Request(const std::string& subject,
                                          absl::string_view body) {
  natsMsg* raw = nullptr;
  VANE_RETURN_IF_ERROR(Call([&](NatsConnection& connected) {
    return natsConnection_Request(&raw, connected.get(), subject.c_str(),
                                  body.data(), body.size(), kNatsRequestMillis);
  }));
  std::string reply = ToStored(raw).bytes;
  absl::Status error = ErrorIn(reply);
  // A node that is cut off may say so itself, which is as good as no answer.
  NoteAnswer(!absl::IsUnavailable(error));
  if (!error.ok()) return error;
  return reply;
}

absl::Status Nats::Send(const std::string& subject, absl::string_view message,
                        uint64_t ticket) {
  VANE_ASSIGN_OR_RETURN(const auto connected, connection());
  NoteAnswer(false);
  return NatsStatus(natsConnection_PublishRequest(
      connected->get(), subject.c_str(),
      absl::StrCat(connected->ack_prefix(), ticket).c_str(), message.data(),
      message.size()));
}

std::vector<Nats::Ack> Nats::TakeAcks() {
  std::shared_ptr<NatsConnection> connected;
  {
    absl::MutexLock lock(&mutex_);
    connected = connection_;
  }
  if (connected == nullptr) return {};
  std::vector<Ack> acks;
  for (uint64_t waiting = 0;
       natsSubscription_QueuedMsgs(connected->acks(), &waiting) == NATS_OK &&
       waiting > 0;) {
    natsMsg* raw = nullptr;
    Ack& ack = acks.emplace_back();
    ack.status =
        NatsStatus(natsSubscription_NextMsg(&raw, connected->acks(), 1));
    if (!ack.status.ok()) break;
    const Stored reply = ToStored(raw);
    if (!absl::SimpleAtoi(
            absl::StripPrefix(reply.subject, connected->ack_prefix()),
            &ack.ticket))
      ack.ticket = 0;
    // Nearly all are successes, which need no parsing.
    if (!absl::StartsWith(reply.bytes, R"({"stream":)") ||
        absl::StrContains(reply.bytes, R"("error":)"))
      ack.status = ErrorIn(reply.bytes);
    if (!absl::IsUnavailable(ack.status)) NoteAnswer(true);
  }
  absl::Status error =
      connected->ErrorSince(std::exchange(acks_taken_, SteadyNow()));
  if (!error.ok()) acks.push_back({0, std::move(error)});
  return acks;
}

absl::StatusOr<Nats::Stored> Nats::Get(const std::string& stream,
                                       uint64_t position) {
  natsMsg* raw = nullptr;
  VANE_RETURN_IF_ERROR(Call([&](NatsConnection& connected) {
    return js_GetMsg(&raw, connected.context(), stream.c_str(), position,
                     nullptr, nullptr);
  }));
  NoteAnswer(true);
  return ToStored(raw);
}

absl::StatusOr<Nats::Stored> Nats::GetLast(const std::string& stream,
                                           const std::string& subject) {
  natsMsg* raw = nullptr;
  VANE_RETURN_IF_ERROR(Call([&](NatsConnection& connected) {
    return js_GetLastMsg(&raw, connected.context(), stream.c_str(),
                         subject.c_str(), nullptr, nullptr);
  }));
  NoteAnswer(true);
  return ToStored(raw);
}

}  // namespace vane
