#ifndef VANE_CORE_FORMATS_BYTES_PARTS_H_
#define VANE_CORE_FORMATS_BYTES_PARTS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace vane::formats {

// The files that `paths` stand for. A folder gives those in it and below it, in
// the natural order of their names, without the markers, checksums and notes
// that lie beside data. Fails if a path is missing or a folder has no part.
absl::StatusOr<std::vector<std::string>> ListParts(
    const std::vector<std::string>& paths);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_BYTES_PARTS_H_
