#ifndef VANE_CORE_FORMATS_FILE_READER_H_
#define VANE_CORE_FORMATS_FILE_READER_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "core/formats/bytes/source.h"
#include "core/formats/context.h"
#include "core/formats/edge_reader.h"

namespace vane::formats {

// An EdgeReader for one file's bytes, which does not apply `strict`. `path`
// serves only to detect the format and for messages. `load` outlives it.
absl::StatusOr<std::unique_ptr<EdgeReader>> NewFileReader(
    Input input, const std::string& path, Load* load);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_FILE_READER_H_
