#ifndef VANE_CORE_FORMATS_VALUES_TIMES_H_
#define VANE_CORE_FORMATS_VALUES_TIMES_H_

#include <optional>

#include "absl/strings/string_view.h"
#include "absl/time/time.h"
#include "core/edges/edges.h"
#include "core/limits.h"

// The ways that files spell a time. Each function gives null for other text.
namespace vane::formats {

inline constexpr Micros kSecond = 1'000'000;
inline constexpr Micros kDay = 86'400 * kSecond;

// Null outside the years 1 to 9999.
inline std::optional<Micros> InRange(std::optional<Micros> time) {
  return time >= kMinTime && time <= kMaxTime ? time : std::nullopt;
}

// For dates that are all digits and end in the year.
enum class DateOrder { kUnknown, kDayFirst, kMonthFirst };

struct Date {
  Micros local = 0;              // As if its zone were UTC.
  std::optional<Micros> offset;  // How far its zone is ahead of UTC.
  absl::string_view zone;        // Else perhaps a name such as Europe/Berlin.
  bool has_clock = false;
  bool short_year = false;  // Two digits, taken for 1969 to 2068.
};

// A date, then perhaps a time of day and a zone: ISO 8601 with or without its
// marks, and the forms of mail, web logs, C, Go, Java and spreadsheets, with
// English months. Digits beyond the microsecond are dropped.
std::optional<Date> ParseDate(absl::string_view text,
                              DateOrder order = DateOrder::kUnknown);
// The same in whichever order fits.
std::optional<Date> ParseAnyDate(absl::string_view text);
// Digits from the year on, as in 2024, 20240501 or 20240501120000, for the
// years 1500 to 2100. The result is local.
std::optional<Micros> ParseCalendarDigits(absl::string_view text);

// Whether `text` is a time of day such as 12:00:00, perhaps with a zone.
bool LooksLikeTimeOfDay(absl::string_view text);
// Whether it is a zone: an offset, an abbreviation or a name.
bool LooksLikeZone(absl::string_view text);
// Null also for a name that this system lacks.
std::optional<absl::TimeZone> FindZone(absl::string_view text);

// A plain number times 10^`exponent`, without the rounding of a double, if that
// is in range. So an exponent of 6 turns seconds into microseconds.
std::optional<Micros> ParseScaled(absl::string_view text, int exponent);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_VALUES_TIMES_H_
