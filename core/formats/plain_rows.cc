#include "core/formats/plain_rows.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

namespace vane::formats {
namespace {

// So many digits always fit in 64 bits.
constexpr ptrdiff_t kSafeDigits = 19;
// Keeps a plain row far under the limit on lines.
constexpr ptrdiff_t kMaxExtraBytes = 256;

constexpr uint64_t EachByte(uint8_t byte) { return 0x0101010101010101U * byte; }

// The value of eight digits, one to a byte, the first in the lowest.
inline uint64_t EightDigits(uint64_t word) {
  word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
  word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
  return (word * 10000 + (word >> 32)) & 0xFFFFFFFF;
}

// Reads the digits at `p`, and returns where they end, or null if there are
// none, too many, or leading zeros. A '\n' comes before `end`.
inline const char* ReadId(const char* p, const char* end, VertexId* id) {
  const char* const first = p;
  uint64_t value = 0;
  // Ids vary in length, so a loop over their digits would end in a mispredicted
  // branch. Up to eight are read without one.
  if (std::endian::native == std::endian::little && end - p >= 8) {
    uint64_t word;
    std::memcpy(&word, p, sizeof word);
    word ^= EachByte('0');
    const uint64_t others = ((word + EachByte(0x76)) | word) & EachByte(0x80);
    const int digits = std::countr_zero(others) / 8;
    if (digits == 0) return nullptr;
    value = EightDigits(word << (64 - 8 * digits));
    p += digits;
  }
  for (; *p >= '0' && *p <= '9'; ++p) value = value * 10 + (*p - '0');
  *id = value;
  if (*first == '0') [[unlikely]]
    return p == first + 1 ? p : nullptr;
  return p == first || p - first > kSafeDigits ? nullptr : p;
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

}  // namespace vane::formats
