#include "core/formats/values/times.h"

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "absl/types/span.h"
#include "core/formats/text.h"
#include "core/formats/values/lists.h"
#include "core/formats/values/numbers.h"

namespace vane::formats {
namespace {

constexpr absl::string_view kMonths[] = {
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december"};
constexpr absl::string_view kWeekdays[] = {"monday",   "tuesday", "wednesday",
                                           "thursday", "friday",  "saturday",
                                           "sunday"};
// With their hours ahead of UTC. IST and BST each stand for several zones. So
// does CST, which is here as mail defines it.
constexpr std::pair<absl::string_view, int> kAbbreviations[] = {
    {"Z", 0},    {"z", 0},    {"UTC", 0},  {"GMT", 0},   {"UT", 0},
    {"EST", -5}, {"EDT", -4}, {"CST", -6}, {"CDT", -5},  {"MST", -7},
    {"MDT", -6}, {"PST", -8}, {"PDT", -7}, {"CET", 1},   {"CEST", 2},
    {"EET", 2},  {"EEST", 3}, {"JST", 9},  {"AEST", 10}, {"AEDT", 11}};
constexpr absl::string_view kZoneAreas =
    " Africa America Antarctica Arctic Asia Atlantic Australia Canada Etc "
    "Europe Indian Pacific US ";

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
         static_cast<unsigned>((*text)[count] - '0') <= 9) {
    value = value * 10 + ((*text)[count++] - '0');
  }
  text->remove_prefix(count);
  return count < fewest ? -1 : value;
}

inline absl::string_view FirstLetters(absl::string_view text) {
  size_t size = 0;
  while (size < text.size() && absl::ascii_isalpha(text[size])) ++size;
  return text.substr(0, size);
}

// Takes one of `names`, or its first three letters or more. Counts from 1, and
// returns 0 if there is none.
int TakeName(absl::string_view* text,
             absl::Span<const absl::string_view> names) {
  const absl::string_view word = FirstLetters(*text);
  for (size_t i = 0; i < names.size() && word.size() >= 3; ++i) {
    if (!absl::StartsWithIgnoreCase(names[i], word)) continue;
    text->remove_prefix(word.size());
    return static_cast<int>(i) + 1;
  }
  return 0;
}

// Hours, minutes and seconds. They may lack their colons if `basic`.
inline std::optional<Micros> TakeTimeOfDay(absl::string_view* text,
                                           bool basic) {
  int hour = TakeNumber(text, 1, 2);
  const bool colons = TakeOneOf(text, ":");
  const int minute = colons || basic ? TakeNumber(text, 2, 2) : -1;
  const int second =
      (colons ? TakeOneOf(text, ":")
              : !text->empty() && absl::ascii_isdigit((*text)[0]))
          ? TakeNumber(text, 2, 2)
          : 0;
  Micros fraction = 0;
  if (TakeOneOf(text, ".,")) {
    const absl::string_view digits = TakeDigits(text);
    if (digits.empty()) return std::nullopt;
    for (size_t i = 0; i < 6; ++i) {
      fraction = fraction * 10 + (i < digits.size() ? digits[i] - '0' : 0);
    }
  }
  if (text->size() > 1 && text->front() != '+' && text->front() != '-') {
    const absl::string_view rest = absl::StripPrefix(Trim(*text), "\u202F");
    const absl::string_view half = FirstLetters(rest);
    const bool afternoon = absl::EqualsIgnoreCase(half, "pm");
    if (afternoon || absl::EqualsIgnoreCase(half, "am")) {
      if (hour < 1 || hour > 12) return std::nullopt;
      hour = hour % 12 + (afternoon ? 12 : 0);
      *text = rest.substr(2);
    }
  }
  // Second 60 is a leap second.
  if (std::min({hour, minute, second}) < 0 || hour > 23 || minute > 59 ||
      second > 60) {
    return std::nullopt;
  }
  return ((hour * 60 + minute) * 60 + second) * kSecond + fraction;
}

bool IsZoneName(absl::string_view text) {
  constexpr size_t kLongest = 40;
  const size_t slash = text.find('/');
  return slash != absl::string_view::npos && text.size() <= kLongest &&
         Listed(kZoneAreas, text.substr(0, slash)) &&
         !absl::StrContains(text, "//") &&
         std::all_of(text.begin(), text.end(), [](char c) {
           return absl::ascii_isalnum(c) || absl::StrContains("/_+-", c);
         });
}

// Reads all of `text` as a zone, or as none if it is empty.
bool ParseZone(absl::string_view text, Date* date) {
  if (text.empty()) return true;
  const bool apart = IsBlank(text[0]);
  text = Trim(text);
  const absl::string_view word = FirstLetters(text);
  for (const auto& [name, hours] : kAbbreviations) {
    if (word != name) continue;
    date->offset = Micros{hours} * 3600 * kSecond;
    text.remove_prefix(word.size());
  }
  const int sign = absl::StartsWith(text, "-") ? -1 : 1;
  if (date->offset.value_or(0) == 0 && TakeOneOf(&text, "+-")) {
    const int hours = TakeNumber(&text, word.empty() ? 2 : 1, 2);
    const bool more = TakeOneOf(&text, ":") ||
                      (!text.empty() && absl::ascii_isdigit(text[0]));
    const int minutes = more ? TakeNumber(&text, 2, 2) : 0;
    if (std::min(hours, minutes) < 0 || hours > 23 || minutes > 59)
      return false;
    date->offset = kSecond * sign * (hours * 60 + minutes) * 60;
  }
  if (text.empty()) return true;
  // Java, mail and Go go on to name the zone, and Go may add a clock of its
  // own.
  const absl::string_view name = Trim(text.substr(0, text.find(" m=")));
  const bool enclosed =
      name.size() > 2 && ((name[0] == '[' && name.back() == ']') ||
                          (name[0] == '(' && name.back() == ')'));
  if (date->offset) {
    return enclosed || IsZoneName(name) ||
           (apart && word.empty() && IsBlank(text[0]) && name.size() <= 5);
  }
  date->zone = enclosed ? name.substr(1, name.size() - 2) : name;
  return IsZoneName(date->zone);
}

inline std::optional<Micros> DayOf(int year, int month, int day) {
  if (month < 1 || month > 12 || day < 1 || day > 31 || year < 0)
    return std::nullopt;
  const auto date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  return std::chrono::sys_days(date).time_since_epoch().count() * kDay;
}

// One of the three parts of a date.
struct DatePart {
  int value = 0;
  size_t digits = 0;  // None in a month's name.
};

bool TakeDatePart(absl::string_view* text, DatePart* part) {
  const size_t size = text->size();
  part->value = TakeNumber(text, 0, 4);
  part->digits = size - text->size();
  if (part->digits == 0) part->value = TakeName(text, kMonths);
  if (Listed(" st nd rd th ", FirstLetters(*text))) text->remove_prefix(2);
  return part->digits != 3 && text->size() < size;
}

// Takes a date that starts neither as 2024-05-01 nor as 20240501 does.
std::optional<Micros> TakeOtherDay(absl::string_view* text, DateOrder order,
                                   Date* date) {
  if (TakeName(text, kWeekdays) > 0) {
    while (TakeOneOf(text, ",. ")) {
    }
  }
  DatePart parts[3];
  const absl::string_view start = *text;
  bool blanks = false;  // Between two parts there is no -, / or point.
  for (DatePart& part : parts) {
    if (&part != parts) {
      blanks |= !TakeOneOf(text, "-/.");
      while (TakeOneOf(text, ", ")) {
      }
    }
    if (&part == parts + 2 && parts[0].digits == 0 && text->size() > 5 &&
        absl::StrContains(text->substr(0, 3), ':')) {
      // C and Twitter put the year last, after the time of day.
      absl::string_view year = text->substr(text->size() - 5);
      *text = {text->data() - 1, text->size() - 4};
      if (!TakeOneOf(&year, " ")) return std::nullopt;
      return DayOf(TakeNumber(&year, 4, 4), parts[0].value, parts[1].value);
    }
    if (!TakeDatePart(text, &part)) return std::nullopt;
  }
  auto [day, month, year] = parts;
  const bool named = day.digits == 0 || month.digits == 0;
  if (day.digits == 4) {
    std::swap(day, year);
  } else if (named ? day.digits == 0 : order == DateOrder::kMonthFirst) {
    std::swap(day, month);
  } else if (!named && order == DateOrder::kUnknown) {
    return std::nullopt;
  }
  date->short_year = year.digits == 2;
  // 1.2.30 is more likely a version.
  if ((blanks && !named) || day.digits == 0 || year.digits < 2 ||
      (date->short_year && !named && text->empty() && start.size() < 8 &&
       !absl::StrContains(start, '/'))) {
    return std::nullopt;
  }
  if (date->short_year) year.value += year.value < 69 ? 2000 : 1900;
  return DayOf(year.value, month.value, day.value);
}

}  // namespace

