#include "core/formats/values/times.h"

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "core/formats/text.h"
#include "core/limits.h"

namespace vane::formats {
namespace {

constexpr TimeUnit kTimeUnits[] = {{"s", "seconds", 6},
                                   {"ms", "milliseconds", 3},
                                   {"us", "microseconds", 0},
                                   {"ns", "nanoseconds", -3}};

std::optional<Micros> InRange(Micros time) {
  if (time < kMinTime || time > kMaxTime) return std::nullopt;
  return time;
}

inline bool TakeOneOf(absl::string_view* text, absl::string_view characters) {
  for (const char c : characters) {
    if (!text->empty() && text->front() == c) {
      text->remove_prefix(1);
      return true;
    }
  }
  return false;
}

// Takes `fewest` to `most` digits, or else returns -1.
inline int TakeNumber(absl::string_view* text, size_t fewest, size_t most) {
  int value = 0;
  size_t count = 0;
  while (count < std::min(most, text->size()) &&
         absl::ascii_isdigit((*text)[count])) {
    value = value * 10 + ((*text)[count++] - '0');
  }
  text->remove_prefix(count);
  return count < fewest ? -1 : value;
}

std::optional<Micros> TakeDay(absl::string_view* text, DateOrder order) {
  int parts[3];
  const int year = order == DateOrder::kYearFirst ? 0 : 2;
  for (int i = 0; i < 3; ++i) {
    if (i > 0 && !TakeOneOf(text, "-/.")) return std::nullopt;
    parts[i] = i == year ? TakeNumber(text, 4, 4) : TakeNumber(text, 1, 2);
    if (parts[i] < 0) return std::nullopt;
  }
  if (order == DateOrder::kMonthFirst) std::swap(parts[0], parts[1]);
  const std::chrono::year_month_day day =
      std::chrono::year(parts[year]) / parts[1] / parts[2 - year];
  if (!day.ok()) return std::nullopt;
  return std::chrono::microseconds(
             std::chrono::sys_days(day).time_since_epoch())
      .count();
}

std::optional<Micros> TakeTimeOfDay(absl::string_view* text) {
  int hour = TakeNumber(text, 1, 2);
  const int minute = TakeOneOf(text, ":") ? TakeNumber(text, 2, 2) : -1;
  const int second = TakeOneOf(text, ":") ? TakeNumber(text, 2, 2) : 0;
  Micros fraction = 0;
  if (TakeOneOf(text, ".,")) {
    const absl::string_view digits = TakeDigits(text);
    if (digits.empty()) return std::nullopt;
    for (size_t i = 0; i < 6; ++i) {
      fraction = fraction * 10 + (i < digits.size() ? digits[i] - '0' : 0);
    }
  }
  *text = Trim(*text);
  const bool afternoon =
      text->size() > 1 && absl::StartsWithIgnoreCase(*text, "pm");
  if (afternoon ||
      (text->size() > 1 && absl::StartsWithIgnoreCase(*text, "am"))) {
    if (hour < 1 || hour > 12) return std::nullopt;
    hour = hour % 12 + (afternoon ? 12 : 0);
    *text = Trim(text->substr(2));
  }
  // Second 60 is a leap second.
  if (std::min({hour, minute, second}) < 0 || hour > 23 || minute > 59 ||
      second > 60) {
    return std::nullopt;
  }
  return ((hour * 60 + minute) * 60 + second) * kSecond + fraction;
}

// How far the zone is ahead of UTC.
std::optional<Micros> ParseZone(absl::string_view text) {
  if (TakeOneOf(&text, "Zz") || absl::ConsumePrefix(&text, "UTC") ||
      absl::ConsumePrefix(&text, "GMT") || text.empty()) {
    if (text.empty()) return 0;
  }
  const int sign = text[0] == '-' ? -1 : 1;
  if (!TakeOneOf(&text, "+-")) return std::nullopt;
  const int hours = TakeNumber(&text, 2, 2);
  const bool colon = TakeOneOf(&text, ":");
  const int minutes = text.empty() && !colon ? 0 : TakeNumber(&text, 2, 2);
  if (std::min(hours, minutes) < 0 || hours > 23 || minutes > 59 ||
      !text.empty()) {
    return std::nullopt;
  }
  return kSecond * sign * (hours * 60 + minutes) * 60;
}

}  // namespace

std::optional<Micros> ParseDate(absl::string_view text, DateOrder order) {
  const std::optional<Micros> day = TakeDay(&text, order);
  if (!day) return std::nullopt;
  if (text.empty()) return InRange(*day);
  if (!TakeOneOf(&text, "Tt ")) return std::nullopt;
  const std::optional<Micros> time_of_day = TakeTimeOfDay(&text);
  const std::optional<Micros> zone = ParseZone(text);
  if (!time_of_day || !zone) return std::nullopt;
  return InRange(*day + *time_of_day - *zone);
}

std::optional<Micros> ParseScaled(absl::string_view text, int exponent) {
  constexpr int kMaxExponent = 99;
  if (const std::optional<uint64_t> count = ParseDigits(text))
    return InRange(ScaleCount(*count, exponent));
  const bool negative = absl::StartsWith(text, "-");
  TakeOneOf(&text, "+-");
  const absl::string_view whole = TakeDigits(&text);
  const absl::string_view fraction =
      TakeOneOf(&text, ".,") ? TakeDigits(&text) : "";
  int written = 0;
  if (whole.empty() ||
      !(text.empty() ||
        (TakeOneOf(&text, "eE") && absl::SimpleAtoi(text, &written))) ||
      written > kMaxExponent || written < -kMaxExponent) {
    return std::nullopt;
  }
  const auto digit = [&](size_t i) {
    if (i < whole.size()) return whole[i] - '0';
    i -= whole.size();
    return i < fraction.size() ? fraction[i] - '0' : 0;
  };
  const int64_t length =
      static_cast<int64_t>(whole.size()) + exponent + written;
  Micros value = 0;
  for (int64_t i = 0; i < length; ++i) {
    value = value * 10 + digit(i);
    if (value > kMaxTime) return std::nullopt;
  }
  return InRange(negative ? -value : value);
}

Micros ScaleCount(uint64_t count, int exponent) {
  for (; exponent < 0; ++exponent) count /= 10;
  for (; exponent > 0 && count <= kMaxTime; --exponent) count *= 10;
  return static_cast<Micros>(std::min<uint64_t>(count, kMaxTime + 1));
}

bool LooksLikeDate(absl::string_view text) {
  return ParseDate(text) || ParseDate(text, DateOrder::kDayFirst) ||
         ParseDate(text, DateOrder::kMonthFirst);
}

bool LooksLikeTimeOfDay(absl::string_view text) {
  return absl::StrContains(text.substr(0, 3), ':') && TakeTimeOfDay(&text) &&
         ParseZone(text);
}

bool LooksLikeEpoch(absl::string_view text) {
  const TimeUnit* const unit = UnitBySize(text);
  if (unit == nullptr) return false;
  const Micros seconds =
      ParseScaled(text, unit->exponent).value_or(0) / kSecond;
  return seconds >= 631'152'000 && seconds < 2'208'988'800;
}

const TimeUnit* UnitNamed(absl::string_view name) {
  for (const TimeUnit& unit : kTimeUnits) {
    if (unit.name == name) return &unit;
  }
  return nullptr;
}

const TimeUnit* UnitBySize(absl::string_view text) {
  for (const TimeUnit& unit : kTimeUnits) {
    const Micros size = std::abs(ParseScaled(text, unit.exponent).value_or(0));
    if (size >= kFirstTimeBySize && size < 1000 * kFirstTimeBySize) {
      return &unit;
    }
  }
  return nullptr;
}

}  // namespace vane::formats
