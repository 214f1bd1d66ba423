#include "server/grpc/stream_call.h"

#include "absl/strings/str_cat.h"
#include "core/base/clock.h"
#include "proto/errors.h"
#include "server/limits.h"

namespace vane {

StreamCall::StreamCall(Dispatcher* dispatcher, size_t route)
    : dispatcher_(*dispatcher), route_(route) {
  ++dispatcher_.calls_;
  // This tag comes back only if the call is accepted.
  context_.AsyncNotifyWhenDone(done_.tag());
  grpc::ServerCompletionQueue* queue = dispatcher_.loop_->queue();
  dispatcher_.RequestAsyncBidiStreaming(static_cast<int>(route), &context_,
                                        &stream_, queue, queue,
                                        accepted_.tag());
}

StreamCall::~StreamCall() {
  --dispatcher_.calls_;
  dispatcher_.streams_.erase(this);
  if (counted_) --dispatcher_.StreamCount(route_);
}

void StreamCall::OnAccepted(bool ok) {
  if (!ok) {
    closed_ = true;
    return Release();
  }
  ++holders_;  // For done_.
  dispatcher_.Accept(route_);
  dispatcher_.streams_.insert(this);
  start_ = dispatcher_.StartTiming();
  absl::Status status = dispatcher_.Authorize(route_, context_);
  const size_t limit = dispatcher_.options_.max_streams;
  if (status.ok() && dispatcher_.StreamCount(route_) >= limit)
    status = Error(v1::ERROR_REASON_TOO_MANY_STREAMS,
                   absl::StrCat("the server has --max-streams (", limit,
                                ") streams open"));
  if (status.ok()) {
    counted_ = true;
    ++dispatcher_.StreamCount(route_);
  } else {
    dispatcher_.Observe(route_, status.code(), start_);
    End(status);
  }
  Release();
}

bool StreamCall::WantsRead() const {
  if (reading_ || end_) return false;
  if (!route().method->client_streaming())
    return first_slot_ + slots_.size() == 0;
  return slots_.size() < kStreamRequests && slot_bytes_ < kStreamBytes;
}

void StreamCall::TakeTurn() {
  scheduled_ = false;
  if (producer_ != nullptr && !writing_) {
    Produce();
  } else if (WantsRead() && route().access == Access::kWrite &&
             dispatcher_.options_.congested()) {
    resting_ = true;
  } else if (WantsRead()) {
    reading_ = true;
    ++holders_;
    stream_.Read(&request_, read_.tag());
  }
  Release();
}

void StreamCall::OnRead(bool ok) {
  reading_ = false;
  if (!ok) {
    End(route().method->client_streaming()
            ? absl::OkStatus()
            : Error(v1::ERROR_REASON_MALFORMED_REQUEST,
                    "the call has no request"));
  } else if (!end_) {
    slots_.push_back({dispatcher_.StartTiming(), request_.Length()});
    slot_bytes_ += slots_.back().bytes;
    ++holders_;
    dispatcher_.Handle(route_, request_,
                       Reply(this, first_slot_ + slots_.size() - 1));
  }
  request_.Clear();
  Release();
}

void StreamCall::Send(uint64_t slot, const Message& response) {
  Slot& answered = slots_[slot - first_slot_];
  answered.answered = true;
  answered.response = Serialize(response);
  slot_bytes_ -= answered.bytes;
  slot_bytes_ += answered.bytes = answered.response.Length();
  dispatcher_.Observe(route_, absl::StatusCode::kOk, answered.start);
  Release();
}

void StreamCall::Fail(uint64_t slot, const absl::Status& error) {
  Slot& answered = slots_[slot - first_slot_];
  answered.answered = true;
  answered.status = error;
  dispatcher_.Observe(route_, error.code(), answered.start);
  End(error);
  Release();
}

void StreamCall::Stream(std::unique_ptr<Producer> producer) {
  slots_.pop_front();
  ++first_slot_;
  if (!end_) producer_ = std::move(producer);
  Release();
}

void StreamCall::Produce() {
  if (const absl::Status status = producer_->Check(absl::ZeroDuration());
      !status.ok())
    return End(status);
  switch (producer_->Next()) {
    case Producer::kSend:
      return Write(Serialize(producer_->response()));
    case Producer::kAgain:
      return;
    case Producer::kLater:
      resting_ = true;
      return;
    case Producer::kEnd:
      return End(absl::OkStatus());
  }
}

void StreamCall::Write(const grpc::ByteBuffer& response) {
  writing_ = true;
  write_start_ = SteadyNow();
  ++holders_;
  stream_.Write(response, written_.tag());
}

void StreamCall::OnWritten(bool ok) {
  writing_ = false;
  if (!ok) {
    context_.TryCancel();
    closed_ = true;
    End(absl::CancelledError());
  }
  Release();
}

void StreamCall::OnFinished(bool /*ok*/) { Release(); }

void StreamCall::OnDone(bool /*ok*/) {
  closed_ = true;
  End(absl::CancelledError());
  Release();
}

void StreamCall::End(const absl::Status& status) {
  if (producer_ != nullptr) dispatcher_.Observe(route_, status.code(), start_);
  producer_.reset();
  if (!end_) end_ = status;
}

void StreamCall::Tick() {
  resting_ = false;
  const absl::Duration stalled =
      writing_ ? SteadyNow() - write_start_ : absl::ZeroDuration();
  if (stalled > kStreamStallLimit) context_.TryCancel();
  if (dispatcher_.draining_)
    End(Error(v1::ERROR_REASON_STOPPING, "the server is stopping"));
  if (producer_ != nullptr) {
    if (const absl::Status status = producer_->Check(stalled); !status.ok())
      End(status);
  }
  Advance();
}

void StreamCall::Advance() {
  if (closed_) return;
  const bool ready = !slots_.empty() && slots_.front().answered;
  if (!writing_ && ready && slots_.front().status.ok()) {
    Write(slots_.front().response);
    slot_bytes_ -= slots_.front().bytes;
    slots_.pop_front();
    ++first_slot_;
  } else if (!writing_ && (ready || (slots_.empty() && end_))) {
    closed_ = true;
    ++holders_;
    stream_.Finish(
        ToGrpc(ready ? slots_.front().status : end_.value_or(absl::OkStatus())),
        finished_.tag());
  }
  if (!scheduled_ && !resting_ &&
      (WantsRead() || (producer_ != nullptr && !writing_))) {
    scheduled_ = true;
    ++holders_;
    dispatcher_.next_turn_.push_back(this);
  }
}

void StreamCall::Release() {
  Advance();
  if (--holders_ == 0) delete this;
}

}  // namespace vane
