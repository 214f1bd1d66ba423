#include "server/grpc/wire_call.h"

#include <grpc/byte_buffer_reader.h>
#include <grpc/support/alloc.h>
#include <grpcpp/support/slice.h>
#include <grpcpp/support/status.h>

#include <array>
#include <cstdint>
#include <utility>

#include "core/base/check.h"
#include "proto/errors.h"
#include "proto/headers.h"

// gRPC takes a `grpc-encoding` that it does not know, such as zstd, for none,
// and hides the header. Only this function tells that a message is compressed
// all the same. It is in no installed header, so a build of gRPC may lack it.
[[gnu::weak]] uint32_t grpc_call_test_only_get_message_flags(grpc_call* call);

namespace vane {
namespace {

// GRPC_WRITE_INTERNAL_COMPRESS
constexpr uint32_t kCompressedMessageFlag = 0x80000000;

absl::string_view TextOf(const grpc_slice& slice) {
  return {reinterpret_cast<const char*>(GRPC_SLICE_START_PTR(slice)),
          GRPC_SLICE_LENGTH(slice)};
}

grpc_slice CopyToSlice(const std::string& text) {
  return grpc_slice_from_copied_buffer(text.data(), text.size());
}

}  // namespace

Payload::Payload(const google::protobuf::MessageLite& message) {
  grpc_slice slice = grpc_slice_malloc(message.ByteSizeLong());
  message.SerializeWithCachedSizesToArray(GRPC_SLICE_START_PTR(slice));
  buffer_.reset(grpc_raw_byte_buffer_create(&slice, 1));
  grpc_slice_unref(slice);
}

Payload::Payload(std::shared_ptr<const std::string> bytes) {
  using Owner = std::shared_ptr<const std::string>;
  const std::string& text = *bytes;
  grpc_slice slice = grpc_slice_new_with_user_data(
      const_cast<char*>(text.data()), text.size(),
      [](void* owner) { delete static_cast<Owner*>(owner); },
      new Owner(std::move(bytes)));
  buffer_.reset(grpc_raw_byte_buffer_create(&slice, 1));
  grpc_slice_unref(slice);
}

bool Payload::ParseInto(google::protobuf::MessageLite* message) const {
  grpc_byte_buffer_reader reader;
  if (grpc_byte_buffer_reader_init(&reader, buffer_.get()) == 0) return false;
  const grpc::Slice bytes(grpc_byte_buffer_reader_readall(&reader),
                          grpc::Slice::STEAL_REF);
  grpc_byte_buffer_reader_destroy(&reader);
  return message->ParseFromArray(bytes.begin(), static_cast<int>(bytes.size()));
}

// Operations that start together, and share one tag.
class WireCall::Operations {
 public:
  auto& Add(grpc_op_type type) {
    return (operations_[count_++] = {.op = type}).data;
  }
  void Start(grpc_call* call, Tag& tag) const {
    VANE_CHECK(grpc_call_start_batch(call, operations_.data(), count_,
                                     tag.for_c_api(), nullptr) == GRPC_CALL_OK);
  }

 private:
  std::array<grpc_op, 4> operations_;
  size_t count_ = 0;
};

WireCall::~WireCall() {
  grpc_metadata_array_destroy(&headers_);
  if (call_ != nullptr) grpc_call_unref(call_);
  grpc_slice_unref(error_message_);
  for (const grpc_metadata& trailer : error_trailers_)
    grpc_slice_unref(trailer.value);
}

void WireCall::Accept(grpc_server* server, void* method, Loop& loop, Tag& tag) {
  grpc_completion_queue* queue = loop.queue()->cq();
  VANE_CHECK(grpc_server_request_registered_call(
                 server, method, &call_, &deadline_, &headers_, nullptr, queue,
                 queue, tag.for_c_api()) == GRPC_CALL_OK);
}

std::optional<absl::string_view> WireCall::Header(
    absl::string_view name) const {
  for (size_t i = 0; i < headers_.count; ++i) {
    if (TextOf(headers_.metadata[i].key) == name)
      return TextOf(headers_.metadata[i].value);
  }
  return std::nullopt;
}

std::string WireCall::Peer() const {
  const std::unique_ptr<char, void (*)(void*)> peer(grpc_call_get_peer(call_),
                                                    gpr_free);
  return peer.get();
}

absl::Duration WireCall::TimeLeft() const {
  if (deadline_.tv_sec == INT64_MAX) return absl::InfiniteDuration();
  const gpr_timespec left =
      gpr_time_sub(deadline_, gpr_now(deadline_.clock_type));
  return absl::Seconds(left.tv_sec) + absl::Nanoseconds(left.tv_nsec);
}

void WireCall::Read(Tag& tag) {
  Operations operations;
  operations.Add(GRPC_OP_RECV_MESSAGE).recv_message.recv_message = &request_;
  operations.Start(call_, tag);
}

Payload WireCall::TakeRequest() {
  Payload request;
  request.buffer_.reset(std::exchange(request_, nullptr));
  request.compressed_ =
      request && grpc_call_test_only_get_message_flags != nullptr &&
      (grpc_call_test_only_get_message_flags(call_) & kCompressedMessageFlag) !=
          0;
  return request;
}

void WireCall::AddResponse(Payload response, Operations& operations) {
  if (!std::exchange(sent_headers_, true))
    operations.Add(GRPC_OP_SEND_INITIAL_METADATA).send_initial_metadata = {};
  response_ = std::move(response);
  if (response_)
    operations.Add(GRPC_OP_SEND_MESSAGE).send_message.send_message =
        response_.buffer_.get();
}

void WireCall::Write(Payload response, Tag& tag) {
  Operations operations;
  AddResponse(std::move(response), operations);
  operations.Start(call_, tag);
}

void WireCall::Finish(Payload response, const absl::Status& status, Tag& tag) {
  Operations operations;
  AddResponse(std::move(response), operations);
  auto& trailer =
      operations.Add(GRPC_OP_SEND_STATUS_FROM_SERVER).send_status_from_server;
  trailer = {.status = static_cast<grpc_status_code>(status.code())};
  if (!status.ok()) {
    const grpc::Status error = ToGrpc(status);
    error_message_ = CopyToSlice(error.error_message());
    error_trailers_[0] = {
        grpc_slice_from_static_string("grpc-status-details-bin"),
        CopyToSlice(error.error_details())};
    error_trailers_[1] = {grpc_slice_from_static_string(kReasonTrailer),
                          CopyToSlice(v1::ErrorReason_Name(ReasonOf(status)))};
    trailer.status_details = &error_message_;
    trailer.trailing_metadata = error_trailers_.data();
    trailer.trailing_metadata_count = error_trailers_.size();
  }
  // gRPC cancels a call that is released before its end has been seen.
  if (!awaits_end_) AddEnd(operations);
  operations.Start(call_, tag);
}

void WireCall::Cancel() {
  grpc_call_cancel_with_status(call_, GRPC_STATUS_CANCELLED,
                               "the server cancelled the call", nullptr);
}

void WireCall::AddEnd(Operations& operations) {
  awaits_end_ = true;
  operations.Add(GRPC_OP_RECV_CLOSE_ON_SERVER).recv_close_on_server.cancelled =
      &cancelled_;
}

void WireCall::AwaitEnd(Tag& tag) {
  Operations operations;
  AddEnd(operations);
  operations.Start(call_, tag);
}

}  // namespace vane
