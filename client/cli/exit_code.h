#ifndef VANE_CLIENT_CLI_EXIT_CODE_H_
#define VANE_CLIENT_CLI_EXIT_CODE_H_

#include "absl/status/status.h"
#include "absl/strings/cord.h"

namespace vane {

enum ExitCode {
  kSuccess = 0,
  kFailure = 1,
  kUsage = 2,
  kUnreachable = 3,
  kDenied = 4
};

inline constexpr char kExitCodeHelp[] =
    "Exit codes: 0 done, whatever the answer; 1 refused, bad input or not "
    "healthy;\n"
    "2 bad usage; 3 server unreachable or timed out; 4 access denied.";

inline constexpr char kUsagePayload[] = "vane.cli.Usage";

// An error in the arguments that only a command can find.
inline absl::Status Usage(absl::string_view message) {
  absl::Status status = absl::InvalidArgumentError(message);
  status.SetPayload(kUsagePayload, absl::Cord());
  return status;
}

inline ExitCode ExitCodeOf(const absl::Status& status) {
  if (status.GetPayload(kUsagePayload)) return kUsage;
  if (absl::IsUnavailable(status) || absl::IsDeadlineExceeded(status))
    return kUnreachable;
  if (absl::IsUnauthenticated(status) || absl::IsPermissionDenied(status))
    return kDenied;
  return status.ok() ? kSuccess : kFailure;
}

// For errors of local files, whose codes must not pass for the server's.
inline absl::Status Local(const absl::Status& status) {
  return status.ok() ? status : absl::AbortedError(status.message());
}

}  // namespace vane

#endif  // VANE_CLIENT_CLI_EXIT_CODE_H_
