#include "core/edges/dictionary.h"

#include <algorithm>
#include <array>
#include <cstring>

// Forced inlining does not compile at -Og.
#define XXH_NO_INLINE_HINTS 1
#define XXH_INLINE_ALL
#include "xxhash.h"

namespace vane {
namespace {

const auto& NameHashSecret() {
  static const auto secret = [] {
    std::array<uint64_t, XXH3_SECRET_SIZE_MIN / sizeof(uint64_t)> words;
    std::generate(words.begin(), words.end(), RandomId);
    return words;
  }();
  return secret;
}

}  // namespace

inline uint64_t Dictionary::KeyOf(Vertex vertex) const {
  if (!text_) return vertex.number;
  const auto& secret = NameHashSecret();
  return XXH3_64bits_withSecret(vertex.name.data(), vertex.name.size(),
                                secret.data(), sizeof(secret));
}

void Dictionary::PrefetchBucket(Vertex vertex) const {
  table_.buckets().Prefetch(table_.Hash(KeyOf(vertex)));
}

Index Dictionary::FindHandle(Vertex vertex, uint64_t key, bool target) const {
  return table_.FindIf(key, [&](Index handle) {
    return (!bipartite_ || IsTarget(handle) == target) &&
           (!text_ || Name(handle) == vertex.name);
  });
}

Index Dictionary::Find(Vertex vertex, bool target) const {
  return Side(FindHandle(vertex, KeyOf(vertex), target), target);
}

Index Dictionary::FindOrAdd(Vertex vertex, bool target) {
  const uint64_t key = KeyOf(vertex);
  Index handle = FindHandle(vertex, key, target);
  if (handle != kNoVertex) return AddSide(handle, target);
  handle = table_.Add(key);
  table_.rows()[handle].target = target;
  if (text_) {
    heads_.Extend(table_.slots());
    std::memcpy(names_.Allocate(handle, (vertex.name.size() + 3) / 4),
                vertex.name.data(), vertex.name.size());
    heads_[handle].list.size = vertex.name.size();
  }
  return handle;
}

Index Dictionary::AddSide(Index v, bool target) {
  if (const Index side = Side(v, target); side != kNoVertex) return side;
  const Index twin = table_.AddRow(0);
  table_.rows()[twin] = {table_.Id(v), v, target, /*is_twin=*/true};
  table_.rows()[v].other = twin;
  return twin;
}

void Dictionary::FindAll(const Vertices& vertices, size_t first, size_t count,
                         bool target, VertexId* indices) const {
  // Three dependent loads lead to a name: bucket, row, bytes. Each pass starts
  // one of them for a whole group.
  uint64_t keys[kGroup];
  uint64_t hashes[kGroup];
  Index guesses[kGroup];
  for (size_t done = 0; done < count; done += kGroup) {
    const size_t size = std::min(kGroup, count - done);
    for (size_t i = 0; i < size; ++i) {
      keys[i] = KeyOf(vertices[first + done + i]);
      table_.buckets().Prefetch(hashes[i] = table_.Hash(keys[i]));
    }
    for (size_t i = 0; i < size; ++i) {
      PrefetchRow(guesses[i] = table_.buckets().Guess(hashes[i]));
      if (text_) PrefetchLine(&heads_[guesses[i]]);
    }
    for (size_t i = 0; text_ && i < size; ++i) {
      PrefetchLine(Name(guesses[i]).begin());
      PrefetchLine(Name(guesses[i]).end());
    }
    for (size_t i = 0; i < size; ++i) {
      const Vertex vertex = vertices[first + done + i];
      const Index guess = guesses[i];
      if (guess == kNoVertex || table_.Id(guess) != keys[i] ||
          (bipartite_ && IsTarget(guess) != target) ||
          (text_ && Name(guess) != vertex.name))
        guesses[i] = FindHandle(vertex, keys[i], target);
      indices[done + i] = Side(guesses[i], target);
    }
  }
}

void Dictionary::Remove(absl::Span<const Index> handles) {
  for (size_t first = 0; first < handles.size(); first += kGroup) {
    const absl::Span<const Index> group = handles.subspan(first, kGroup);
    for (const Index handle : group) PrefetchRow(handle);
    for (const Index handle : group) {
      table_.buckets().Prefetch(table_.Hash(table_.Id(handle)));
      if (text_) PrefetchLine(&heads_[handle]);
    }
    for (const Index handle : group) {
      if (!table_.InUse(handle)) continue;
      if (text_) names_.Drop(handle);
      if (OtherSide(handle) != kNoVertex) table_.RemoveRow(OtherSide(handle));
      table_.Remove(handle);
    }
  }
}

}  // namespace vane
