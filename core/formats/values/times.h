#ifndef VANE_CORE_FORMATS_VALUES_TIMES_H_
#define VANE_CORE_FORMATS_VALUES_TIMES_H_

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

// The same for a whole number. A result over kMaxTime may be inexact.
Micros ScaleCount(uint64_t count, int exponent);

// Whether some order makes `text` a date.
bool LooksLikeDate(absl::string_view text);
// Whether `text` is a time of day such as 12:00:00, perhaps with a zone.
bool LooksLikeTimeOfDay(absl::string_view text);
// Whether `text` is a number that some unit makes a time from 1990 to 2040.
bool LooksLikeEpoch(absl::string_view text);

struct TimeUnit {
  absl::string_view name;
  absl::string_view title;
  int exponent;  // For ParseScaled.
};

// Null unless it is s, ms, us or ns.
const TimeUnit* UnitNamed(absl::string_view name);
// The earliest time, in 1973, whose size shows its unit.
inline constexpr Micros kFirstTimeBySize = 100'000'000 * kSecond;
// The unit that makes a number a time from 1973 to 5138. Null if none does.
const TimeUnit* UnitBySize(absl::string_view text);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_VALUES_TIMES_H_
