#ifndef VANE_SERVER_OPS_MEMORY_LIMIT_H_
#define VANE_SERVER_OPS_MEMORY_LIMIT_H_

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace vane {

// Reads a size such as 4096, 512M, 1.5GB or 2Gi. Units are powers of 1024.
absl::StatusOr<uint64_t> ParseSize(absl::string_view text);

// The graph's share of the tightest cgroup limit on this process, or 0 if there
// is none. `root` is the file system's.
uint64_t DefaultMemoryLimit(const std::string& root = "/");

}  // namespace vane

#endif  // VANE_SERVER_OPS_MEMORY_LIMIT_H_
