#ifndef VANE_CORE_FORMATS_VALUES_NAMES_H_
#define VANE_CORE_FORMATS_VALUES_NAMES_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

// How a name is spelled in a field, so that it reads back exactly. values.h
// shows the three forms.
namespace vane::formats {

// With the separator ' ', the field is for a line of output or an edge list.
// With any other it is for a spreadsheet too, and cannot start a formula.
void AppendName(absl::string_view name, char separator, std::string* out);
// As RFC 4180 spells it, which has no escapes.
void AppendPlainName(absl::string_view name, std::string* out);

// Whether a field without quotes has the form $'...'.
bool IsEscapedName(absl::string_view text);
absl::StatusOr<std::string> UnescapeName(absl::string_view text);

// Whether a field without quotes is how some program writes a missing value.
inline constexpr size_t kLongestMissingValue = 4;
bool IsMissingValue(absl::string_view text);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_VALUES_NAMES_H_
