#ifndef VANE_CORE_FORMATS_VALUES_H_
#define VANE_CORE_FORMATS_VALUES_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/edges/edges.h"

// Times, weights, durations and names as flags and lines of output spell them.
// Each Parse function reads back exactly what its counterpart writes. An error
// quotes the text and says what is expected, but does not name the flag.
namespace vane {

// RFC 3339, or seconds since 1970, with or without a fraction. A blank may
// stand for the T, a bare date is its midnight, and a time with no zone is UTC.
absl::StatusOr<Micros> ParseTime(absl::string_view text);
// RFC 3339 in UTC, with as many digits after the seconds as it needs.
std::string FormatTime(Micros time);

// A finite number.
absl::StatusOr<double> ParseWeight(absl::string_view text);
// The shortest text that reads back as the same double.
std::string FormatWeight(double weight);

// "0", or numbers with the units us, ms, s, m, h, d and w: "90s", "1h30m".
absl::StatusOr<Micros> ParseDuration(absl::string_view text);
// In the largest unit up to days that divides it: "90s", "15m", "7d".
std::string FormatDuration(Micros duration);

// A name as one word of a line, which cannot drive a terminal and which
// EdgeReader reads back exactly. It takes the first of three forms that fits:
//   alice           as it is
//   "New York"      in quotes, with each quote inside doubled, as in CSV
//   $'two\nlines'   with escapes, as in bash, if it has a hidden character
std::string PrintableName(absl::string_view name);
// Text in none of the quoted forms is the name itself.
absl::StatusOr<std::string> ParsePrintedName(absl::string_view text);

}  // namespace vane

#endif  // VANE_CORE_FORMATS_VALUES_H_
