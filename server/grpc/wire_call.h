#ifndef VANE_SERVER_GRPC_WIRE_CALL_H_
#define VANE_SERVER_GRPC_WIRE_CALL_H_

#include <grpc/grpc.h>

#include <array>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "absl/time/time.h"
#include "google/protobuf/message_lite.h"
#include "server/grpc/loop.h"

namespace vane {

// A message's bytes in gRPC's buffers, or no message.
class Payload {
 public:
  Payload() = default;
  explicit Payload(const google::protobuf::MessageLite& message);
  // Shares the bytes of an encoded message.
  explicit Payload(std::shared_ptr<const std::string> bytes);

  explicit operator bool() const { return buffer_ != nullptr; }
  size_t size() const { return grpc_byte_buffer_length(buffer_.get()); }
  // Whether a request's sender compressed it. Nothing has undone that.
  bool compressed() const { return compressed_; }
  bool ParseInto(google::protobuf::MessageLite* message) const;

 private:
  friend class WireCall;
  struct Destroy {
    void operator()(grpc_byte_buffer* buffer) const {
      grpc_byte_buffer_destroy(buffer);
    }
  };
  std::unique_ptr<grpc_byte_buffer, Destroy> buffer_;
  bool compressed_ = false;
};

// The operations of one call, on gRPC's C API. Unlike the C++ API, that can
// send an answer and await the call's end as one operation, and operations are
// most of what a single call costs.
//
// Each tag comes back on the loop's queue, and this object must live until it
// has. One read and one write or finish may be running at a time.
class WireCall {
 public:
  WireCall() = default;
  WireCall(const WireCall&) = delete;
  WireCall& operator=(const WireCall&) = delete;
  ~WireCall();

  // Awaits the next call of a registered method. Nothing else may be used until
  // the tag has come back with success.
  void Accept(grpc_server* server, void* method, Loop& loop, Tag& tag);

  std::optional<absl::string_view> Header(absl::string_view name) const;
  // Such as "ipv4:127.0.0.1:40000".
  std::string Peer() const;
  // Until the client's deadline.
  absl::Duration TimeLeft() const;

  void Read(Tag& tag);
  // What Read() got: no message if the client has closed its side or has gone.
  Payload TakeRequest();
  void Write(Payload response, Tag& tag);
  // Sends the status, after `response` if that is a message.
  void Finish(Payload response, const absl::Status& status, Tag& tag);
  void Cancel();

  // Whether the call's end is awaited already. Finish() does that too.
  bool awaits_end() const { return awaits_end_; }
  // The tag comes back when the call has ended, for whatever reason.
  void AwaitEnd(Tag& tag);

 private:
  class Operations;
  void AddResponse(Payload response, Operations& operations);
  void AddEnd(Operations& operations);

  grpc_call* call_ = nullptr;
  gpr_timespec deadline_ = {};
  grpc_metadata_array headers_ = {};
  bool sent_headers_ = false;
  bool awaits_end_ = false;

  // gRPC reads or fills these while an operation runs.
  grpc_byte_buffer* request_ = nullptr;
  Payload response_;
  grpc_slice error_message_ = {};
  std::array<grpc_metadata, 2> error_trailers_ = {};
  int cancelled_ = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_GRPC_WIRE_CALL_H_
