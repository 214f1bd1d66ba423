#ifndef VANE_CORE_FORMATS_FORMATS_FOREIGN_H_
#define VANE_CORE_FORMATS_FORMATS_FOREIGN_H_

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

// Formats that are known but not read. They would pass for titles or for names,
// so each is refused by name, with a way to convert it.
namespace vane::formats {

// By the signature in a file's first bytes.
absl::Status RefuseForeignBytes(absl::string_view start);

// By the file's name, or by its first lines.
absl::Status RefuseForeignText(absl::string_view path, absl::string_view text);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_FORMATS_FOREIGN_H_