std::optional<Date> ParseDate(absl::string_view text, DateOrder order) {
  constexpr size_t kShortest = 6;
  constexpr size_t kLongest = 100;
  if (text.size() < kShortest || text.size() > kLongest) return std::nullopt;
  if (text[0] == '[' && text.back() == ']')
    text = text.substr(1, text.size() - 2);
  Date date;
  absl::string_view rest = text;
  const int year = TakeNumber(&rest, 4, 4);
  const bool basic = year >= 0 && !TakeOneOf(&rest, "-/.");
  const int month = TakeNumber(&rest, basic ? 2 : 1, 2);
  std::optional<Micros> day;
  if (year < 0 || month < 0) {
    day = TakeOtherDay(&(rest = text), order, &date);
  } else if (basic || TakeOneOf(&rest, "-/.")) {
    day = DayOf(year, month, TakeNumber(&rest, basic ? 2 : 1, 2));
    // Digits alone may be any number.
    if (basic && rest.empty()) return std::nullopt;
  }
  if (!day) return std::nullopt;
  date.local = *day;
  if (rest.empty()) return date;
  if (!TakeOneOf(&rest, "Tt :,_")) return std::nullopt;
  while (TakeOneOf(&rest, " ")) {
  }
  absl::ConsumePrefix(&rest, "at ");
  const std::optional<Micros> clock =
      TakeTimeOfDay(&rest, basic && absl::StrContains(text, 'T'));
  if (rest == "Z") date.offset = 0;
  if (!clock || !(date.offset || rest.empty() || ParseZone(rest, &date)))
    return std::nullopt;
  date.local += *clock;
  date.has_clock = true;
  return date;
}

