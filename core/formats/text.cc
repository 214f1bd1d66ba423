#include "core/formats/text.h"

#include <utf8proc.h>

#include <algorithm>
#include <cerrno>
#include <iterator>
#include <system_error>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "core/formats/bytes/words.h"

namespace vane::formats {
namespace {

constexpr size_t kMaxQuotedBytes = 48;
constexpr size_t kMaxShownPathBytes = 240;

constexpr absl::string_view kUnseen[] = {
    " ", "\t", "\x1A", "\xC2\xA0", "\xE2\x80\x8B", kByteOrderMark};

// What a spreadsheet saves where a formula failed.
constexpr absl::string_view kFailedCells[] = {"#N/A",    "#REF!",   "#VALUE!",
                                              "#DIV/0!", "#NAME?",  "#NUM!",
                                              "#NULL!",  "#SPILL!", "#ERROR!"};

// Controls, spaces other than U+0020, marks that hide or reorder text, and the
// two noncharacters that XML forbids. The joiners U+200C and U+200D are left
// out, since Persian and emoji need them.
constexpr std::pair<char32_t, char32_t> kHidden[] = {
    {0, 0x1F},        {0x7F, 0xA0},     {0xAD, 0xAD},      {0x61C, 0x61C},
    {0x1680, 0x1680}, {0x180E, 0x180E}, {0x2000, 0x200B},  {0x200E, 0x200F},
    {0x2028, 0x202F}, {0x205F, 0x206F}, {0x3000, 0x3000},  {0xFEFF, 0xFEFF},
    {0xFFF9, 0xFFFB}, {0xFFFE, 0xFFFF}, {0xE0000, 0xE007F}};

// The length of the UTF-8 character that starts `text`, or 0 if none does.
size_t CharacterBytes(absl::string_view text, char32_t* point) {
  utf8proc_int32_t decoded = 0;
  const utf8proc_ssize_t size =
      utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                       static_cast<utf8proc_ssize_t>(text.size()), &decoded);
  *point = decoded;
  return std::max<utf8proc_ssize_t>(size, 0);
}

std::string Escape(absl::string_view text) {
  std::string out;
  while (!text.empty()) {
    const size_t size = VisibleCharacterBytes(text);
    const auto lead = static_cast<uint8_t>(text[0]);
    if (size != 0) {
      out.append(text.data(), size);
      text.remove_prefix(size);
    } else {
      out += lead == '\t' ? "\\t" : absl::StrFormat("\\x%02x", lead);
      text.remove_prefix(1);
    }
  }
  return out;
}

}  // namespace

absl::string_view TrimUnseen(absl::string_view text) {
  while (!text.empty() &&
         !(IsVisibleAscii(text.front()) && IsVisibleAscii(text.back()))) {
    const size_t before = text.size();
    for (absl::string_view unseen : kUnseen) {
      text = absl::StripSuffix(absl::StripPrefix(text, unseen), unseen);
    }
    if (text.size() == before) break;
  }
  return text;
}

absl::string_view TakeWord(absl::string_view* text) {
  const auto first = std::find_if_not(text->begin(), text->end(), IsBlank);
  const auto last = std::find_if(first, text->end(), IsBlank);
  const absl::string_view word(first, last - first);
  text->remove_prefix(last - text->begin());
  return word;
}

absl::string_view TakeDigits(absl::string_view* text) {
  const char* last = text->begin();
  while (last != text->end() && absl::ascii_isdigit(*last)) ++last;
  const absl::string_view digits = text->substr(0, last - text->begin());
  text->remove_prefix(digits.size());
  return digits;
}

absl::string_view TakeLine(absl::string_view* text) {
  const absl::string_view line = text->substr(0, FindByte(*text, '\n'));
  text->remove_prefix(std::min(text->size(), line.size() + 1));
  return line;
}

bool IsComment(absl::string_view line) {
  if (!absl::StartsWith(line, "#")) {
    return absl::StartsWith(line, "%") || absl::StartsWith(line, "//");
  }
  return std::none_of(
      std::begin(kFailedCells), std::end(kFailedCells),
      [line](absl::string_view cell) { return absl::StartsWith(line, cell); });
}

bool IsCommentAmongNames(absl::string_view line) {
  if (!IsComment(line)) return false;
  const auto tag_at = [line](size_t i) {
    return i + 1 < line.size() && line[i] == '#' && line[i + 1] != '#' &&
           !IsBlank(line[i + 1]);
  };
  const size_t gap = line.find_first_of(" \t,;|");
  return !tag_at(0) || gap == absl::string_view::npos || !tag_at(gap + 1);
}

size_t VisibleCharacterBytes(absl::string_view text) {
  if (IsVisibleAscii(text[0])) return 1;
  char32_t point = 0;
  const size_t size = CharacterBytes(text, &point);
  for (const auto& [first, last] : kHidden) {
    if (point >= first && point <= last) return 0;
  }
  return size;
}

bool HasBoxDrawing(absl::string_view text) {
  // U+2500 to U+257F.
  return absl::StrContains(text, "\xE2\x94") ||
         absl::StrContains(text, "\xE2\x95");
}

bool HasDigit(absl::string_view text) {
  return text.find_first_of("0123456789") != absl::string_view::npos;
}

bool IsAscii(absl::string_view text) {
  uint64_t bits = 0;
  if (text.size() < kWordBytes) {
    for (const uint8_t c : text) bits |= c;
  } else {
    // The last word may overlap the one before it.
    bits = LoadWord(text.end() - kWordBytes);
    for (size_t at = 0; at + kWordBytes < text.size(); at += kWordBytes)
      bits |= LoadWord(text.data() + at);
  }
  return (bits & EachByte(0x80)) == 0;
}

bool IsUtf8(absl::string_view text) {
  while (!text.empty()) {
    char32_t point = 0;
    const size_t size = CharacterBytes(text, &point);
    if (size == 0) return false;
    text.remove_prefix(size);
  }
  return true;
}

std::string Quote(absl::string_view text) {
  return absl::StrCat("\"", Escape(text.substr(0, kMaxQuotedBytes)),
                      text.size() > kMaxQuotedBytes ? "...\"" : "\"");
}

std::string ShowPath(absl::string_view path) {
  if (path.size() <= kMaxShownPathBytes) return Escape(path);
  return "..." + Escape(path.substr(path.size() - kMaxShownPathBytes));
}

std::string Counted(uint64_t count, absl::string_view noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

absl::Status Within(absl::string_view context, const absl::Status& status) {
  if (status.ok()) return status;
  return {status.code(), absl::StrCat(context, ": ", status.message())};
}

absl::Status SystemError(absl::string_view action) {
  const int error = errno;
  return {absl::ErrnoToStatusCode(error),
          absl::StrCat("cannot ", action, ": ",
                       std::generic_category().message(error))};
}

}  // namespace vane::formats
