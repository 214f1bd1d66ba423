#ifndef VANE_SERVER_GRPC_STREAM_CALL_H_
#define VANE_SERVER_GRPC_STREAM_CALL_H_

#include <grpcpp/support/async_stream.h>

#include <deque>
#include <optional>

#include "server/grpc/dispatcher.h"

namespace vane {

// A two-way stream with one response to each request, in order; or a server
// stream, whose one request starts a producer. It reads or produces at most one
// message a turn, and none while its client is behind. Deletes itself when
// done.
class StreamCall final : Reply::Target {
 public:
  StreamCall(Dispatcher* dispatcher, size_t route);

  void TakeTurn();
  // Never deletes the call.
  void Tick();

 private:
  struct Slot {
    absl::Time start;
    size_t bytes;  // Of the request, and later of the response.
    bool answered = false;
    absl::Status status;
    grpc::ByteBuffer response;
  };

  ~StreamCall();

  void OnAccepted(bool ok);
  void OnRead(bool ok);
  void OnWritten(bool ok);
  void OnFinished(bool ok);
  void OnDone(bool ok);

  void Send(uint64_t slot, const Message& response) override;
  void Fail(uint64_t slot, const absl::Status& error) override;
  void Stream(std::unique_ptr<Producer> producer) override;
  absl::Duration TimeLeft() const override { return vane::TimeLeft(context_); }

  const Route& route() const { return dispatcher_.routes_[route_]; }
  bool WantsRead() const;
  void Produce();
  void Write(const grpc::ByteBuffer& response);
  // Stops reading and producing. The first status given is the stream's.
  void End(const absl::Status& status);
  // Starts whatever can start.
  void Advance();
  // Notes that an operation or a handler has let go of the call.
  void Release();

  Dispatcher& dispatcher_;
  const size_t route_;
  grpc::ServerContext context_;
  grpc::ServerAsyncReaderWriter<grpc::ByteBuffer, grpc::ByteBuffer> stream_{
      &context_};
  grpc::ByteBuffer request_;

  std::deque<Slot> slots_;
  uint64_t first_slot_ = 0;
  size_t slot_bytes_ = 0;
  std::unique_ptr<Producer> producer_;
  std::optional<absl::Status> end_;
  absl::Time start_;
  absl::Time write_start_;

  int holders_ = 1;
  bool counted_ = false;
  bool reading_ = false;
  bool writing_ = false;
  bool scheduled_ = false;
  bool resting_ = false;  // Until the next tick.
  bool closed_ = false;   // Finished or cancelled: nothing more may start.

  MethodTag<StreamCall, &StreamCall::OnAccepted> accepted_{this};
  MethodTag<StreamCall, &StreamCall::OnRead> read_{this};
  MethodTag<StreamCall, &StreamCall::OnWritten> written_{this};
  MethodTag<StreamCall, &StreamCall::OnFinished> finished_{this};
  MethodTag<StreamCall, &StreamCall::OnDone> done_{this};
};

}  // namespace vane

#endif  // VANE_SERVER_GRPC_STREAM_CALL_H_
