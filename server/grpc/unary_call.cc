#include "server/grpc/unary_call.h"

#include "core/base/check.h"
#include "core/base/clock.h"
#include "proto/errors.h"
#include "server/limits.h"

namespace vane {

UnaryCall::UnaryCall(Dispatcher* dispatcher, size_t route)
    : dispatcher_(*dispatcher), route_(route) {
  ++dispatcher_.calls_;
  grpc::ServerCompletionQueue* queue = dispatcher_.loop_->queue();
  dispatcher_.RequestAsyncUnary(static_cast<int>(route), &context_, &request_,
                                &writer_, queue, queue, accepted_.tag());
}

UnaryCall::~UnaryCall() {
  --dispatcher_.calls_;
  if (large_bytes_ == 0) return;
  dispatcher_.large_answers_.erase(this);
  dispatcher_.large_answer_bytes_ -= large_bytes_;
}

void UnaryCall::Tick() {
  if (SteadyNow() - sent_ > kStreamStallLimit) context_.TryCancel();
}

void UnaryCall::OnAccepted(bool ok) {
  if (!ok) {
    delete this;
    return;
  }
  dispatcher_.Accept(route_);
  start_ = dispatcher_.StartTiming();
  if (const absl::Status allowed = dispatcher_.Authorize(route_, context_);
      !allowed.ok())
    return Fail(0, allowed);
  dispatcher_.Handle(route_, request_, Reply(this, 0));
}

void UnaryCall::Send(uint64_t /*slot*/, const Message& response) {
  const grpc::ByteBuffer answer = Serialize(response);
  if (answer.Length() > kLargeAnswerBytes) {
    // A write has been applied by now, so only a read can be refused.
    if (dispatcher_.large_answer_bytes_ >= kUntakenAnswerBytes &&
        dispatcher_.routes_[route_].access != Access::kWrite)
      return Fail(0,
                  Error(v1::ERROR_REASON_BUSY,
                        "too many answers are waiting to be read; try again"));
    sent_ = SteadyNow();
    dispatcher_.large_answers_.insert(this);
    dispatcher_.large_answer_bytes_ += large_bytes_ = answer.Length();
  }
  dispatcher_.Observe(route_, absl::StatusCode::kOk, start_);
  writer_.Finish(answer, grpc::Status::OK, finished_.tag());
}

void UnaryCall::Fail(uint64_t /*slot*/, const absl::Status& error) {
  dispatcher_.Observe(route_, error.code(), start_);
  writer_.FinishWithError(ToGrpc(error), finished_.tag());
}

void UnaryCall::Stream(std::unique_ptr<Producer> /*producer*/) {
  VANE_CHECK(false);
}

}  // namespace vane
