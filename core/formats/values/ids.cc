#include "core/formats/ids.h"

#include <cstdint>
#include <optional>
#include <string>

#include "absl/strings/strip.h"
#include "core/formats/text.h"

namespace vane {
namespace {

using formats::Invalid;
using formats::ParseDigits;
using formats::Quote;
using formats::TakeDigits;

// From here on, a double stands for more than one whole number.
constexpr uint64_t kFirstInexact = uint64_t{1} << 53;
// An exponent may stand for digits that are not written only in a short, round
// number. R writes 100000 as 1e+05, whereas printf's %g rounds to six digits
// and spreadsheets round whatever has more than eleven.
constexpr size_t kMaxRoundSignificantDigits = 2;
constexpr int64_t kMaxRoundDigits = 11;
constexpr int64_t kMaxIdDigits = 20;
constexpr uint64_t kMaxExponent = 9999;

// [sign] whole [mark fraction] [e exponent]
struct Decimal {
  bool negative = false;
  absl::string_view whole;
  absl::string_view fraction;
  std::optional<int64_t> exponent;
};

// Returns whether the sign was a minus.
bool TakeSign(absl::string_view* text) {
  return !absl::ConsumePrefix(text, "+") && absl::ConsumePrefix(text, "-");
}

std::optional<Decimal> ParseDecimal(absl::string_view text) {
  Decimal number;
  number.negative = TakeSign(&text);
  number.whole = TakeDigits(&text);
  if (number.whole.empty()) return std::nullopt;
  if (absl::ConsumePrefix(&text, ".") || absl::ConsumePrefix(&text, ",")) {
    number.fraction = TakeDigits(&text);
  }
  if (absl::ConsumePrefix(&text, "e") || absl::ConsumePrefix(&text, "E")) {
    // Without a sign or a fraction, 12e3 may as well be hexadecimal.
    const size_t with_sign = text.size();
    const bool negative = TakeSign(&text);
    if (text.size() == with_sign && number.fraction.empty() &&
        number.whole.size() > 1) {
      return std::nullopt;
    }
    const std::optional<uint64_t> size = ParseDigits(TakeDigits(&text));
    if (!size || *size > kMaxExponent) return std::nullopt;
    number.exponent = static_cast<int64_t>(*size) * (negative ? -1 : 1);
  }
  if (!text.empty()) return std::nullopt;
  return number;
}

absl::StatusOr<VertexId> WholeValue(const Decimal& number,
                                    absl::string_view text) {
  const auto refuse = [text](absl::string_view cause) {
    return Invalid("id ", Quote(text), " ", cause);
  };
  constexpr absl::string_view kTooLarge =
      "is over the largest id, 18446744073709551615; pass --names to read ids "
      "as text";
  constexpr absl::string_view kRounded =
      "may have been rounded by the program that wrote it; export the ids "
      "again as whole numbers or as text";

  std::string digits = absl::StrCat(number.whole, number.fraction);
  digits.erase(0, digits.find_first_not_of('0'));
  if (digits.empty()) return 0;
  if (number.negative) {
    return refuse("is negative; ids start at 0, unless you pass --names");
  }
  if (!number.exponent && number.fraction.size() == 3 &&
      number.whole.size() <= 3 && number.whole[0] != '0') {
    return refuse(
        "has a decimal mark or a thousands separator; write ids as "
        "plain digits");
  }
  const auto written = static_cast<int64_t>(digits.size());
  const int64_t length = written + number.exponent.value_or(0) -
                         static_cast<int64_t>(number.fraction.size());
  const size_t significant = digits.find_last_not_of('0') + 1;
  if (length < static_cast<int64_t>(significant)) {
    return refuse(
        "is not a whole number; choose other columns with --columns, "
        "or pass --names to read ids as text");
  }
  if (length > kMaxIdDigits) return refuse(kTooLarge);
  if (length > written &&
      (significant > kMaxRoundSignificantDigits || length > kMaxRoundDigits)) {
    return refuse(kRounded);
  }
  digits.resize(length, '0');
  const std::optional<uint64_t> value = ParseDigits(digits);
  if (!value) return refuse(kTooLarge);
  const bool floating = number.exponent || !number.fraction.empty();
  if (floating && *value >= kFirstInexact) return refuse(kRounded);
  return *value;
}

}  // namespace

absl::StatusOr<VertexId> ParseId(absl::string_view text, bool names) {
  if (text.empty()) return Invalid("an id is empty");
  if (names) return HashName(text);
  if (const std::optional<uint64_t> id = ParseDigits(text)) return *id;
  if (const std::optional<Decimal> number = ParseDecimal(text)) {
    return WholeValue(*number, text);
  }
  return Invalid("id ", Quote(text),
                 " is not a number; pass --names to read ids as text");
}

}  // namespace vane
