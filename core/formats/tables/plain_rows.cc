#include "core/formats/tables/plain_rows.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

#include "absl/strings/ascii.h"
#include "core/formats/bytes/words.h"
#include "core/formats/limits.h"
#include "core/formats/text.h"
#include "core/formats/values/times.h"

namespace vane::formats {
namespace {

// Keeps a plain row far under the limit on lines.
constexpr ptrdiff_t kMaxExtraBytes = 256;

// Reads the digits at `p`, and returns where they end, or null if there are
// none, too many, or leading zeros. A '\n' comes before `end`.
inline const char* ReadId(const char* p, const char* end, VertexId* id) {
  const char* const first = p;
  uint64_t value = 0;
  if (static_cast<size_t>(end - p) >= kWordBytes) {
    const uint64_t word = LoadWord(p);
    const size_t digits = LeadingDigits(word);
    if (digits == 0) return nullptr;
    value = ValueOfDigits(word, digits);
    p += digits;
  }
  for (; *p >= '0' && *p <= '9'; ++p) value = value * 10 + (*p - '0');
  *id = value;
  if (*first == '0') [[unlikely]]
    return p == first + 1 ? p : nullptr;
  return p == first || static_cast<size_t>(p - first) > kSafeDigits ? nullptr
                                                                    : p;
}

// Rows are gathered on the stack, where adding one needs no check for room.
struct PlainBlock {
  static constexpr size_t kRows = 256;

  VertexId u[kRows];
  VertexId v[kRows];
  uint8_t remove[kRows];
};

// TakePlainRows for at most one block.
size_t FillBlock(const PlainShape shape, size_t limit, absl::string_view* lines,
                 PlainBlock* block) {
  const char separator = shape.separator;
  const char alternative = separator == ' ' ? '\t' : separator;
  const auto separates = [=](char c) {
    return c == separator || c == alternative;
  };
  const char* const end = lines->end();
  const char* row = lines->begin();
  size_t count = 0;
  for (; row != end && count < limit; ++count) {
    const char* p = row;
    if (shape.operation) {
      if ((*p != '0' && *p != '1') || !separates(p[1])) break;
      block->remove[count] = *p == '0';
      p += 2;
    }
    p = ReadId(p, end, &block->u[count]);
    if (p == nullptr || !separates(*p)) break;
    p = ReadId(p + 1, end, &block->v[count]);
    if (p == nullptr || (*p != '\n' && !separates(*p))) break;
    size_t extra = 0;
    for (; *p != '\n' && *p != '"' && p - row < kMaxExtraBytes; ++p) {
      // A run of blanks is one separator, and none at the end of a line.
      extra += separates(*p) &&
               (separator != ' ' || (!separates(p[1]) && p[1] != '\n'));
    }
    if (*p != '\n' || extra != shape.extra_fields) break;
    row = p + 1;
  }
  lines->remove_prefix(row - lines->begin());
  return count;
}

// The first byte from `p` on that is the separator, a quote, a control
// character or not ASCII. Null if that is too near to `end`.
inline const char* FindStop(const char* p, const char* end, char separator) {
  for (; static_cast<size_t>(end - p) >= kWordBytes; p += kWordBytes) {
    const uint64_t word = LoadWord(p);
    // A byte's top bit marks it. Borrows may also mark bytes after the first.
    const uint64_t stops = (word | (word - EachByte(' ')) |
                            ((word ^ EachByte(separator)) - EachByte(1)) |
                            ((word ^ EachByte('"')) - EachByte(1))) &
                           EachByte(0x80);
    if (stops != 0) return p + std::countr_zero(stops) / 8;
  }
  return nullptr;
}

}  // namespace

size_t TakePlainRows(const PlainShape& shape, size_t limit,
                     absl::string_view* lines, Edges* edges) {
  PlainBlock block;
  size_t taken = 0;
  for (size_t count = PlainBlock::kRows; count == PlainBlock::kRows;
       taken += count) {
    count = FillBlock(shape, std::min(PlainBlock::kRows, limit - taken), lines,
                      &block);
    if (shape.operation && (!edges->remove.empty() ||
                            std::memchr(block.remove, 1, count) != nullptr)) {
      edges->remove.resize(edges->size());
      edges->remove.insert(edges->remove.end(), block.remove,
                           block.remove + count);
    }
    edges->u.numbers.insert(edges->u.numbers.end(), block.u, block.u + count);
    edges->v.numbers.insert(edges->v.numbers.end(), block.v, block.v + count);
  }
  return taken;
}

absl::string_view SplitPlainRow(absl::string_view lines, char separator,
                                Fields* fields) {
  if (lines.empty() || !absl::ascii_isalnum(lines[0])) return {};
  const bool blanks = separator == ' ';
  const char* const end = lines.begin() + std::min(lines.size(), kMaxLineBytes);
  const char* p = lines.begin();
  size_t left = fields->size();
  for (Field& field : *fields) {
    const char* const stop = FindStop(p, end, separator);
    if (stop == nullptr) return {};
    if (--left == 0 ? *stop != '\n'
        : blanks    ? !IsBlank(*stop)
                    : *stop != separator)
      return {};
    const absl::string_view text(p, stop - p);
    if (blanks &&
        (text.empty() || (fields->size() > 3 && LooksLikeTimeOfDay(text))))
      return {};
    field.text = Trim(text);
    p = stop + 1;
  }
  const absl::string_view row(lines.data(), p - 1 - lines.data());
  return IsVisibleAscii(row.back()) && row.back() != '}' ? row : "";
}

}  // namespace vane::formats
