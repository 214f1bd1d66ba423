#include "core/edges/dictionary.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "core/limits.h"

// Forced inlining does not compile at -Og.
#define XXH_NO_INLINE_HINTS 1
#define XXH_INLINE_ALL
#include "xxhash.h"

namespace vane {
namespace {

// Lookups whose cache misses overlap.
constexpr size_t kLookupGroup = 32;

const auto& NameHashSecret() {
  static const auto secret = [] {
    std::array<uint64_t, XXH3_SECRET_SIZE_MIN / sizeof(uint64_t)> words;
    std::generate(words.begin(), words.end(), RandomId);
    return words;
  }();
  return secret;
}

// Never falls as vertices rise: a name's first four bytes, or a number in
// floating point with a mantissa of 27 bits.
uint64_t OrderPrefix(Vertex vertex) {
  if (!vertex.named()) {
    const int cut = std::max<int>(std::bit_width(vertex.number), 27) - 27;
    return (static_cast<uint64_t>(cut) << 26) + (vertex.number >> cut);
  }
  uint32_t prefix = 0;
  if (vertex.name.size() >= sizeof(prefix)) {
    std::memcpy(&prefix, vertex.name.data(), sizeof(prefix));
  } else {
    std::memcpy(&prefix, vertex.name.data(), vertex.name.size());
  }
  return __builtin_bswap32(prefix);
}

VertexId MakeEngineId(Vertex vertex, Index handle) {
  return handle == kNoVertex ? 0 : OrderPrefix(vertex) << 32 | handle << 1;
}

}  // namespace

uint64_t Dictionary::KeyOf(Vertex vertex) const {
  static_assert(kMaxNameBytes <= kLengthMask);
  if (!text_) return vertex.number;
  const auto& secret = NameHashSecret();
  return (XXH3_64bits_withSecret(vertex.name.data(), vertex.name.size(),
                                 secret.data(), sizeof(secret)) &
          ~kLengthMask) |
         vertex.name.size();
}

Index Dictionary::FindHandle(Vertex vertex, uint64_t key) const {
  return table_.FindIf(key,
                       [&](Index handle) { return Get(handle) == vertex; });
}

VertexId Dictionary::Find(Vertex vertex) const {
  return MakeEngineId(vertex, FindHandle(vertex, KeyOf(vertex)));
}

VertexId Dictionary::FindOrAdd(Vertex vertex) {
  const uint64_t key = KeyOf(vertex);
  Index handle = FindHandle(vertex, key);
  if (handle == kNoVertex) {
    handle = table_.Add(key);
    VANE_CHECK(handle < 1U << 31);
    if (text_)
      std::memcpy(names_.Allocate(handle, (vertex.name.size() + 3) / 4),
                  vertex.name.data(), vertex.name.size());
  }
  return MakeEngineId(vertex, handle);
}

void Dictionary::FindAll(const Vertices& vertices, size_t first, size_t count,
                         VertexId* ids) const {
  // Three dependent loads lead to a name: bucket, row, bytes. Each pass starts
  // one of them for a whole group.
  uint64_t keys[kLookupGroup];
  uint64_t hashes[kLookupGroup];
  Index guesses[kLookupGroup];
  for (size_t done = 0; done < count; done += kLookupGroup) {
    const size_t size = std::min(kLookupGroup, count - done);
    for (size_t i = 0; i < size; ++i) {
      keys[i] = KeyOf(vertices[first + done + i]);
      table_.buckets().Prefetch(hashes[i] = table_.Hash(keys[i]));
    }
    for (size_t i = 0; i < size; ++i)
      PrefetchLine(
          &table_.rows()[guesses[i] = table_.buckets().Guess(hashes[i])]);
    for (size_t i = 0; i < size; ++i) {
      guesses[i] = table_.Find(keys[i], guesses[i]);
      if (!text_) continue;
      const absl::Span<const Index> words = names_.Get(guesses[i]);
      PrefetchLine(words.begin());
      PrefetchLine(words.end());
    }
    for (size_t i = 0; i < size; ++i) {
      const Vertex vertex = vertices[first + done + i];
      if (text_ && guesses[i] != kNoVertex && Get(guesses[i]) != vertex)
        guesses[i] = FindHandle(vertex, keys[i]);
      ids[done + i] = MakeEngineId(vertex, guesses[i]);
    }
  }
}

VertexId Dictionary::Id(Index handle) const {
  return MakeEngineId(Get(handle), handle);
}

void Dictionary::Remove(Index handle) {
  names_.Drop(handle);
  table_.Remove(handle);
}

void Dictionary::GetAll(absl::Span<const VertexId> ids,
                        Vertices* vertices) const {
  for (size_t first = 0; first < ids.size(); first += kLookupGroup) {
    const absl::Span<const VertexId> group = ids.subspan(first, kLookupGroup);
    for (const VertexId id : group) PrefetchLine(&table_.rows()[Handle(id)]);
    for (size_t i = 0; text_ && i < group.size(); ++i) {
      const absl::Span<const Index> words = names_.Get(Handle(group[i]));
      PrefetchLine(words.begin());
      PrefetchLine(words.end());
    }
    for (const VertexId id : group) vertices->Add(Get(Handle(id)));
  }
}

}  // namespace vane
