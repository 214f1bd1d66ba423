#ifndef VANE_CORE_FORMATS_VALUES_NUMBERS_H_
#define VANE_CORE_FORMATS_VALUES_NUMBERS_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"

// The ways that files spell a number. Ids, times, weights and the kinds of
// columns all start from ParseNumber, and differ only in what they accept.
namespace vane::formats {

// A number as it is written. It borrows the text.
struct Number {
  // Whether it is only [sign] digits [mark digits] [e exponent].
  bool plain() const { return !grouped && !money; }
  // The digits of both parts, without marks.
  std::string Digits() const;
  // Digits() times 10 to this is the number's size.
  int64_t Scale() const {
    return exponent.value_or(0) - static_cast<int64_t>(fraction.size());
  }
  // The number times 10^`shift`, cut to a whole one. Null past 10^18.
  std::optional<int64_t> Whole(int shift) const;
  // Null if it is out of a double's range.
  std::optional<double> Double(int shift = 0) const;

  bool negative = false;
  absl::string_view whole;  // With the marks between its thousands.
  absl::string_view fraction;
  std::optional<int> exponent;
  // The decimal mark that it has, or that its other marks imply. Else '\0'.
  char decimal = '\0';
  // As in 1,250: `decimal` may separate thousands instead.
  bool ambiguous = false;
  bool grouped = false;  // It surely has marks between thousands.
  bool money = false;    // It has a currency, or an accountant's minus.
  absl::string_view currency;
};

std::optional<Number> ParseNumber(absl::string_view text);

// The number in a field, without a comment after it or the marks that make
// spreadsheets and SQL keep it as text: '7', '7 and ="7".
absl::string_view BareNumber(absl::string_view text);

// Whether a field is meant as one number, even if that is no valid id.
bool LooksNumeric(absl::string_view text);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_VALUES_NUMBERS_H_
