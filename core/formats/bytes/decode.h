#ifndef VANE_CORE_FORMATS_BYTES_DECODE_H_
#define VANE_CORE_FORMATS_BYTES_DECODE_H_

#include <memory>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/formats/bytes/source.h"

namespace vane::formats {

// Turns a file's bytes into text: undoes compression, converts `encoding` (if
// empty, UTF-16, UTF-32 or what XML declares) to UTF-8, and refuses what is not
// text. Other bytes pass unchanged.
absl::StatusOr<std::unique_ptr<Source>> Decode(
    std::unique_ptr<Source> bytes, const Decompressed& decompressed,
    const std::string& encoding,
    absl::FunctionRef<void(absl::string_view)> note);

absl::StatusOr<std::string> Windows1252ToUtf8(absl::string_view text);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_BYTES_DECODE_H_
