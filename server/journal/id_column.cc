#include "server/journal/id_column.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace vane {

IdColumn IdColumn::Fit(absl::Span<const VertexId> ids) {
  if (ids.empty()) return {};
  // The bits that all ids share go into the base.
  uint64_t differing = 0;
  for (const VertexId id : ids) differing |= id ^ ids[0];
  const uint64_t bits = std::bit_width(differing);
  if (bits > 56) return {};
  return {ids[0] >> bits << bits, bits};
}

void IdColumn::Put(absl::Span<const VertexId> ids, std::string* out) const {
  if (bits == 64 && base == 0) {
    out->append(reinterpret_cast<const char*>(ids.data()), 8 * ids.size());
    return;
  }
  const size_t end = out->size() + (ids.size() * bits + 7) / 8;
  size_t at = out->size();
  // Whole words are stored, and the next overwrites the spare bytes.
  out->resize(end + sizeof(uint64_t));
  char* bytes = out->data();
  const auto [first, width] = *this;
  uint64_t word = 0;
  uint64_t used = 0;
  for (const VertexId id : ids) {
    word |= (id - first) << used;
    used += width;
    std::memcpy(bytes + at, &word, sizeof(word));
    at += used / 8;
    word = used == 64 ? 0 : word >> (used & 56);
    used %= 8;
  }
  out->resize(end);
}

std::vector<VertexId> IdColumn::Read(size_t count, ByteReader& in) const {
  const absl::string_view bytes = in.Bytes((count * bits + 7) / 8);
  if (!in.ok()) return {};
  const auto [first, width] = *this;
  std::vector<VertexId> ids(count, first);
  if (width == 0) return ids;
  const uint64_t mask = ~uint64_t{0} >> (64 - width);
  for (size_t i = 0; i < count; ++i) {
    const size_t at = i * width / 8;
    uint64_t word = 0;
    if (at + sizeof(word) <= bytes.size()) [[likely]] {
      std::memcpy(&word, bytes.data() + at, sizeof(word));
    } else {
      std::memcpy(&word, bytes.data() + at, bytes.size() - at);
    }
    ids[i] += word >> (i * width % 8) & mask;
  }
  return ids;
}

}  // namespace vane
