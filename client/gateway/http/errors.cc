#include "client/gateway/http/errors.h"

#include <string>

#include "absl/strings/cord.h"
#include "absl/strings/str_cat.h"
#include "core/base/reason.h"

namespace vane::gateway {
namespace {

constexpr char kFieldPayload[] = "vane.gateway.Field";

struct RefusalInfo {
  absl::string_view reason;
  int status;
};

// In the order of the enum.
constexpr RefusalInfo kRefusals[] = {
    {"ERROR_REASON_NO_ROUTE", 404},       {"ERROR_REASON_WRONG_METHOD", 405},
    {"ERROR_REASON_FOREIGN_HOST", 403},   {"ERROR_REASON_FOREIGN_ORIGIN", 403},
    {"ERROR_REASON_HEAD_TOO_LARGE", 431}, {"ERROR_REASON_BODY_TOO_LARGE", 413},
    {"ERROR_REASON_SLOW_CLIENT", 408},    {"ERROR_REASON_KEY_REUSED", 422},
    {"ERROR_REASON_GATEWAY_BUSY", 503},
};

std::string ReasonName(const absl::Status& error) {
  if (const auto reason = error.GetPayload(kReasonPayload))
    return std::string(*reason);
  if (absl::IsInvalidArgument(error)) return "ERROR_REASON_MALFORMED_REQUEST";
  if (absl::IsUnavailable(error) || absl::IsDeadlineExceeded(error))
    return "ERROR_REASON_SERVER_AWAY";
  return "ERROR_REASON_UNSPECIFIED";
}

int StatusOfCode(absl::StatusCode code) {
  switch (code) {
    case absl::StatusCode::kInvalidArgument:
    case absl::StatusCode::kFailedPrecondition:
    case absl::StatusCode::kOutOfRange:
      return 400;
    case absl::StatusCode::kUnauthenticated:
      return 401;
    case absl::StatusCode::kPermissionDenied:
      return 403;
    case absl::StatusCode::kNotFound:
      return 404;
    case absl::StatusCode::kAlreadyExists:
    case absl::StatusCode::kAborted:
      return 409;
    case absl::StatusCode::kResourceExhausted:
      return 429;
    case absl::StatusCode::kUnavailable:
      return 503;
    case absl::StatusCode::kDeadlineExceeded:
      return 504;
    default:
      return 502;
  }
}

}  // namespace

absl::Status Refuse(Refusal refusal, absl::string_view message) {
  absl::Status error = absl::AbortedError(message);
  error.SetPayload(kReasonPayload,
                   absl::Cord(kRefusals[static_cast<size_t>(refusal)].reason));
  return error;
}

absl::Status Reworded(const absl::Status& error, absl::string_view message) {
  absl::Status reworded(error.code(), message);
  error.ForEachPayload([&](absl::string_view type, const absl::Cord& payload) {
    reworded.SetPayload(type, payload);
  });
  return reworded;
}

absl::Status AtField(absl::string_view field, const absl::Status& error) {
  if (error.ok()) return error;
  absl::Status named =
      Reworded(error, absl::StrCat(field, ": ", error.message()));
  named.SetPayload(kFieldPayload, absl::Cord(field));
  return named;
}

absl::Status BadField(absl::string_view field, absl::string_view message) {
  return AtField(field, absl::InvalidArgumentError(message));
}

int HttpStatusOf(const absl::Status& error) {
  const std::string reason = ReasonName(error);
  for (const RefusalInfo& refusal : kRefusals) {
    if (reason == refusal.reason) return refusal.status;
  }
  switch (FindReason(error)) {
    case Reason::kWriterForgotten:
      return 409;
    case Reason::kRevisionTooOld:
      return 410;
    case Reason::kBatchTooLarge:
      return 413;
    case Reason::kWorkLimit:  // Unlike a 429, it will not pass with time.
      return 422;
    case Reason::kMemoryLimit:
    case Reason::kGraphLimit:
    case Reason::kTooManyGraphs:
    case Reason::kDiskFull:
      return 507;
    case Reason::kUnspecified:
      // The library's way to say that the servers do not fit, or are too old.
      if (absl::IsFailedPrecondition(error)) return 502;
      [[fallthrough]];
    default:
      return StatusOfCode(error.code());
  }
}

Json ErrorJson(const absl::Status& error) {
  Json json = {{"reason", ReasonName(error)},
               {"message", std::string(error.message())}};
  if (const auto field = error.GetPayload(kFieldPayload))
    json["field"] = std::string(*field);
  return json;
}

}  // namespace vane::gateway
