#ifndef VANE_SERVER_GRPC_UNARY_CALL_H_
#define VANE_SERVER_GRPC_UNARY_CALL_H_

#include <grpcpp/support/async_unary_call.h>

#include "server/grpc/dispatcher.h"

namespace vane {

// One request and one response. Deletes itself when done.
class UnaryCall final : Reply::Target {
 public:
  UnaryCall(Dispatcher* dispatcher, size_t route);

  // While a large answer is on its way.
  void Tick();

 private:
  ~UnaryCall();

  void OnAccepted(bool ok);
  void OnFinished(bool /*ok*/) { delete this; }

  void Send(uint64_t slot, const Message& response) override;
  void Fail(uint64_t slot, const absl::Status& error) override;
  void Stream(std::unique_ptr<Producer> producer) override;
  absl::Duration TimeLeft() const override { return vane::TimeLeft(context_); }

  Dispatcher& dispatcher_;
  const size_t route_;
  absl::Time start_;
  absl::Time sent_;
  size_t large_bytes_ = 0;
  grpc::ServerContext context_;
  grpc::ByteBuffer request_;
  grpc::ServerAsyncResponseWriter<grpc::ByteBuffer> writer_{&context_};
  MethodTag<UnaryCall, &UnaryCall::OnAccepted> accepted_{this};
  MethodTag<UnaryCall, &UnaryCall::OnFinished> finished_{this};
};

}  // namespace vane

#endif  // VANE_SERVER_GRPC_UNARY_CALL_H_
