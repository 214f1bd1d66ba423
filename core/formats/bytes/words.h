#ifndef VANE_CORE_FORMATS_BYTES_WORDS_H_
#define VANE_CORE_FORMATS_BYTES_WORDS_H_

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

// Text taken eight bytes at a time. Fields vary in length, so a loop over their
// bytes would end in a mispredicted branch.
namespace vane::formats {

inline constexpr size_t kWordBytes = 8;
// So many digits always fit in 64 bits.
inline constexpr size_t kSafeDigits = 19;

constexpr uint64_t EachByte(uint8_t byte) { return 0x0101010101010101U * byte; }

// The eight bytes at `text`, with the first in the lowest bits.
inline uint64_t LoadWord(const char* text) {
  uint64_t word;
  std::memcpy(&word, text, sizeof word);
  return std::endian::native == std::endian::little ? word
                                                    : __builtin_bswap64(word);
}

// How many of the word's bytes are digits before the first that is not.
inline size_t LeadingDigits(uint64_t word) {
  word ^= EachByte('0');
  const uint64_t others = ((word + EachByte(0x76)) | word) & EachByte(0x80);
  return std::countr_zero(others) / 8;
}

// The number that the word's first `count` >= 1 bytes spell. They are digits.
inline uint64_t ValueOfDigits(uint64_t word, size_t count) {
  word = (word ^ EachByte('0')) << (64 - 8 * count);
  word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
  word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
  return (word * 10000 + (word >> 32)) & 0xFFFFFFFF;
}

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_BYTES_WORDS_H_
