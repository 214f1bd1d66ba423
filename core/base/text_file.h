#ifndef VANE_CORE_BASE_TEXT_FILE_H_
#define VANE_CORE_BASE_TEXT_FILE_H_

#include <string>

#include "absl/status/statusor.h"

namespace vane {

// Reads a settings file of at most 1 MiB, less any UTF-8 byte-order mark.
absl::StatusOr<std::string> ReadTextFile(const std::string& path);

}  // namespace vane

#endif  // VANE_CORE_BASE_TEXT_FILE_H_
