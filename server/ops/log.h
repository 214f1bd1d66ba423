#ifndef VANE_SERVER_OPS_LOG_H_
#define VANE_SERVER_OPS_LOG_H_

#include <string>

#include "absl/strings/string_view.h"

// The server's log, on stderr. Each message is one line, whatever it holds.
namespace vane {

// `level` is debug, info, warn or error.
void StartLogging(const std::string& level, bool json);

void LogDebug(absl::string_view message);
void LogInfo(absl::string_view message);
void LogWarning(absl::string_view message);
void LogError(absl::string_view message);

}  // namespace vane

#endif  // VANE_SERVER_OPS_LOG_H_
