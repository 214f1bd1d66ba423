#include "proto/errors.h"

#include <grpcpp/support/status.h>

#include <string>

#include "absl/strings/cord.h"
#include "core/base/reason.h"
#include "vane/wire/v1/wire.pb.h"

namespace vane {
namespace {

constexpr char kErrorInfoType[] = "type.googleapis.com/google.rpc.ErrorInfo";

}  // namespace

absl::Status Error(v1::ErrorReason reason, absl::string_view message) {
  return Error(static_cast<Reason>(reason), message);
}

v1::ErrorReason ReasonOf(const absl::Status& status) {
  return static_cast<v1::ErrorReason>(FindReason(status));
}

grpc::Status ToGrpc(const absl::Status& status) {
  if (status.ok()) return grpc::Status::OK;
  wire::v1::ErrorInfo info;
  info.set_reason(v1::ErrorReason_Name(ReasonOf(status)));
  info.set_domain("vane.v1");
  wire::v1::Status rich;
  rich.set_code(status.raw_code());
  rich.set_message(std::string(status.message()));
  wire::v1::Status::Detail* detail = rich.add_details();
  detail->set_type_url(kErrorInfoType);
  detail->set_value(info.SerializeAsString());
  return {static_cast<grpc::StatusCode>(status.code()), rich.message(),
          rich.SerializeAsString()};
}

absl::Status FromGrpc(const grpc::Status& status) {
  absl::Status converted(static_cast<absl::StatusCode>(status.error_code()),
                         status.error_message());
  wire::v1::Status rich;
  if (status.ok() || !rich.ParseFromString(status.error_details()))
    return converted;
  for (const wire::v1::Status::Detail& detail : rich.details()) {
    wire::v1::ErrorInfo info;
    if (detail.type_url() == kErrorInfoType &&
        info.ParseFromString(detail.value()))
      converted.SetPayload(kReasonPayload, absl::Cord(info.reason()));
  }
  return converted;
}

}  // namespace vane
