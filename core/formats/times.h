#ifndef VANE_CORE_FORMATS_TIMES_H_
#define VANE_CORE_FORMATS_TIMES_H_

#include <optional>

#include "absl/strings/string_view.h"
#include "core/edges/edges.h"

// The ways that files spell a time. Each function gives null for other text,
// and for a time outside the years 1 to 9999.
namespace vane::formats {

inline constexpr Micros kSecond = 1'000'000;

enum class DateOrder { kYearFirst, kDayFirst, kMonthFirst };

// A date with -, / or . in it, then perhaps a time of day and a zone. With no
// zone it is UTC. Digits beyond the microsecond are dropped.
std::optional<Micros> ParseDate(absl::string_view text,
                                DateOrder order = DateOrder::kYearFirst);

// A decimal number times 10^`exponent`, without the rounding of a double. So an
// exponent of 6 turns seconds into microseconds.
std::optional<Micros> ParseScaled(absl::string_view text, int exponent);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_TIMES_H_
