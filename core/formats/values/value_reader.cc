#include "core/formats/values/value_reader.h"

#include <charconv>
#include <cmath>
#include <string>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "core/formats/tables/fields.h"
#include "core/formats/text.h"
#include "core/formats/values.h"
#include "core/formats/values/names.h"

namespace vane::formats {
namespace {

// 2200-01-01.
constexpr Micros kFarFuture = 7'258'118'400 * kSecond;

// 20240501 or 20240501120000.
bool MayBeCompactDate(absl::string_view text) {
  return (text.size() == 8 || text.size() == 14) &&
         (absl::StartsWith(text, "19") || absl::StartsWith(text, "20")) &&
         ParseDate(absl::StrCat(text.substr(0, 4), "-", text.substr(4, 2), "-",
                                text.substr(6, 2)));
}

// A spreadsheet's count of days, for the years 2000 to 2039.
bool MayBeSerialDate(Micros time) {
  return time >= 36'526 * kSecond && time < 51'136 * kSecond;
}

// Drops the marks from "1,222.5", "1.222.333" or "1 222,5". Null for other
// text, and for "1,222", whose mark may be a decimal one.
std::optional<std::string> WithoutThousands(absl::string_view text) {
  for (const absl::string_view mark :
       {",", ".", " ", "'", "\u00A0", "\u202F"}) {
    absl::string_view rest = absl::StripPrefix(text, "-");
    const size_t lead = TakeDigits(&rest).size();
    if (lead == 0 || lead > 3) break;
    size_t groups = 0;
    while (absl::ConsumePrefix(&rest, mark)) {
      if (TakeDigits(&rest).size() != 3) return std::nullopt;
      ++groups;
    }
    const bool decimals = !rest.empty() && (rest[0] == '.' || rest[0] == ',');
    if (groups > 1 ||
        (groups == 1 && (decimals || (mark != "," && mark != ".")))) {
      return absl::StrReplaceAll(text, {{mark, ""}});
    }
  }
  return std::nullopt;
}

}  // namespace

absl::Status ValueReader::CheckFlags(const ReadOptions& options) {
  if (!options.time_unit.empty() && UnitNamed(options.time_unit) == nullptr) {
    return Invalid("--time-unit takes s, ms, us or ns, not ",
                   Quote(options.time_unit));
  }
  const std::string& order = options.date_order;
  if (!order.empty() && order != "dmy" && order != "mdy") {
    return Invalid("--date-order takes dmy or mdy, not ", Quote(order));
  }
  return absl::OkStatus();
}

ValueReader::ValueReader(Context* context)
    : context_(*context),
      unit_(UnitNamed(context->options().time_unit)),
      day_first_fits_(context->options().date_order != "mdy"),
      month_first_fits_(context->options().date_order != "dmy") {}

void ValueReader::Preview(absl::string_view time) {
  if (unit_ == nullptr) unit_ = UnitBySize(time);
  if (!day_first_fits_ || !month_first_fits_) return;
  const bool day_first = ParseDate(time, DateOrder::kDayFirst).has_value();
  const bool month_first = ParseDate(time, DateOrder::kMonthFirst).has_value();
  if (day_first != month_first) {
    day_first_fits_ = day_first;
    month_first_fits_ = month_first;
  }
}

bool ValueReader::ReadPlainTime(absl::string_view text,
                                Details* details) const {
  if (!described_) return false;
  const std::optional<uint64_t> count = ParseDigits(text);
  if (!count) {
    details->time = ParseDate(text);
    return details->time.has_value();
  }
  if (unit_ == nullptr) return false;
  // In these years a number shows its unit, and is too long or too short to be
  // a compact date.
  const Micros time = ScaleCount(*count, unit_->exponent);
  if (time < kFirstTimeBySize || time > kFarFuture) return false;
  details->time = time;
  return true;
}

bool ValueReader::ReadPlainWeight(absl::string_view text,
                                  Details* details) const {
  if (!context_.wants_weights() || decimal_comma_ || !decimal_point_)
    return false;
  double weight = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), weight);
  if (error != std::errc() || end != text.end() || !std::isfinite(weight))
    return false;
  details->weight = weight;
  return true;
}

absl::Status ValueReader::ReadTime(absl::string_view text, Details* details) {
  if (!context_.wants_times() || ReadPlainTime(text, details))
    return absl::OkStatus();
  if (text.empty()) {
    return Invalid(
        "the time is empty; correct the line, or pass --skip-bad or "
        "--time-column=none");
  }
  const bool number = LooksNumeric(text) && !LooksLikeDate(text);
  VANE_ASSIGN_OR_RETURN(details->time,
                        number ? ReadNumber(BareNumber(text)) : ReadDate(text));
  return absl::OkStatus();
}

