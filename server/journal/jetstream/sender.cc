#include "server/journal/jetstream/sender.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/clock.h"
#include "server/ops/log.h"

namespace vane {
namespace {

constexpr absl::Duration kAckPoll = absl::Milliseconds(20);
constexpr absl::Duration kIdlePoll = absl::Milliseconds(250);
constexpr absl::Duration kAckPatience = absl::Seconds(1);
constexpr absl::Duration kProbeEvery = absl::Seconds(1);

// A message that every replica skips, as it is never its sender's next.
Outgoing ProbeMessage() {
  return {std::make_shared<std::string>(Part{.index = UINT64_MAX}.Encode())};
}

}  // namespace

Sender::Sender(Nats* nats, std::string subject, const absl::Notification* stop,
               OnNoRoom on_no_room)
    : nats_(*nats),
      subject_(std::move(subject)),
      stop_(*stop),
      on_no_room_(std::move(on_no_room)) {}

void Sender::Run() {
  while (!stop_.HasBeenNotified()) {
    const bool just_sent = SteadyNow() - last_sent_ < kIdlePoll;
    if (const auto next = outgoing_.Pop(just_sent ? kAckPoll : kIdlePoll))
      Send(*next);
    for (const Nats::Ack& ack : nats_.TakeAcks()) {
      unanswered_since_ = absl::InfiniteFuture();
      Note(ack.status);
      if (absl::IsResourceExhausted(ack.status) && trust_refusals_)
        on_no_room_(ack.ticket, ack.status);
    }
    const absl::Status status = trouble().status;
    if (status.ok() && SteadyNow() - unanswered_since_ > kAckPatience)
      Note(absl::UnavailableError("NATS does not answer"));
    // Clients avoid a replica that cannot write, so it must find out by itself
    // when it can again. A full store stays in service, and needs no probe.
    if (!status.ok() && !absl::IsResourceExhausted(status) &&
        SteadyNow() - last_sent_ > kProbeEvery)
      Send(ProbeMessage());
  }
}

void Sender::Send(const Outgoing& message) {
  {
    absl::MutexLock lock(&mutex_);
    if (!hold_.status.ok()) return;
  }
  const absl::Status status =
      nats_.Send(subject_, *message.bytes, message.ticket);
  last_sent_ = SteadyNow();
  unanswered_since_ = std::min(unanswered_since_, last_sent_);
  if (!status.ok()) Note(status);
}

void Sender::Note(const absl::Status& status) {
  // What may pass by itself is logged with the writes that it fails.
  if (!status.ok() && !absl::IsUnavailable(status) &&
      !std::exchange(logged_, true))
    LogError(absl::StrCat("cannot write to the journal: ", status.message()));
  if (status.ok() && std::exchange(logged_, false))
    LogInfo("writing to the journal again");
  absl::MutexLock lock(&mutex_);
  trouble_ = {status, status.ok() ? absl::InfiniteFuture()
                                  : std::min(trouble_.since, SteadyNow())};
}

Sender::Trouble Sender::trouble() const {
  absl::MutexLock lock(&mutex_);
  return hold_.status.ok() ? trouble_ : hold_;
}

void Sender::HoldUnless(const absl::Status& safe) {
  absl::MutexLock lock(&mutex_);
  if (safe == hold_.status) return;
  if (!safe.ok()) LogError(absl::StrCat("taking no writes: ", safe.message()));
  hold_ = {safe, absl::InfinitePast()};
}

}  // namespace vane
