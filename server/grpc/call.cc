#include "server/grpc/call.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/check.h"
#include "core/base/clock.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "proto/headers.h"
#include "server/limits.h"

namespace vane {

Call::Call(Dispatcher* dispatcher, size_t route)
    : dispatcher_(*dispatcher),
      route_(route),
      access_(dispatcher->routes_[route].access),
      many_requests_(dispatcher->routes_[route].method->client_streaming()),
      many_responses_(dispatcher->routes_[route].method->server_streaming()) {
  ++dispatcher_.call_objects_;
  wire_.Accept(dispatcher_.server_, dispatcher_.methods_[route]->server_tag(),
               *dispatcher_.loop_, accepted_);
}

Call::~Call() {
  --dispatcher_.call_objects_;
  dispatcher_.calls_.erase(this);
  dispatcher_.anonymous_.Remove(this);
  if (stream_.bytes() > 0) --dispatcher_.authorized_streams_;
}

void Call::OnAccepted(bool ok) {
  if (!ok) {
    closed_ = true;
    return Release();
  }
  if (many_responses_) AwaitEnd();
  id_ = ++dispatcher_.last_call_id_;
  start_ = SteadyNow();
  dispatcher_.calls_.insert(this);
  if (const absl::Status status = Admit(); !status.ok()) {
    dispatcher_.Observe(route_, status.code(), start_);
    End(status);
  } else if (!many_requests_) {
    request_deadline_ = start_ + kRequestTime;
    Read(read_);
  }
  if (access_ == Access::kOpen || rights_ == nullptr)
    dispatcher_.anonymous_.AddPending(this);
  dispatcher_.Accept(route_);
  Release();
}

absl::Status Call::Admit() {
  VANE_ASSIGN_OR_RETURN(rights_, dispatcher_.Authorize(route_, wire_));
  if (!many_responses_ || access_ == Access::kOpen) return absl::OkStatus();
  const size_t limit = dispatcher_.options_.max_streams;
  const bool optional = wire_.Header(kOptionalStreamHeader).has_value();
  if (dispatcher_.authorized_streams_ >= (optional ? limit / 2 : limit))
    return Error(Reason::kTooManyStreams,
                 absl::StrCat("the server has --max-streams (", limit,
                              ") streams open"));
  MemoryLedger& memory = *dispatcher_.options_.memory;
  if (dispatcher_.authorized_streams_ >= kStreamsBesideTheLimit &&
      memory.full())
    return Error(Reason::kTooManyStreams,
                 absl::StrCat("the server has reached --max-memory, and then "
                              "allows ",
                              kStreamsBesideTheLimit, " streams"));
  stream_ = memory.Book(MemoryLedger::kStreams, kBytesPerStream);
  ++dispatcher_.authorized_streams_;
  return absl::OkStatus();
}

void Call::Reauthorize() {
  if (end_) return;
  const auto rights = dispatcher_.Authorize(route_, wire_);
  if (!rights.ok()) return Stop(rights.status());
  if (!(*rights)->Include(*rights_))
    return Stop(Error(Reason::kConfinedToken,
                      "the token has lost a right since this call began"));
  rights_ = *rights;
}

void Call::AwaitEnd() {
  if (wire_.awaits_end()) return;
  ++references_;
  wire_.AwaitEnd(done_);
}

bool Call::WantsRead() const {
  if (!many_requests_ || reading_ || end_) return false;
  // A later read must not overtake one that waits, and see an older revision.
  if (access_ != Access::kWrite && !slots_.empty() && !slots_.back().answered)
    return false;
  // Short of memory, a stream must take its answers before it asks for more.
  if ((writing_ || (!slots_.empty() && slots_.front().answered)) &&
      !dispatcher_.options_.memory->HasRoom(MemoryLedger::kAnswers))
    return false;
  return slots_.size() < kStreamRequests && slot_bytes_ < kStreamBytes;
}

void Call::TakeTurn() {
  scheduled_ = false;
  if (producer_ != nullptr && !writing_) {
    Produce();
  } else if (std::exchange(just_read_, false) && !slots_.empty()) {
    // A quick write is answered in this turn. Its answer then carries the
    // window update, which a read now would send in a packet of its own.
  } else if (WantsRead()) {
    paused_ = access_ == Access::kWrite && !slots_.empty() &&
              dispatcher_.options_.congested(id_);
    if (!paused_) Read(read_);
  }
  Release();
}

void Call::Read(Tag& tag) {
  reading_ = true;
  ++references_;
  wire_.Read(tag);
}

void Call::OnRead(bool ok) {
  reading_ = false;
  request_deadline_ = absl::InfiniteFuture();
  const Payload request = wire_.TakeRequest();
  if (!ok || !request) {
    End(many_requests_
            ? absl::OkStatus()
            : Error(Reason::kMalformedRequest, "the call has no request"));
  } else if (!end_) {
    // Without a token, a client may not leave more data waiting in gRPC.
    if (access_ == Access::kOpen) Read(half_closed_);
    just_read_ = access_ == Access::kWrite;
    slots_.push_back({dispatcher_.StartTiming(), request.size()});
    slot_bytes_ += slots_.back().bytes;
    ++references_;
    handling_ = &slots_.back();
    dispatcher_.Handle(route_, request,
                       Reply(this, first_slot_ + slots_.size() - 1));
    if (handling_ != nullptr)
      NoteHandlerTime(*handling_, dispatcher_.StartTiming());
  }
  Release();
}

void Call::OnHalfClose(bool /*ok*/) {
  reading_ = false;
  if (wire_.TakeRequest()) {
    End(Error(Reason::kMalformedRequest, "the call takes only one request"));
  } else if (many_responses_ && !end_) {
    dispatcher_.anonymous_.MakeStream(this);
  }
  Release();
}

void Call::NoteHandlerTime(Slot& slot, absl::Time now) {
  if (handling_ != &slot) return;
  handling_ = nullptr;
  slot.receipt.work += now - slot.start;
}

Call::Slot& Call::Answer(uint64_t slot, absl::StatusCode code) {
  Slot& answered = slots_[slot - first_slot_];
  answered.answered = true;
  paused_ = false;
  const absl::Time now = dispatcher_.StartTiming();
  NoteHandlerTime(answered, now);
  dispatcher_.Observe(route_, code, answered.start);
  dispatcher_.LogIfSlow(route_, *rights_, answered.receipt, code,
                        now - answered.start);
  return answered;
}

Booking Call::BookAnswer(const Payload& response) const {
  return dispatcher_.options_.memory->Book(MemoryLedger::kAnswers,
                                           sizeof(Slot) + response.size());
}

void Call::Send(uint64_t slot, const Message& response) {
  Payload answer(response);
  const size_t bytes = answer.size();
  // A write has been applied by now, so only a read can be refused.
  if (!many_responses_ && bytes > kSmallMessageBytes &&
      access_ != Access::kWrite &&
      !dispatcher_.options_.memory->HasRoom(MemoryLedger::kAnswers))
    return Fail(slot,
                Error(Reason::kBusy,
                      "too many answers are waiting to be read; try again"));
  Slot& answered = Answer(slot, absl::StatusCode::kOk);
  answered.booking = BookAnswer(answer);
  answered.response = std::move(answer);
  slot_bytes_ += bytes;
  slot_bytes_ -= std::exchange(answered.bytes, bytes);
  Release();
}

void Call::Fail(uint64_t slot, const absl::Status& error) {
  Answer(slot, error.code()).status = error;
  End(error);
  Release();
}

void Call::Stream(std::unique_ptr<Producer> producer) {
  VANE_CHECK(many_responses_ && !many_requests_);
  const absl::Time now = dispatcher_.StartTiming();
  NoteHandlerTime(slots_.front(), now);
  stream_receipt_ = std::move(slots_.front().receipt);
  stream_wait_ = now - slots_.front().start - stream_receipt_.work;
  slots_.pop_front();
  ++first_slot_;
  if (!end_) {
    producer_ = std::move(producer);
    producer_->wake_ = [this] {
      paused_ = false;
      Advance();
    };
  }
  Release();
}

void Call::OnCancel(uint64_t slot, std::function<void()> cancel) {
  if (slot < first_slot_) return;
  slots_[slot - first_slot_].on_cancel = std::move(cancel);
  // Only a single call that waits needs to hear that its client has gone.
  AwaitEnd();
}

void Call::Produce() {
  if (const absl::Status status = producer_->Check(absl::ZeroDuration());
      !status.ok())
    return End(status);
  // Set first, so that a Wake() during Next() is not lost.
  paused_ = true;
  const Producer::Step step = producer_->Next();
  if (step != Producer::kLater) paused_ = false;
  if (step == Producer::kSend) {
    Payload response(producer_->response());
    sending_ = BookAnswer(response);
    Write(std::move(response));
  }
  if (step == Producer::kSendEncoded) {
    Producer::Encoded response = producer_->TakeEncoded();
    sending_shared_ = std::move(response.booking);
    Write(Payload(std::move(response.bytes)));
  }
  if (step == Producer::kEnd) End(absl::OkStatus());
}

void Call::Write(Payload response) {
  writing_ = true;
  write_start_ = SteadyNow();
  ++references_;
  wire_.Write(std::move(response), written_);
}

void Call::OnWritten(bool ok) {
  writing_ = false;
  sending_ = {};
  sending_shared_ = nullptr;
  if (!ok) Cancel();
  Release();
}

void Call::Finish(Payload response, const absl::Status& status) {
  closed_ = writing_ = true;
  write_start_ = SteadyNow();
  ++references_;
  End(status);
  wire_.Finish(std::move(response), status, finished_);
}

void Call::OnFinished(bool /*ok*/) {
  writing_ = false;
  sending_ = {};
  Release();
}

void Call::OnDone(bool /*ok*/) {
  closed_ = true;
  if (!end_) End(absl::CancelledError());
  // A closed call's slots stay in place, even when a callback answers one.
  for (Slot& slot : slots_) {
    if (!slot.answered && slot.on_cancel) slot.on_cancel();
  }
  Release();
}

void Call::End(const absl::Status& status) {
  if (!end_) end_ = status;
  if (producer_ == nullptr) return;
  dispatcher_.Observe(route_, status.code(), start_);
  stream_receipt_.work += producer_->work();
  dispatcher_.LogIfSlow(route_, *rights_, stream_receipt_, status.code(),
                        stream_wait_ + stream_receipt_.work);
  producer_->wake_ = nullptr;
  producer_.reset();
}

void Call::Stop(const absl::Status& status) {
  if (end_) return Cancel();
  if (slots_.empty() && producer_ == nullptr)
    dispatcher_.Observe(route_, status.code(), start_);
  End(status);
  Advance();
}

void Call::Cancel() {
  wire_.Cancel();
  closed_ = true;
  End(absl::CancelledError());
}

void Call::Tick(absl::Time now) {
  paused_ = false;
  const absl::Duration stalled =
      writing_ ? now - write_start_ : absl::ZeroDuration();
  if (stalled > kStreamStallLimit ||
      (stalled > kStallLimitWhenFull && producer_ == nullptr &&
       sending_.bytes() + slot_bytes_ > kSmallMessageBytes &&
       !dispatcher_.options_.memory->HasRoom(MemoryLedger::kAnswers)))
    Cancel();
  if (now > request_deadline_ && !end_)
    Stop(Error(Reason::kRequestStalled,
               absl::StrCat("the request did not arrive within ",
                            absl::FormatDuration(kRequestTime))));
  if (dispatcher_.draining_ && many_responses_) {
    if (producer_ != nullptr && producer_->OnStop())
      slots_.push_back(
          {.answered = true, .response = Payload(producer_->response())});
    End(Error(Reason::kStopping, "the server is stopping"));
  }
  if (producer_ != nullptr) {
    if (const absl::Status status = producer_->Check(stalled); !status.ok())
      End(status);
  }
  Advance();
}

void Call::Advance() {
  if (closed_) return;
  if (!writing_ && slots_.empty() && end_) return Finish({}, *end_);
  if (!writing_ && !slots_.empty() && slots_.front().answered) {
    Slot& first = slots_.front();
    if (!first.status.ok()) return Finish({}, first.status);
    sending_ = std::move(first.booking);
    if (!many_responses_)
      return Finish(std::move(first.response), absl::OkStatus());
    Write(std::move(first.response));
    slot_bytes_ -= first.bytes;
    slots_.pop_front();
    ++first_slot_;
  }
  if (!scheduled_ && !paused_ &&
      (WantsRead() || (producer_ != nullptr && !writing_))) {
    scheduled_ = true;
    ++references_;
    (producer_ != nullptr ? dispatcher_.producing_ : dispatcher_.reading_)
        .Add(this);
  }
}

void Call::Release() {
  Advance();
  if (--references_ == 0) delete this;
}

}  // namespace vane
