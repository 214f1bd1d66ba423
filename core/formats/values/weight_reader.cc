#include "core/formats/values/weight_reader.h"

#include <charconv>
#include <cmath>
#include <optional>
#include <utility>

#include "absl/strings/match.h"
#include "core/formats/text.h"
#include "core/formats/values.h"
#include "core/formats/values/lists.h"
#include "core/formats/values/names.h"

namespace vane::formats {
namespace {

char MarkNamed(absl::string_view flag) {
  return flag == "point" || flag == "."   ? '.'
         : flag == "comma" || flag == "," ? ','
                                          : '\0';
}

}  // namespace

absl::Status WeightReader::CheckFlags(const ReadOptions& options) {
  if (options.decimal.empty() || MarkNamed(options.decimal) != '\0')
    return absl::OkStatus();
  return Invalid("--decimal takes point or comma, not ",
                 Quote(options.decimal));
}

WeightReader::WeightReader(Context* context)
    : context_(*context), given_(MarkNamed(context->options().decimal)) {}

void WeightReader::Preview(absl::string_view text) {
  if (const auto number = ParseNumber(BareNumber(text))) Learn(*number);
}

void WeightReader::Learn(const Number& number) {
  whole_ |= number.decimal == '\0';
  padded_ |= number.ambiguous && number.fraction.back() == '0';
  if (!number.ambiguous) {
    decimal_point_ |= number.decimal == '.';
    decimal_comma_ |= number.decimal == ',';
  } else if (number.decimal == ',' && usual_ == '.') {
    decimal_point_ |= Listed(" $ £ ¥ ₹ ", number.currency);
  }
}

char WeightReader::Decimal() const {
  if (given_ != '\0' || decimal_point_ == decimal_comma_) return given_;
  return decimal_point_ ? '.' : ',';
}

bool WeightReader::ReadPlain(absl::string_view text, Details* details) const {
  if (!plain_) return false;
  double weight = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), weight);
  if (error != std::errc() || end != text.end() || !std::isfinite(weight))
    return false;
  details->weight = weight;
  return true;
}

absl::Status WeightReader::Read(absl::string_view text, Details* details) {
  if (!context_.wants_weights() || ReadPlain(text, details))
    return absl::OkStatus();
  // NaN is a value that a graph refuses, not a gap.
  if (text.empty() ||
      (IsMissingValue(text) && !absl::EqualsIgnoreCase(text, "nan"))) {
    Warn(&warned_of_gap_,
         "the weight is missing, so it was read as 1; fill it in, or pass "
         "--weight-column=none");
    details->weight = 1;
    return absl::OkStatus();
  }
  const std::optional<Number> number = ParseNumber(BareNumber(text));
  if (number) Learn(*number);
  const char decimal = Decimal();
  const bool other_mark = number && decimal != '\0' &&
                          number->decimal != '\0' && number->decimal != decimal;
  if (number)
    details->weight = number->Double(other_mark && number->ambiguous ? 3 : 0);
  if (!number || !details->weight) {
    return Invalid("weight ", Quote(text),
                   " is not a finite number; write it like 1250.5, or choose "
                   "another column with --weight-column");
  }
  if (other_mark && !number->ambiguous) {
    return Invalid("weight ", Quote(text),
                   " has another decimal mark than --decimal says");
  }
  // A program writes either all its decimals, or no zero at their end.
  const bool doubtful =
      (whole_ && padded_) || (decimal_point_ && decimal_comma_);
  if (number->ambiguous && decimal == '\0') {
    guessed_ = number->decimal;
    if (doubtful || guessed_ != usual_) {
      Warn(&warned_of_mark_,
           absl::StrCat("weight ", Quote(text), " was read as ",
                        FormatWeight(*details->weight),
                        ", but its mark may separate thousands; pass "
                        "--decimal=point or --decimal=comma"));
    }
  } else if (guessed_ != '\0' && decimal != '\0' && decimal != guessed_) {
    Warn(&warned_of_mark_,
         absl::StrCat("weight ", Quote(text),
                      " shows that marks above it separate thousands, but they "
                      "were read as decimal; load it again with --decimal"));
  }
  if (!number->currency.empty()) {
    if (currency_.empty()) currency_ = number->currency;
    if (currency_ != number->currency) {
      Warn(&warned_of_currency_,
           absl::StrCat("weight ", Quote(text), " is not in ", currency_,
                        " as those above it are, and was not converted"));
    }
  }
  plain_ = decimal == '.' || (decimal == '\0' && usual_ == '.' && !doubtful);
  return absl::OkStatus();
}

void WeightReader::Warn(bool* warned, absl::string_view text) {
  if (!std::exchange(*warned, true)) context_.Warn(context_.AtLine(text));
}

}  // namespace vane::formats
