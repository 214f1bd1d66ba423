#include "proto/validate.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/limits.h"
#include "proto/errors.h"

namespace vane {

absl::Status ValidatePairs(BatchView pairs) {
  if (pairs.v.size() != pairs.size())
    return Error(v1::ERROR_REASON_LENGTH_MISMATCH,
                 absl::StrCat("u has ", pairs.size(), " entries and v has ",
                              pairs.v.size(), "; their lengths must be equal"));
  if (!pairs.remove.empty() && pairs.remove.size() != pairs.size())
    return Error(v1::ERROR_REASON_LENGTH_MISMATCH,
                 absl::StrCat("u has ", pairs.size(),
                              " entries and remove has ", pairs.remove.size(),
                              "; remove must be empty or of equal length"));
  if (pairs.size() > kMaxBatch)
    return Error(
        v1::ERROR_REASON_BATCH_TOO_LARGE,
        absl::StrCat("the batch has ", pairs.size(), " pairs and the limit is ",
                     kMaxBatch, "; split it"));
  return absl::OkStatus();
}

absl::Status ValidateUpdates(BatchView updates) {
  VANE_RETURN_IF_ERROR(ValidatePairs(updates));
  for (size_t i = 0; i < updates.size(); ++i) {
    if (updates.u[i] != updates.v[i] || updates.removes(i)) continue;
    return Error(
        v1::ERROR_REASON_SELF_LOOP,
        absl::StrCat("the pair at position ", i, " is a self-loop on vertex ",
                     updates.u[i], "; an edge needs two different ends"));
  }
  return absl::OkStatus();
}

}  // namespace vane
