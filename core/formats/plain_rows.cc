#include "core/formats/plain_rows.h"

#include <bit>
#include <cstdint>
#include <cstring>
#include <vector>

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
  const ptrdiff_t most = *first == '0' ? 1 : kSafeDigits;
  return p == first || p - first > most ? nullptr : p;
}

}  // namespace

size_t TakePlainRows(const PlainShape& shape, size_t limit,
                     absl::string_view* lines, Edges* edges) {
  const char separator = shape.separator;
  const char alternative = separator == ' ' ? '\t' : separator;
  const auto separates = [=](char c) {
    return c == separator || c == alternative;
  };
  const char* const end = lines->end();
  const char* row = lines->begin();
  std::vector<VertexId>& us = edges->u.numbers;
  const size_t before = us.size();
  while (row != end && us.size() - before < limit) {
    const char* p = row;
    const bool removal = shape.operation && *p == '0';
    if (shape.operation) {
      if ((*p != '0' && *p != '1') || !separates(p[1])) break;
      p += 2;
    }
    VertexId u = 0;
    VertexId v = 0;
    p = ReadId(p, end, &u);
    if (p == nullptr || !separates(*p)) break;
    p = ReadId(p + 1, end, &v);
    if (p == nullptr || (*p != '\n' && !separates(*p))) break;
    size_t extra = 0;
    for (; *p != '\n' && *p != '"' && p - row < kMaxExtraBytes; ++p) {
      // A run of blanks is one separator, and none at the end of a line.
      extra += separates(*p) &&
               (separator != ' ' || (!separates(p[1]) && p[1] != '\n'));
    }
    if (*p != '\n' || extra != shape.extra_fields) break;
    if (removal || !edges->remove.empty()) {
      edges->remove.resize(us.size());
      edges->remove.push_back(removal);
    }
    us.push_back(u);
    edges->v.numbers.push_back(v);
    row = p + 1;
  }
  lines->remove_prefix(row - lines->begin());
  return us.size() - before;
}

}  // namespace vane::formats
