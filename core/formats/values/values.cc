#include "core/formats/values.h"

#include <charconv>
#include <cmath>
#include <iterator>
#include <optional>

#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "absl/time/time.h"
#include "core/formats/text.h"
#include "core/formats/values/names.h"
#include "core/formats/values/times.h"
#include "core/limits.h"

namespace vane {
namespace {

struct DurationUnit {
  absl::string_view name;
  Micros length;
};

// From the longest to the shortest.
constexpr DurationUnit kDurationUnits[] = {
    {"w", 7 * formats::kDay},
    {"d", formats::kDay},
    {"h", 3600 * formats::kSecond},
    {"m", 60 * formats::kSecond},
    {"s", formats::kSecond},
    {"ms", 1000},
    {"us", 1},
};

// Removes a number and its unit from `text`.
std::optional<Micros> TakeDuration(absl::string_view* text) {
  constexpr absl::string_view kNumeric = "0123456789.";
  const absl::string_view number =
      text->substr(0, text->find_first_not_of(kNumeric));
  text->remove_prefix(number.size());
  const absl::string_view name = text->substr(0, text->find_first_of(kNumeric));
  text->remove_prefix(name.size());
  for (const DurationUnit& unit : kDurationUnits) {
    if (unit.name != name) continue;
    // The unit's zeros go into the exponent, which keeps a fraction exact.
    Micros factor = unit.length;
    int exponent = 0;
    for (; factor % 10 == 0; factor /= 10) ++exponent;
    const std::optional<Micros> count = formats::ParseScaled(number, exponent);
    if (count && *count <= kMaxTtl / factor) return *count * factor;
  }
  return std::nullopt;
}

}  // namespace

absl::StatusOr<Micros> ParseTime(absl::string_view text) {
  if (const auto date = formats::ParseDate(text);
      date && date->zone.empty() && !date->short_year) {
    if (const auto time =
            formats::InRange(date->local - date->offset.value_or(0)))
      return *time;
  }
  if (const auto seconds = formats::ParseScaled(text, 6)) return *seconds;
  return formats::Invalid(
      formats::Quote(text),
      " is not a time in the years 1 to 9999; write it "
      "like 2024-05-01T12:00:00Z, or as seconds since 1970");
}

std::string FormatTime(Micros time) {
  return absl::FormatTime("%E4Y-%m-%dT%H:%M:%E*SZ", absl::FromUnixMicros(time),
                          absl::UTCTimeZone());
}

absl::StatusOr<double> ParseWeight(absl::string_view text) {
  const absl::string_view number = absl::StripPrefix(text, "+");
  double weight = 0;
  const auto [end, error] =
      std::from_chars(number.begin(), number.end(), weight);
  if (error == std::errc() && end == number.end() && std::isfinite(weight)) {
    return weight;
  }
  return formats::Invalid(formats::Quote(text),
                          " is not a weight; write a finite number such as 2 "
                          "or 0.5");
}

std::string FormatWeight(double weight) {
  char text[32];
  return {text, std::to_chars(text, std::end(text), weight).ptr};
}

absl::StatusOr<Micros> ParseDuration(absl::string_view text) {
  if (text == "0") return 0;
  Micros total = 0;
  absl::string_view rest = text;
  do {
    const std::optional<Micros> part = TakeDuration(&rest);
    if (!part || total + *part > kMaxTtl) {
      return formats::Invalid(
          formats::Quote(text),
          " is not a duration of up to 1,000 years; write a number and a unit "
          "(ms, s, m, h, d or w), such as 90s, 15m or 7d");
    }
    total += *part;
  } while (!rest.empty());
  return total;
}

std::string FormatDuration(Micros duration) {
  if (duration == 0) return "0";
  const DurationUnit* unit = &kDurationUnits[1];
  while (duration % unit->length != 0) ++unit;
  return absl::StrCat(duration / unit->length, unit->name);
}

std::string PrintableName(absl::string_view name) {
  std::string word;
  formats::AppendName(name, /*separator=*/' ', &word);
  return word;
}

absl::StatusOr<std::string> ParsePrintedName(absl::string_view text) {
  if (text.size() >= 2 && text.front() == '"' && text.back() == '"') {
    return absl::StrReplaceAll(text.substr(1, text.size() - 2),
                               {{"\"\"", "\""}});
  }
  if (!formats::IsEscapedName(text)) return std::string(text);
  return formats::UnescapeName(text);
}

}  // namespace vane
