#include "core/base/reason.h"

#include <iterator>

#include "absl/strings/cord.h"

namespace vane {
namespace {

struct ReasonInfo {
  absl::string_view name;
  absl::StatusCode code;
};

// In the order of the enum.
constexpr ReasonInfo kReasons[] = {
    {"ERROR_REASON_UNSPECIFIED", absl::StatusCode::kUnknown},
    {"ERROR_REASON_MALFORMED_REQUEST", absl::StatusCode::kInvalidArgument},
    {"ERROR_REASON_SELF_LOOP", absl::StatusCode::kInvalidArgument},
    {"ERROR_REASON_LENGTH_MISMATCH", absl::StatusCode::kInvalidArgument},
    {"ERROR_REASON_BATCH_TOO_LARGE", absl::StatusCode::kInvalidArgument},
    {"ERROR_REASON_BAD_PAGE_TOKEN", absl::StatusCode::kInvalidArgument},
    {"ERROR_REASON_BAD_TOKEN", absl::StatusCode::kUnauthenticated},
    {"ERROR_REASON_READ_ONLY_TOKEN", absl::StatusCode::kPermissionDenied},
    {"ERROR_REASON_NEIGHBOR_INDEX_OFF", absl::StatusCode::kFailedPrecondition},
    {"ERROR_REASON_NO_WITNESS", absl::StatusCode::kFailedPrecondition},
    {"ERROR_REASON_WRONG_SHARD", absl::StatusCode::kFailedPrecondition},
    {"ERROR_REASON_MEMORY_LIMIT", absl::StatusCode::kResourceExhausted},
    {"ERROR_REASON_GRAPH_LIMIT", absl::StatusCode::kResourceExhausted},
    {"ERROR_REASON_TOO_MANY_STREAMS", absl::StatusCode::kResourceExhausted},
    {"ERROR_REASON_TOO_MANY_EXPORTS", absl::StatusCode::kResourceExhausted},
    {"ERROR_REASON_EXPORT_STALLED", absl::StatusCode::kResourceExhausted},
    {"ERROR_REASON_DISK_FULL", absl::StatusCode::kResourceExhausted},
    {"ERROR_REASON_STORAGE_ERROR", absl::StatusCode::kUnavailable},
    {"ERROR_REASON_LOADING", absl::StatusCode::kUnavailable},
    {"ERROR_REASON_STOPPING", absl::StatusCode::kUnavailable},
    {"ERROR_REASON_BUSY", absl::StatusCode::kUnavailable},
    {"ERROR_REASON_OUTCOME_UNKNOWN", absl::StatusCode::kUnavailable},
    {"ERROR_REASON_REVISION_NOT_REACHED", absl::StatusCode::kDeadlineExceeded},
    {"ERROR_REASON_SUPERSEDED", absl::StatusCode::kAborted},
    {"ERROR_REASON_UNKNOWN_SERVICE", absl::StatusCode::kNotFound},
    {"ERROR_REASON_BAD_NAME", absl::StatusCode::kInvalidArgument},
    {"ERROR_REASON_WRONG_ID_KIND", absl::StatusCode::kInvalidArgument},
    {"ERROR_REASON_BAD_VALUE", absl::StatusCode::kInvalidArgument},
    {"ERROR_REASON_OPTION_OFF", absl::StatusCode::kFailedPrecondition},
    {"ERROR_REASON_GRAPH_NOT_FOUND", absl::StatusCode::kNotFound},
    {"ERROR_REASON_GRAPH_EXISTS", absl::StatusCode::kAlreadyExists},
    {"ERROR_REASON_TOO_MANY_GRAPHS", absl::StatusCode::kResourceExhausted},
    {"ERROR_REASON_CONFINED_TOKEN", absl::StatusCode::kPermissionDenied},
    {"ERROR_REASON_REVISION_TOO_OLD", absl::StatusCode::kOutOfRange},
    {"ERROR_REASON_REQUEST_STALLED", absl::StatusCode::kDeadlineExceeded},
    {"ERROR_REASON_WORK_LIMIT", absl::StatusCode::kResourceExhausted},
    {"ERROR_REASON_SUM_NOT_FINITE", absl::StatusCode::kOutOfRange},
    {"ERROR_REASON_WRITER_FORGOTTEN", absl::StatusCode::kFailedPrecondition},
    {"ERROR_REASON_OLD_FORMAT", absl::StatusCode::kFailedPrecondition},
    {"ERROR_REASON_BIPARTITE", absl::StatusCode::kFailedPrecondition},
    {"ERROR_REASON_GRAPH_SWAPPED", absl::StatusCode::kAborted},
};

}  // namespace

absl::Status Error(Reason reason, absl::string_view message) {
  const auto index = static_cast<size_t>(reason);
  const ReasonInfo& info = kReasons[index < std::size(kReasons) ? index : 0];
  absl::Status status(info.code, message);
  status.SetPayload(kReasonPayload, absl::Cord(info.name));
  return status;
}

Reason FindReason(const absl::Status& status) {
  const auto name = status.GetPayload(kReasonPayload);
  for (size_t i = 0; name && i < std::size(kReasons); ++i) {
    if (*name == kReasons[i].name) return static_cast<Reason>(i);
  }
  return Reason::kUnspecified;
}

}  // namespace vane