std::optional<Date> ParseAnyDate(absl::string_view text) {
  const std::optional<Date> date = ParseDate(text, DateOrder::kDayFirst);
  return date ? date : ParseDate(text, DateOrder::kMonthFirst);
}

std::optional<Micros> ParseCalendarDigits(absl::string_view text) {
  absl::ConsumeSuffix(&text, ".0");
  const int year = TakeNumber(&text, 4, 4);
  int parts[] = {1, 1, 0, 0, 0};
  for (int& part : parts) {
    if (!text.empty()) part = TakeNumber(&text, 2, 2);
  }
  const auto [month, day, hour, minute, second] = parts;
  const std::optional<Micros> start = DayOf(year, month, day);
  if (!start || !text.empty() || year < 1500 || year > 2100 || hour > 23 ||
      std::min({hour, minute, second}) < 0 || std::max(minute, second) > 59) {
    return std::nullopt;
  }
  return *start + ((hour * 60 + minute) * 60 + second) * kSecond;
}

bool LooksLikeTimeOfDay(absl::string_view text) {
  Date date;
  return absl::StrContains(text.substr(0, 3), ':') &&
         TakeTimeOfDay(&text, /*basic=*/false) && ParseZone(text, &date);
}

bool LooksLikeZone(absl::string_view text) {
  Date date;
  return !text.empty() && ParseZone(text, &date);
}

std::optional<absl::TimeZone> FindZone(absl::string_view text) {
  Date date;
  if (text.empty() || !ParseZone(text, &date)) return std::nullopt;
  if (date.offset)
    return absl::FixedTimeZone(static_cast<int>(*date.offset / kSecond));
  // Abseil remembers each name that it is asked for, even one that it lacks.
  const char* const folder = std::getenv("TZDIR");
  const std::string file = absl::StrCat(
      folder != nullptr ? folder : "/usr/share/zoneinfo", "/", date.zone);
  absl::TimeZone zone;
  if (access(file.c_str(), R_OK) != 0 || !absl::LoadTimeZone(date.zone, &zone))
    return std::nullopt;
  return zone;
}

std::optional<Micros> ParseScaled(absl::string_view text, int exponent) {
  const std::optional<Number> number = ParseNumber(text);
  if (!number || !number->plain() || number->whole.empty()) return std::nullopt;
  return InRange(number->Whole(exponent));
}

}  // namespace vane::formats
