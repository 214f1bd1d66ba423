#ifndef VANE_CORE_BASE_REASON_H_
#define VANE_CORE_BASE_REASON_H_

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace vane {

// The API's ErrorReason, with the same values, for code that does without
// protobuf. graph_store.proto says what each means.
enum class Reason {
  kUnspecified,
  kMalformedRequest,
  kSelfLoop,
  kLengthMismatch,
  kBatchTooLarge,
  kBadPageToken,
  kBadToken,
  kReadOnlyToken,
  kNeighborIndexOff,
  kNoWitness,
  kWrongShard,
  kMemoryLimit,
  kGraphLimit,
  kTooManyStreams,
  kTooManyExports,
  kExportStalled,
  kDiskFull,
  kStorageError,
  kLoading,
  kStopping,
  kBusy,
  kOutcomeUnknown,
  kRevisionNotReached,
  kSuperseded,
  kUnknownService,
  kBadName,
  kWrongIdKind,
  kBadValue,
  kOptionOff,
  kGraphNotFound,
  kGraphExists,
  kTooManyGraphs,
  kConfinedToken,
  kRevisionTooOld,
  kRequestStalled,
  kWorkLimit,
  kSumNotFinite,
  kWriterForgotten,
  kOldFormat,
  kBipartite,
  kGraphSwapped,
};

// An error that carries `reason`, with the code that the API gives it.
absl::Status Error(Reason reason, absl::string_view message);

// kUnspecified if `status` carries no reason that is known here.
Reason FindReason(const absl::Status& status);

// The payload in which a status carries the name of its reason.
inline constexpr char kReasonPayload[] = "vane.v1.ErrorReason";

}  // namespace vane

#endif  // VANE_CORE_BASE_REASON_H_
