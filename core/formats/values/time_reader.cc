#include "core/formats/values/time_reader.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "core/formats/text.h"
#include "core/formats/values.h"

namespace vane::formats {

struct TimeReader::Unit {
  absl::string_view name;
  absl::string_view title;
  int exponent;  // 10 to this makes it microseconds.
};

namespace {

constexpr TimeReader::Unit kTimeUnits[] = {
    {"s", "seconds since 1970", 6},
    {"ms", "milliseconds since 1970", 3},
    {"us", "microseconds since 1970", 0},
    {"ns", "nanoseconds since 1970", -3}};
// A day is 864 times 10^8 microseconds.
constexpr TimeReader::Unit kSerialDays = {"excel", "a spreadsheet's days", 8};
constexpr Micros kSerialOf1970 = 25'569;

// The earliest time, in 1973, whose size shows its unit.
constexpr Micros kFirstTimeBySize = 100'000'000 * kSecond;
// 1900 and 2200. A count that lies outside has more likely another unit.
constexpr Micros kFarPast = -2'208'988'800 * kSecond;
constexpr Micros kFarFuture = 7'258'118'400 * kSecond;
// Spreadsheets and printf's %g show no more digits before an exponent.
constexpr size_t kShownDigits = 6;

const TimeReader::Unit* UnitNamed(absl::string_view name) {
  for (const TimeReader::Unit& unit : kTimeUnits) {
    if (unit.name == name) return &unit;
  }
  return name == kSerialDays.name ? &kSerialDays : nullptr;
}

// The unit that makes a number 10^8 to 10^11 seconds, which is a time from 1973
// to 5138. Null if none does.
const TimeReader::Unit* UnitBySize(const Number& number) {
  Micros size = std::abs(number.Whole(-8).value_or(0));
  for (const TimeReader::Unit& unit : kTimeUnits) {
    if (size < 1000) return size > 0 ? &unit : nullptr;
    size /= 1000;
  }
  return nullptr;
}

// Abseil's %Y takes any number of digits, and its %z no colon. Python has %f.
std::string AbseilFormat(absl::string_view format) {
  return absl::StrReplaceAll(format, {{"%%", "%%"},
                                      {"%Y", "%E4Y"},
                                      {"%F", "%E4Y-%m-%d"},
                                      {"%z", "%Ez"},
                                      {"%f", "%E*f"}});
}

}  // namespace

bool LooksLikeEpoch(absl::string_view text) {
  constexpr size_t kShortest = 5;
  if (text.size() < kShortest) return false;
  const std::optional<Number> number = ParseNumber(text);
  const auto* unit = number && number->plain() ? UnitBySize(*number) : nullptr;
  if (unit == nullptr) return false;
  const Micros seconds = number->Whole(unit->exponent).value_or(0) / kSecond;
  return seconds >= 631'152'000 && seconds < 2'208'988'800;
}

absl::Status TimeReader::CheckFlags(const ReadOptions& options) {
  if (!options.time_unit.empty() && UnitNamed(options.time_unit) == nullptr) {
    return Invalid("--time-unit takes s, ms, us, ns or excel, not ",
                   Quote(options.time_unit));
  }
  const std::string& order = options.date_order;
  if (!order.empty() && order != "dmy" && order != "mdy") {
    return Invalid("--date-order takes dmy or mdy, not ", Quote(order));
  }
  if (!options.time_zone.empty() && !FindZone(options.time_zone)) {
    return Invalid(
        "--time-zone takes an offset such as +02:00, or a name such as "
        "Europe/Berlin if the package tzdata has it, not ",
        Quote(options.time_zone));
  }
  const std::string& format = options.time_format;
  if (format.empty()) return absl::OkStatus();
  if (!options.time_unit.empty() || !order.empty()) {
    return Invalid(
        "--time-format leaves no room for --time-unit or --date-order");
  }
  // Abseil would take the year for 1970, and would skip these others.
  const auto has = [&](absl::string_view letters) {
    return std::any_of(letters.begin(), letters.end(), [&](char letter) {
      return absl::StrContains(format, std::string{'%', letter});
    });
  };
  if (!has("YyFDsc") || has("jUWVGg") ||
      absl::StrContains(absl::StripSuffix(format, " %Z"), "%Z")) {
    return Invalid(
        "--time-format needs a year, can have %Z only as its last word, and "
        "counts no weeks or days of the year; write it like "
        "'%d/%m/%Y %H:%M', not ",
        Quote(format));
  }
  return absl::OkStatus();
}

TimeReader::TimeReader(Context* context)
    : context_(*context),
      format_(AbseilFormat(context->options().time_format)),
      zone_(
          FindZone(context->options().time_zone).value_or(absl::UTCTimeZone())),
      unit_(UnitNamed(context->options().time_unit)),
      order_(context->options().date_order.empty() ? DateOrder::kUnknown
             : context->options().date_order == "dmy"
                 ? DateOrder::kDayFirst
                 : DateOrder::kMonthFirst) {}

void TimeReader::Preview(absl::string_view text) {
  if (const std::optional<Number> number = ParseNumber(BareNumber(text))) {
    if (unit_ == nullptr) unit_ = UnitBySize(*number);
    if (first_number_.empty()) first_number_ = std::string(text);
    varied_ |= text != first_number_;
    all_calendar_ = all_calendar_ && text.size() == first_number_.size() &&
                    ParseCalendarDigits(text);
    // The years 1927 to 2064.
    all_serial_ =
        all_serial_ && number->Whole(0) >= 10'000 && number->Whole(0) < 60'000;
  } else if (order_ == DateOrder::kUnknown) {
    const bool day_first = ParseDate(text, DateOrder::kDayFirst).has_value();
    if (day_first != ParseDate(text, DateOrder::kMonthFirst).has_value())
      order_ = day_first ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
  }
}

bool TimeReader::ReadPlain(absl::string_view text, Details* details) const {
  if (!plain_) return false;
  std::optional<uint64_t> count = ParseDigits(text);
  if (!count) {
    const std::optional<Date> date = ParseDate(text, order_);
    if (!date || date->short_year || !date->zone.empty() ||
        (!date->offset && !context_.options().time_zone.empty())) {
      return false;
    }
    details->time = InRange(date->local - date->offset.value_or(0));
    return details->time.has_value();
  }
  if (unit_ == nullptr) return false;
  int exponent = unit_->exponent;
  for (; exponent < 0; ++exponent) *count /= 10;
  for (; exponent > 0 && *count <= kFarFuture; --exponent) *count *= 10;
  // In these years a number shows its unit.
  if (*count < kFirstTimeBySize || *count > kFarFuture) return false;
  details->time = static_cast<Micros>(*count);
  return true;
}

absl::Status TimeReader::Read(absl::string_view text, Details* details) {
  if (!context_.wants_times() || ReadPlain(text, details))
    return absl::OkStatus();
  if (text.empty()) {
    return Invalid(
        "the time is empty; correct the line, or pass --skip-bad or "
        "--time-column=none");
  }
  const absl::string_view bare = BareNumber(text);
  const std::optional<Number> number = ParseNumber(bare);
  VANE_ASSIGN_OR_RETURN(const Micros time,
                        !format_.empty()           ? ReadFormatted(text)
                        : number && !number->money ? ReadNumber(bare, *number)
                                                   : ReadDate(text));
  details->time = InRange(time);
  if (!details->time) {
    return Invalid("time ", Quote(text),
                   " is not in the years 1 to 9999; "
                   "correct it, or pass --time-unit or --time-format");
  }
  if (std::exchange(described_, true)) return absl::OkStatus();
  plain_ = format_.empty() && !calendar_ && unit_ != &kSerialDays;
  context_.Note(absl::StrCat("times are read as ",
                             format_.empty() ? how_ : "--time-format says",
                             ": ", Quote(text), " is ", FormatTime(time)));
  return absl::OkStatus();
}

absl::StatusOr<Micros> TimeReader::ReadFormatted(absl::string_view text) const {
  absl::string_view format = format_;
  absl::string_view rest = text;
  std::optional<absl::TimeZone> zone = zone_;
  if (absl::ConsumeSuffix(&format, " %Z")) {
    rest = text.substr(0, text.rfind(' '));
    zone = FindZone(text.substr(rest.size()));
  }
  absl::Time time;
  if (zone && absl::ParseTime(format, rest, *zone, &time, nullptr))
    return absl::ToUnixMicros(time);
  return Invalid("time ", Quote(text), " does not fit --time-format=",
                 Quote(context_.options().time_format),
                 "; correct one or the other");
}

absl::StatusOr<Micros> TimeReader::ReadNumber(absl::string_view text,
                                              const Number& number) {
  const bool given = !context_.options().time_unit.empty();
  if (!described_) {
    Preview(text);
    // Shorter digits, and ten of them, are often counts of seconds.
    const size_t size = absl::StripSuffix(text, ".0").size();
    calendar_ = !given && all_calendar_ && size != 10 &&
                (expects_dates_ || (varied_ && size >= 8));
  }
  if (calendar_) {
    how_ = "digits from the year on (--time-unit overrides)";
    if (const auto local = ParseCalendarDigits(text))
      return ToUtc(*local, zone_, text);
    return Invalid("time ", Quote(text), " is no date as ",
                   Quote(first_number_),
                   " is; correct it, or pass --time-format or --time-unit");
  }
  const Unit* const own = UnitBySize(number);
  if (unit_ == nullptr) unit_ = own;
  const Unit& unit = unit_ != nullptr ? *unit_ : kTimeUnits[0];
  if (!described_) how_ = absl::StrCat(unit.title, " (--time-unit overrides)");
  const std::optional<Micros> time = InRange(number.Whole(unit.exponent));
  if (!time || (&unit == &kSerialDays && std::abs(*time) > kMaxTime / 864)) {
    return Invalid("time ", Quote(text), " as ", unit.title,
                   " is not in the years 1 to 9999; name its unit with "
                   "--time-unit, or its form with --time-format");
  }
  if (&unit == &kSerialDays) {
    // A day's fraction seldom has the digits for less than a second.
    const Micros seconds = (*time * 864 + kSecond / 2) / kSecond;
    return ToUtc(seconds * kSecond - kSerialOf1970 * kDay, zone_, text);
  }
  if (given || doubted_) return *time;
  const auto advise = [&](absl::string_view cause, absl::string_view other) {
    Doubt(text, *time,
          absl::StrCat(" as ", unit.title, ", but ", cause,
                       "; confirm that with --time-unit=", unit.name, other));
  };
  if (own != nullptr && number.Scale() + unit.exponent > 6 &&
      number.Digits().size() <= kShownDigits) {
    advise("it may have been rounded", ", or export all its digits");
  } else if (!described_ && all_calendar_ &&
             (own == nullptr || varied_ || text.size() != 10)) {
    const absl::string_view format = "%Y%m%d%H%M%S";
    advise("its digits may be a date's",
           absl::StrCat(", or pass --time-format=",
                        format.substr(0, number.whole.size() - 2)));
  } else if (!described_ && own == nullptr && (all_serial_ || expects_dates_)) {
    advise("it may count days",
           ", or pass --time-unit=excel for a spreadsheet's");
  } else if ((own != nullptr && own != unit_) || *time > kFarFuture ||
             *time < kFarPast) {
    advise("its size suggests another unit",
           ", or pass another unit or --time-format");
  }
  return *time;
}

absl::StatusOr<Micros> TimeReader::ReadDate(absl::string_view text) {
  const ReadOptions& options = context_.options();
  Preview(text);
  const std::optional<Date> date = ParseDate(text, order_);
  const std::optional<Date> any = date ? date : ParseAnyDate(text);
  if (!any) {
    return Invalid(Quote(text),
                   " is not a time; give its form with --time-format, or "
                   "choose another column with --time-column");
  }
  if (any->short_year && options.date_order.empty()) {
    return absl::FailedPreconditionError(absl::StrCat(
        "the date ", Quote(text),
        " has a year of two digits, which may come first or last; pass "
        "--date-order=dmy or --date-order=mdy, or a form such as "
        "--time-format='%m/%d/%y %H:%M'"));
  }
  if (!date && order_ == DateOrder::kUnknown) {
    return absl::FailedPreconditionError(
        absl::StrCat("the date ", Quote(text),
                     " is ambiguous: the day or the month may come first; pass "
                     "--date-order=dmy, --date-order=mdy or --time-format"));
  }
  const char* const order = order_ == DateOrder::kUnknown ? ""
                            : order_ == DateOrder::kDayFirst
                                ? " with the day first"
                                : " with the month first";
  if (!date) {
    return Invalid(Quote(text), " is not a date", order,
                   "; correct the line, or check --date-order");
  }
  if (!described_) {
    how_ = absl::StrCat(
        "dates", order, ", in ",
        options.time_zone.empty() ? "UTC" : ShowPath(options.time_zone),
        " unless they name a zone");
  }
  if (date->offset) return date->local - *date->offset;
  const std::optional<absl::TimeZone> zone =
      date->zone.empty() ? zone_ : FindZone(date->zone);
  if (zone) return ToUtc(date->local, *zone, text);
  return Invalid("the zone ", Quote(date->zone),
                 " is unknown; correct it, or install the package tzdata");
}

Micros TimeReader::ToUtc(Micros local, absl::TimeZone zone,
                         absl::string_view text) {
  const absl::TimeZone::CivilInfo civil =
      absl::UTCTimeZone().At(absl::FromUnixMicros(local));
  const absl::TimeZone::TimeInfo info = zone.At(civil.cs);
  const Micros time = absl::ToUnixMicros(info.pre + civil.subsecond);
  if (info.kind != absl::TimeZone::TimeInfo::UNIQUE) {
    Doubt(text, time,
          ", but the clocks were changed then, so it came twice or never; give "
          "such times with their offset");
  }
  return time;
}

void TimeReader::Doubt(absl::string_view text, Micros time,
                       absl::string_view advice) {
  if (std::exchange(doubted_, true)) return;
  context_.Warn(context_.AtLine(absl::StrCat(
      "time ", Quote(text), " was taken for ", FormatTime(time), advice)));
}

}  // namespace vane::formats
