#include "core/formats/ids.h"

#include <cstdint>
#include <optional>
#include <string>

#include "core/formats/text.h"
#include "core/formats/values/numbers.h"

namespace vane {
namespace {

// From here on, a double stands for more than one whole number.
constexpr uint64_t kFirstInexact = uint64_t{1} << 53;
// An exponent may stand for digits that are not written only in a short, round
// number. R writes 100000 as 1e+05, whereas printf's %g rounds to six digits
// and spreadsheets round whatever has more than eleven.
constexpr size_t kMaxRoundSignificantDigits = 2;
constexpr int64_t kMaxRoundDigits = 11;
constexpr int64_t kMaxIdDigits = 20;

}  // namespace

absl::StatusOr<VertexId> ParseId(absl::string_view text, bool names) {
  if (text.empty()) return formats::Invalid("an id is empty");
  if (names) return HashName(text);
  if (const auto id = formats::ParseDigits(text)) return *id;
  const auto refuse = [text](absl::string_view cause) {
    return formats::Invalid("id ", formats::Quote(text), " ", cause);
  };
  constexpr absl::string_view kTooLarge =
      "is over the largest id, 18446744073709551615; pass --names to read ids "
      "as text";
  constexpr absl::string_view kRounded =
      "may have been rounded by the program that wrote it; export the ids "
      "again as whole numbers or as text";

  const std::optional<formats::Number> number = formats::ParseNumber(text);
  // Without a sign or a fraction, 12e3 may as well be hexadecimal.
  if (!number || number->money || number->whole.empty() ||
      (number->exponent && number->fraction.empty() &&
       number->whole.size() > 1 && text.find_first_of("+-", 1) == text.npos)) {
    return refuse("is not a number; pass --names to read ids as text");
  }
  if (number->grouped || number->ambiguous) {
    return refuse(
        "has a decimal mark or a thousands separator; write ids as plain "
        "digits, or pass --names to read them as text");
  }
  std::string digits = number->Digits();
  digits.erase(0, digits.find_first_not_of('0'));
  if (digits.empty()) return 0;
  if (number->negative) {
    return refuse("is negative; ids start at 0, unless you pass --names");
  }
  const int64_t length = static_cast<int64_t>(digits.size()) + number->Scale();
  const size_t significant = digits.find_last_not_of('0') + 1;
  if (length < static_cast<int64_t>(significant)) {
    return refuse(
        "is not a whole number; choose other columns with --columns, "
        "or pass --names to read ids as text");
  }
  if (length > kMaxIdDigits) return refuse(kTooLarge);
  if (number->Scale() > 0 &&
      (significant > kMaxRoundSignificantDigits || length > kMaxRoundDigits)) {
    return refuse(kRounded);
  }
  digits.resize(length, '0');
  const std::optional<uint64_t> value = formats::ParseDigits(digits);
  if (!value) return refuse(kTooLarge);
  const bool floating = number->exponent || !number->fraction.empty();
  if (floating && *value >= kFirstInexact) return refuse(kRounded);
  return *value;
}

}  // namespace vane
