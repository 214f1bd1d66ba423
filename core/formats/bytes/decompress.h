#ifndef VANE_CORE_FORMATS_BYTES_DECOMPRESS_H_
#define VANE_CORE_FORMATS_BYTES_DECOMPRESS_H_

#include <memory>

#include "absl/strings/string_view.h"
#include "core/formats/bytes/source.h"
#include "core/formats/formats/format.h"

namespace vane::formats {

// By the signature in a file's first bytes.
Compression CompressionOfContent(absl::string_view start);

// Truncated or damaged data fails with DATA_LOSS. `compression` is not kNone.
std::unique_ptr<Source> Decompress(std::unique_ptr<Source> packed,
                                   Compression compression);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_BYTES_DECOMPRESS_H_
