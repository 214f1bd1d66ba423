#include "client/internal/shared_stream.h"

#include <grpcpp/generic/generic_stub.h>

#include <algorithm>

#include "core/base/clock.h"
#include "proto/headers.h"

namespace vane {
namespace {

// A stream takes new calls for this long. Its deadline comes just after the
// last of them must have ended, so an idle client leaves no stream open.
constexpr absl::Duration kStreamUseTime = absl::Seconds(5);

}  // namespace

SharedStream::~SharedStream() {
  if (stream_ != nullptr) Close(absl::InfinitePast());
  queue_.Shutdown();
}

grpc::Status SharedStream::Exchange(
    const std::shared_ptr<Connection>& connection, const Message& request,
    Message* response, absl::Duration allowance) {
  const absl::Time now = SteadyNow();
  const absl::Time deadline = now + allowance;
  if (stream_ != nullptr &&
      (connection != connection_ || now - opened_ > kStreamUseTime)) {
    // Ending it in good order keeps errors out of the server's metrics.
    if (connection == connection_) stream_->WritesDone(Begin());
    Close(connection == connection_ ? deadline : absl::InfinitePast());
  }
  if (stream_ == nullptr) Open(connection);
  if (Await(deadline)) {
    // A read sends a window update, which must not hold the request up.
    stream_->Write(request, Begin());
    stream_->Read(response, Begin());
    if (Await(deadline) && !timed_out_) return grpc::Status::OK;
  }
  const grpc::Status status = Close(deadline);
  if (timed_out_) return {grpc::DEADLINE_EXCEEDED, ""};
  return status.ok()
             ? grpc::Status(grpc::UNAVAILABLE, "it ended the stream early")
             : status;
}

void SharedStream::Open(const std::shared_ptr<Connection>& connection) {
  connection_ = connection;
  opened_ = SteadyNow();
  timed_out_ = false;
  context_ = std::make_unique<grpc::ClientContext>();
  dialer_.Prepare(context_.get(), timeout_ + kStreamUseTime);
  context_->AddMetadata(kOptionalStreamHeader, "1");
  stream_ = grpc::TemplatedGenericStub<Message, Message>(connection->channel)
                .PrepareCall(context_.get(), method_, &queue_);
  stream_->StartCall(Begin());
}

void* SharedStream::Begin() {
  ++running_;
  return this;
}

bool SharedStream::Await(absl::Time deadline) {
  bool all_ok = true;
  for (; running_ > 0; --running_) {
    void* tag = nullptr;
    bool ok = false;
    const absl::Duration left =
        std::max(deadline - SteadyNow(), absl::ZeroDuration());
    if (queue_.AsyncNext(&tag, &ok, absl::ToChronoTime(absl::Now() + left)) !=
        grpc::CompletionQueue::GOT_EVENT) {
      timed_out_ = true;
      context_->TryCancel();
      queue_.Next(&tag, &ok);
    }
    all_ok &= ok;
  }
  return all_ok;
}

grpc::Status SharedStream::Close(absl::Time deadline) {
  grpc::Status status;
  stream_->Finish(&status, Begin());
  Await(deadline);
  stream_.reset();
  context_.reset();
  connection_.reset();
  return status;
}

}  // namespace vane