absl::StatusOr<Micros> ValueReader::ReadNumber(absl::string_view text) {
  const TimeUnit* const own = UnitBySize(text);
  if (unit_ == nullptr) unit_ = own;
  const TimeUnit& unit = unit_ != nullptr ? *unit_ : *UnitNamed("s");
  const std::optional<Micros> time = ParseScaled(text, unit.exponent);
  if (!time) {
    return Invalid("time ", Quote(text), " as ", unit.title,
                   " since 1970 is not in the years 1 to 9999; name its unit "
                   "with --time-unit");
  }
  const bool first = !described_;
  if (first) {
    Describe(absl::StrCat(unit.title, " since 1970 (--time-unit overrides)"),
             text, *time);
  }
  if (!doubted_time_ && context_.options().time_unit.empty() &&
      ((own != nullptr && own != unit_) || *time > kFarFuture ||
       MayBeCompactDate(text) || (first && MayBeSerialDate(*time)))) {
    doubted_time_ = true;
    context_.Warn(context_.AtLine(absl::StrCat(
        "time ", Quote(text), " was read as ", unit.title, " since 1970, so ",
        FormatTime(*time),
        "; confirm that with --time-unit, or write it like 2024-05-01")));
  }
  return *time;
}

absl::StatusOr<Micros> ValueReader::ReadDate(absl::string_view text) {
  if (const std::optional<Micros> time = ParseDate(text)) {
    Describe("dates, in UTC unless they name a zone", text, *time);
    return *time;
  }
  Preview(text);
  if (day_first_fits_ && month_first_fits_ && LooksLikeDate(text)) {
    return absl::FailedPreconditionError(
        absl::StrCat("the date ", Quote(text),
                     " is ambiguous: the day or the month may come first; pass "
                     "--date-order=dmy or --date-order=mdy"));
  }
  const std::optional<Micros> time = ParseDate(
      text, day_first_fits_ ? DateOrder::kDayFirst : DateOrder::kMonthFirst);
  const absl::string_view order = day_first_fits_ ? "day" : "month";
  if (time) {
    Describe(absl::StrCat("dates with the ", order,
                          " first, in UTC unless they name a zone"),
             text, *time);
    return *time;
  }
  if (LooksLikeDate(text)) {
    return Invalid(Quote(text), " is not a date with the ", order,
                   " first; correct the line, or check --date-order");
  }
  return Invalid(Quote(text),
                 " is not a time; write it like 2024-05-01T12:00:00Z or as "
                 "seconds since 1970, or choose another column with "
                 "--time-column");
}

void ValueReader::Describe(absl::string_view how, absl::string_view text,
                           Micros time) {
  if (std::exchange(described_, true)) return;
  context_.Note(absl::StrCat("times are read as ", how, ": ", Quote(text),
                             " is ", FormatTime(time)));
}

absl::Status ValueReader::ReadWeight(absl::string_view text, Details* details) {
  if (!context_.wants_weights() || ReadPlainWeight(text, details))
    return absl::OkStatus();
  // NaN is a value that a graph refuses, not a gap.
  if (text.empty() ||
      (IsMissingValue(text) && !absl::EqualsIgnoreCase(text, "nan"))) {
    if (!std::exchange(missed_weight_, true)) {
      context_.Warn(context_.AtLine(
          "the weight is missing, so it was read as 1; fill it in, or pass "
          "--weight-column=none"));
    }
    details->weight = 1;
    return absl::OkStatus();
  }
  text = BareNumber(text);
  const std::optional<std::string> ungrouped = WithoutThousands(text);
  if (ungrouped) text = *ungrouped;
  const size_t mark = text.find_first_of(".,");
  const bool comma = mark != absl::string_view::npos && text[mark] == ',';
  const absl::StatusOr<double> weight =
      comma ? ParseWeight(absl::StrReplaceAll(text, {{",", "."}}))
            : ParseWeight(text);
  if (!weight.ok()) {
    return Invalid("weight ", Quote(text),
                   " is not a finite number; write it like 1250.5, or choose "
                   "another column with --weight-column");
  }
  const bool grouped = mark != absl::string_view::npos && mark >= 1 &&
                       text.size() == mark + 4 && std::abs(*weight) >= 1 &&
                       std::abs(*weight) < 1000 &&
                       ParseDigits(text.substr(mark + 1));
  if (mark != absl::string_view::npos && !grouped) {
    decimal_comma_ = comma;
    decimal_point_ = !comma;
  }
  if (grouped && !(comma ? decimal_comma_ : decimal_point_) &&
      !std::exchange(doubted_weight_, true)) {
    context_.Warn(context_.AtLine(absl::StrCat(
        "weight ", Quote(text), " was read as ", FormatWeight(*weight),
        "; if its mark separates thousands, remove it")));
  }
  details->weight = *weight;
  return absl::OkStatus();
}

}  // namespace vane::formats
