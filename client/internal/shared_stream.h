#ifndef VANE_CLIENT_INTERNAL_SHARED_STREAM_H_
#define VANE_CLIENT_INTERNAL_SHARED_STREAM_H_

#include <grpcpp/completion_queue.h>
#include <grpcpp/support/async_stream.h>

#include <memory>

#include "client/internal/dialer.h"
#include "google/protobuf/message.h"

namespace vane {

// A two-way stream on which calls take turns, one request and one response at a
// time. That costs about half as much as a gRPC call. One thread at a time.
class SharedStream {
 public:
  using Message = google::protobuf::Message;

  // `method` is the RPC's path. No call may be allowed more than `timeout`.
  SharedStream(const Dialer* dialer, const char* method, absl::Duration timeout)
      : dialer_(*dialer), method_(method), timeout_(timeout) {}
  ~SharedStream();

  // Opens a stream on `connection` unless one is open there. An error ends it.
  grpc::Status Exchange(const std::shared_ptr<Connection>& connection,
                        const Message& request, Message* response,
                        absl::Duration allowance);

 private:
  void Open(const std::shared_ptr<Connection>& connection);
  // Waits for the operations that have been started. Cancels them at
  // `deadline`. Returns whether all succeeded.
  bool Await(absl::Time deadline);
  grpc::Status Close(absl::Time deadline);
  void* Begin();

  const Dialer& dialer_;
  const char* const method_;
  const absl::Duration timeout_;

  grpc::CompletionQueue queue_;
  std::shared_ptr<Connection> connection_;
  std::unique_ptr<grpc::ClientContext> context_;
  std::unique_ptr<grpc::ClientAsyncReaderWriter<Message, Message>> stream_;
  absl::Time opened_;
  int running_ = 0;
  bool timed_out_ = false;
};

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_SHARED_STREAM_H_
