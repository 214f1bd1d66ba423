#ifndef VANE_CORE_FORMATS_TEXT_H_
#define VANE_CORE_FORMATS_TEXT_H_

#include <charconv>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <system_error>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "core/formats/bytes/words.h"

// Small tools for the text of files and of messages about them.
namespace vane::formats {

inline constexpr absl::string_view kByteOrderMark = "\xEF\xBB\xBF";

inline bool IsBlank(char c) { return c == ' ' || c == '\t'; }

inline bool IsVisibleAscii(char c) { return c > ' ' && c < '\x7F'; }

// Where `c` first is in `text` from `from` <= text.size() on, or else the size.
inline size_t FindByte(absl::string_view text, char c, size_t from = 0) {
  if (from == text.size()) return from;
  const void* found = std::memchr(text.data() + from, c, text.size() - from);
  return found == nullptr ? text.size()
                          : static_cast<const char*>(found) - text.data();
}

// Drops blanks and what editors leave unseen beside them: no-break and
// zero-width spaces, byte-order marks and DOS's end-of-file mark.
absl::string_view TrimUnseen(absl::string_view text);

// The same, without a call for the usual text, which has nothing to drop.
inline absl::string_view Trim(absl::string_view text) {
  return !text.empty() && IsVisibleAscii(text.front()) &&
                 IsVisibleAscii(text.back())
             ? text
             : TrimUnseen(text);
}

// Removes the first blank-separated word from `text`. Empty if there is none.
absl::string_view TakeWord(absl::string_view* text);

// Removes the digits that start `text`.
absl::string_view TakeDigits(absl::string_view* text);

// Removes the first line from `text`, and returns it without its '\n'.
absl::string_view TakeLine(absl::string_view* text);

// Whether trimmed `line` starts with #, % or //, and not with an error value
// such as #N/A.
bool IsComment(absl::string_view line);

// The same, except that a line which starts with two hashtags is an edge.
bool IsCommentAmongNames(absl::string_view line);

// The value of `text` if it is only digits and fits.
inline std::optional<uint64_t> ParseDigits(absl::string_view text) {
  uint64_t value = 0;
  if (text.size() >= kWordBytes && text.size() <= kSafeDigits) {
    // The first word gives the digits that are left over from whole words.
    for (size_t at = 0, count = (text.size() - 1) % kWordBytes + 1;
         at < text.size(); at += std::exchange(count, kWordBytes)) {
      const uint64_t word = LoadWord(text.data() + at);
      if (LeadingDigits(word) < count) return std::nullopt;
      value = value * 100'000'000 + ValueOfDigits(word, count);
    }
    return value;
  }
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  return value;
}

// The length of the UTF-8 character that starts `text`. It is 0 if none does,
// or if that is a control character, an unusual space or otherwise invisible.
size_t VisibleCharacterBytes(absl::string_view text);

// Whether `text` has one of the characters that tables are drawn with.
bool HasBoxDrawing(absl::string_view text);

bool HasDigit(absl::string_view text);
bool IsAscii(absl::string_view text);
bool IsUtf8(absl::string_view text);

// Users' text for a message: in quotes, shortened, and safe for a terminal.
std::string Quote(absl::string_view text);

// A path for a message: safe for a terminal, and shortened from the front.
std::string ShowPath(absl::string_view path);

// "1 line", "2 lines".
std::string Counted(uint64_t count, absl::string_view noun);

template <typename... Parts>
absl::Status Invalid(const Parts&... parts) {
  return absl::InvalidArgumentError(absl::StrCat(parts...));
}

// `status` with "`context`: " before its message.
absl::Status Within(absl::string_view context, const absl::Status& status);

// The failure that errno describes, as "cannot `action`: cause".
absl::Status SystemError(absl::string_view action);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_TEXT_H_
