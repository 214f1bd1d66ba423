#ifndef VANE_SERVER_JOURNAL_BYTES_H_
#define VANE_SERVER_JOURNAL_BYTES_H_

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>

#include "absl/strings/string_view.h"

// The pieces of every stored format.
namespace vane {

static_assert(std::endian::native == std::endian::little);

// XXH3, 64 bits.
uint64_t Checksum(absl::string_view bytes, uint64_t seed = 0);

inline void PutVarint(std::string* out, uint64_t value) {
  for (; value >= 0x80; value >>= 7)
    out->push_back(static_cast<char>(value | 0x80));
  out->push_back(static_cast<char>(value));
}

inline void PutFixed(std::string* out, uint64_t value) {
  out->append(reinterpret_cast<const char*>(&value), sizeof(value));
}

inline void PutString(std::string* out, absl::string_view bytes) {
  PutVarint(out, bytes.size());
  out->append(bytes.data(), bytes.size());
}

// Appends the checksum of `bytes`.
inline std::string Seal(std::string bytes, uint64_t seed = 0) {
  PutFixed(&bytes, Checksum(bytes, seed));
  return bytes;
}

// Reads what the functions above wrote. Past the end it yields zeros and ok()
// turns false, so a decoder checks once.
class ByteReader {
 public:
  explicit ByteReader(absl::string_view bytes) : rest_(bytes) {}
  // Reads the output of Seal(). Not ok() if the checksum is wrong.
  static ByteReader Unseal(absl::string_view sealed, uint64_t seed = 0);

  bool ok() const { return ok_; }
  // Whether all was read, and no more.
  bool done() const { return ok_ && rest_.empty(); }
  absl::string_view rest() const { return rest_; }

  uint64_t Varint() {
    uint64_t value = 0;
    for (int shift = 0; shift < 64 && !rest_.empty(); shift += 7) {
      const auto byte = static_cast<uint8_t>(rest_.front());
      rest_.remove_prefix(1);
      value |= uint64_t{byte & 0x7fU} << shift;
      if (byte < 0x80) return value;
    }
    Fail();
    return 0;
  }
  uint64_t Fixed() {
    uint64_t value = 0;
    const absl::string_view bytes = Bytes(sizeof(value));
    if (!bytes.empty()) std::memcpy(&value, bytes.data(), sizeof(value));
    return value;
  }
  absl::string_view String() { return Bytes(Varint()); }
  absl::string_view Bytes(size_t count) {
    if (count > rest_.size()) {
      Fail();
      return {};
    }
    const absl::string_view bytes = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return bytes;
  }

  // For a decoder that has read an impossible value.
  void Fail() {
    ok_ = false;
    rest_ = {};
  }

 private:
  absl::string_view rest_;
  bool ok_ = true;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_BYTES_H_
