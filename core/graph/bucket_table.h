#ifndef VANE_CORE_GRAPH_BUCKET_TABLE_H_
#define VANE_CORE_GRAPH_BUCKET_TABLE_H_

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "core/graph/big_array.h"
#include "core/graph/index.h"
#include "core/graph/prefault.h"

#ifdef __SSE2__
#include <emmintrin.h>
#elif defined(__AARCH64EL__)
#include <arm_neon.h>
#endif

namespace vane {

// A fixed-size hash table of indices that keeps no keys. A bucket is one cache
// line, with a byte of each entry's hash to rule out most others.
class BucketTable {
 public:
  static constexpr uint32_t kSlots = 12;

  BucketTable() = default;
  explicit BucketTable(size_t buckets) : count_(buckets) {
    buckets_.Reserve(buckets);
    Prefault(buckets_.data(), memory_bytes());
  }

  size_t buckets() const { return count_; }
  size_t memory_bytes() const { return count_ * sizeof(Bucket); }
  // Returns the unused end of its last huge page.
  void Trim() { buckets_.Shrink(count_); }

  void Prefetch(uint64_t hash) const { PrefetchLine(&buckets_[Home(hash)]); }
  // Has the kernel back a bucket of an empty table now rather than later.
  void Touch(size_t bucket) { buckets_[bucket].passed = 0; }

  // Without a branch, the entry that is most likely meant, or kNoVertex.
  Index Guess(uint64_t hash) const {
    const Bucket& bucket = buckets_[Home(hash)];
    const uint32_t hits = bucket.Match(Tag(hash));
    return bucket.entries[std::countr_zero(hits | 1U << (kSlots - 1))] &
           -static_cast<Index>(hits != 0);
  }

  // The entry with this hash that `wanted` accepts, or kNoVertex.
  template <typename Wanted>
  Index Find(uint64_t hash, Wanted wanted) const {
    size_t at = Home(hash);
    for (size_t tried = 0; tried < count_; ++tried, at = Next(at)) {
      const Bucket& bucket = buckets_[at];
      for (uint32_t hits = bucket.Match(Tag(hash)); hits != 0;
           hits &= hits - 1) {
        const Index entry = bucket.entries[std::countr_zero(hits)];
        if (wanted(entry)) return entry;
      }
      if (bucket.passed == 0) break;
    }
    return kNoVertex;
  }

  // The table must have a free slot.
  void Insert(uint64_t hash, Index entry) {
    for (size_t at = Home(hash);; at = Next(at)) {
      Bucket& bucket = buckets_[at];
      if (const uint32_t vacant = bucket.Match(0); vacant != 0) {
        const int slot = std::countr_zero(vacant);
        bucket.tags[slot] = Tag(hash);
        bucket.entries[slot] = entry;
        return;
      }
      ++bucket.passed;
    }
  }

  // The entry must be present.
  void Erase(uint64_t hash, Index entry) {
    for (size_t at = Home(hash);; at = Next(at)) {
      Bucket& bucket = buckets_[at];
      for (uint32_t hits = bucket.Match(Tag(hash)); hits != 0;
           hits &= hits - 1) {
        const int slot = std::countr_zero(hits);
        if (bucket.entries[slot] != entry) continue;
        bucket.tags[slot] = 0;
        return;
      }
      --bucket.passed;
    }
  }

 private:
  struct alignas(64) Bucket {
    uint8_t tags[kSlots];  // 0 marks a free slot.
    uint32_t passed;       // Entries that found this bucket full and went on.
    Index entries[kSlots];

    // One bit for each slot with this tag.
    uint32_t Match(uint8_t tag) const {
#ifdef __SSE2__
      const __m128i all =
          _mm_load_si128(reinterpret_cast<const __m128i*>(this));
      return _mm_movemask_epi8(
                 _mm_cmpeq_epi8(all, _mm_set1_epi32(tag * 0x01010101U))) &
             ((1U << kSlots) - 1);
#elif defined(__AARCH64EL__)
      // Give each slot its own bit of a half's sum.
      const uint8x16_t bits = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8};
      const uint8x16_t all = vld1q_u8(reinterpret_cast<const uint8_t*>(this));
      const uint8x16_t hits = vandq_u8(vceqq_u8(all, vdupq_n_u8(tag)), bits);
      return vaddv_u8(vget_low_u8(hits)) | vaddv_u8(vget_high_u8(hits)) << 8;
#else
      uint32_t hits = 0;
      for (uint32_t i = 0; i < kSlots; ++i)
        hits |= uint32_t{tags[i] == tag} << i;
      return hits;
#endif
    }
  };

  static uint8_t Tag(uint64_t hash) { return std::max<uint8_t>(hash >> 24, 1); }
  size_t Home(uint64_t hash) const { return (hash >> 32) * count_ >> 32; }
  size_t Next(size_t at) const { return at + 1 == count_ ? 0 : at + 1; }

  BigArray<Bucket> buckets_;
  size_t count_ = 0;
};

}  // namespace vane

#endif  // VANE_CORE_GRAPH_BUCKET_TABLE_H_
