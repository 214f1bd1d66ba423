#include "core/formats/values/numbers.h"

#include <algorithm>
#include <charconv>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "absl/types/span.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

using Spellings = absl::Span<const absl::string_view>;

constexpr absl::string_view kMinusSigns[] = {"-", "\u2212", "\u2013"};
constexpr absl::string_view kNumberSpaces[] = {" ", "\u00A0", "\u202F",
                                               "\u2009"};
constexpr absl::string_view kGroupMarks[] = {",", ".",      "'",      "\u2019",
                                             " ", "\u00A0", "\u202F", "\u2009"};
constexpr absl::string_view kCurrencies[] = {
    "$",   "€",   "£",   "¥",   "₹",   "₩",   "₽", "₺",   "₪",   "₿",
    "US$", "R$",  "A$",  "C$",  "zł",  "kr",  "USD", "EUR", "GBP", "CHF",
    "JPY", "CNY", "INR", "CAD", "AUD", "BRL", "SEK", "NOK", "DKK", "PLN"};
constexpr uint64_t kMaxExponent = 9999;

// Removes the first of `spellings` that starts `text`. Empty if none does.
absl::string_view TakeSpelling(absl::string_view* text, Spellings spellings) {
  if (text->empty() || absl::ascii_isdigit(text->front())) return "";
  for (const absl::string_view spelling : spellings) {
    if (text->front() == spelling[0] && absl::ConsumePrefix(text, spelling))
      return spelling;
  }
  return "";
}

// Returns whether the sign was a minus.
bool TakeSign(absl::string_view* text) {
  return !absl::ConsumePrefix(text, "+") &&
         !TakeSpelling(text, kMinusSigns).empty();
}

// Removes the thousands that follow the first digits, as in 1,234,567 or
// India's 12,34,567, unless their one mark could be a decimal mark.
void TakeGroups(absl::string_view* text, Number* number) {
  absl::string_view rest = *text;
  const absl::string_view mark = TakeSpelling(&rest, kGroupMarks);
  if (mark.empty() || number->whole.empty() || number->whole.size() > 3) return;
  size_t groups = 1;
  size_t digits = TakeDigits(&rest).size();
  for (; (digits == 3 || (digits == 2 && mark == ",")) &&
         absl::StartsWith(rest, mark) && rest.size() > mark.size() &&
         absl::ascii_isdigit(rest[mark.size()]);
       ++groups) {
    rest.remove_prefix(mark.size());
    digits = TakeDigits(&rest).size();
  }
  const char other = mark == "," ? '.' : mark == "." ? ',' : '\0';
  if (digits != 3 ||
      (other != '\0' && groups == 1 && (rest.empty() || rest[0] != other))) {
    return;
  }
  number->whole = {number->whole.data(),
                   static_cast<size_t>(rest.data() - number->whole.data())};
  number->grouped = true;
  number->decimal = other;
  *text = rest;
}

}  // namespace

std::string Number::Digits() const {
  std::string digits = absl::StrCat(whole, fraction);
  if (grouped) std::erase_if(digits, [](char c) { return c < '0' || c > '9'; });
  return digits;
}

std::optional<int64_t> Number::Whole(int shift) const {
  constexpr int64_t kLimit = 100'000'000'000'000'000;
  int64_t value = 0;
  int64_t left =
      std::count_if(whole.begin(), whole.end(), absl::ascii_isdigit) +
      exponent.value_or(0) + shift;
  for (size_t i = 0; left > 0; ++i) {
    const size_t past = i - whole.size();
    if (value == 0 && i >= whole.size() + fraction.size()) break;
    const char digit = i < whole.size()         ? whole[i]
                       : past < fraction.size() ? fraction[past]
                                                : '0';
    if (digit < '0' || digit > '9') continue;
    if (value >= kLimit) return std::nullopt;
    value = value * 10 + (digit - '0');
    --left;
  }
  return negative ? -value : value;
}

std::optional<double> Number::Double(int shift) const {
  const std::string text = absl::StrCat(Digits(), "e", Scale() + shift);
  double value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec !=
      std::errc()) {
    return std::nullopt;
  }
  return negative ? -value : value;
}

std::optional<Number> ParseNumber(absl::string_view text) {
  Number number;
  const bool brackets = absl::ConsumePrefix(&text, "(");
  if (brackets && !absl::ConsumeSuffix(&text, ")")) return std::nullopt;
  number.negative = brackets || TakeSign(&text);
  number.currency = TakeSpelling(&text, kCurrencies);
  if (!number.currency.empty()) {
    TakeSpelling(&text, kNumberSpaces);
    number.negative = number.negative || TakeSign(&text);
  }
  number.whole = TakeDigits(&text);
  TakeGroups(&text, &number);
  if (!text.empty() && (text[0] == '.' || text[0] == ',') &&
      (number.decimal == '\0' || number.decimal == text[0])) {
    number.decimal = text[0];
    text.remove_prefix(1);
    number.fraction = TakeDigits(&text);
  }
  if (number.whole.empty() &&
      (number.fraction.empty() || number.decimal == ','))
    return std::nullopt;
  if (text.size() > 1 && absl::ascii_tolower(text[0]) == 'e' &&
      text[1] != 'U') {
    text.remove_prefix(1);
    const int sign = TakeSign(&text) ? -1 : 1;
    const std::optional<uint64_t> size = ParseDigits(TakeDigits(&text));
    if (!size || *size > kMaxExponent) return std::nullopt;
    number.exponent = sign * static_cast<int>(*size);
  }
  const bool minus_last = !number.negative && text == "-";
  if (!text.empty() && !minus_last && number.currency.empty()) {
    TakeSpelling(&text, kNumberSpaces);
    number.currency = TakeSpelling(&text, kCurrencies);
  }
  if (!text.empty() && !minus_last) return std::nullopt;
  number.negative |= minus_last;
  number.money = brackets || minus_last || !number.currency.empty();
  number.ambiguous = !number.grouped && !number.exponent &&
                     number.fraction.size() == 3 && !number.whole.empty() &&
                     number.whole.size() <= 3 && number.whole[0] != '0';
  return number;
}

absl::string_view BareNumber(absl::string_view text) {
  size_t comment = 0;
  while (comment < text.size() && text[comment] != '#' && text[comment] != '%')
    ++comment;
  if (comment < text.size() && comment > 0 && IsBlank(text[comment - 1])) {
    text = Trim(text.substr(0, comment));
  }
  if (absl::ConsumePrefix(&text, "'")) return absl::StripSuffix(text, "'");
  if (absl::ConsumePrefix(&text, "=\"")) return absl::StripSuffix(text, "\"");
  return text;
}

bool LooksNumeric(absl::string_view text) {
  if (ParseDigits(text)) return true;
  const std::optional<Number> number = ParseNumber(BareNumber(text));
  // Blanks between thousands may as well be between numbers.
  return number && !number->money && !absl::StrContains(number->whole, ' ');
}

}  // namespace vane::formats
