#include "core/graph/find.h"

#include <algorithm>
#include <bit>
#include <cstdlib>

#ifdef __x86_64__
#include <immintrin.h>
#elif defined(__AARCH64EL__)
#include <arm_neon.h>
#endif

namespace vane {
namespace {

int FindPortable(const Index* list, uint32_t size, Index key) {
  const Index* found = std::find(list, list + size, key);
  return found == list + size ? -1 : static_cast<int>(found - list);
}

bool EitherPortable(const Index* a, uint32_t size_a, Index key_a,
                    const Index* b, uint32_t size_b, Index key_b) {
  return FindPortable(a, size_a, key_a) >= 0 ||
         FindPortable(b, size_b, key_b) >= 0;
}

// Where to load entries [i, i + width) from. Past the end it is the list's
// start, which is in cache already.
[[maybe_unused]] inline const Index* Clamp(const Index* list, uint32_t size,
                                           uint32_t i) {
  return list + (i & -static_cast<uint32_t>(i < size));
}

#ifdef __x86_64__

// Each Match gives a lane of ones where entry i + lane exists and is `key`.
inline __m128i Match4(const Index* list, uint32_t size, Index key, uint32_t i) {
  const __m128i entries =
      _mm_loadu_si128(reinterpret_cast<const __m128i*>(Clamp(list, size, i)));
  const __m128i inside =
      _mm_cmpgt_epi32(_mm_set1_epi32(size - i), _mm_setr_epi32(0, 1, 2, 3));
  return _mm_and_si128(inside, _mm_cmpeq_epi32(entries, _mm_set1_epi32(key)));
}

int FindSse2(const Index* list, uint32_t size, Index key) {
  for (uint32_t i = 0; i < size; i += 4) {
    const unsigned hits = _mm_movemask_epi8(Match4(list, size, key, i));
    if (hits != 0) return i + std::countr_zero(hits) / 4;
  }
  return -1;
}

// One loop over both lists with no early exit: one branch to mispredict, and
// none that depends on the answer.
bool EitherSse2(const Index* a, uint32_t size_a, Index key_a, const Index* b,
                uint32_t size_b, Index key_b) {
  __m128i hits = _mm_setzero_si128();
  const uint32_t size = std::max(size_a, size_b);
  uint32_t i = 0;
  do {
    hits |= Match4(a, size_a, key_a, i) | Match4(b, size_b, key_b, i);
  } while ((i += 4) < size);
  return _mm_movemask_epi8(hits) != 0;
}

[[gnu::target("avx2")]] inline __m256i Match8(const Index* list, uint32_t size,
                                              Index key, uint32_t i) {
  const __m256i entries = _mm256_loadu_si256(
      reinterpret_cast<const __m256i*>(Clamp(list, size, i)));
  const __m256i inside = _mm256_cmpgt_epi32(
      _mm256_set1_epi32(size - i), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
  return _mm256_and_si256(inside,
                          _mm256_cmpeq_epi32(entries, _mm256_set1_epi32(key)));
}

[[gnu::target("avx2")]] int FindAvx2(const Index* list, uint32_t size,
                                     Index key) {
  for (uint32_t i = 0; i < size; i += 16) {
    const uint64_t low =
        static_cast<uint32_t>(_mm256_movemask_epi8(Match8(list, size, key, i)));
    const uint64_t high = static_cast<uint32_t>(
        _mm256_movemask_epi8(Match8(list, size, key, i + 8)));
    if ((low | high) != 0) return i + std::countr_zero(low | high << 32) / 4;
  }
  return -1;
}

[[gnu::target("avx2")]] bool EitherAvx2(const Index* a, uint32_t size_a,
                                        Index key_a, const Index* b,
                                        uint32_t size_b, Index key_b) {
  __m256i hits = Match8(a, size_a, key_a, 0) | Match8(b, size_b, key_b, 0);
  const uint32_t size = std::max(size_a, size_b);
  for (uint32_t i = 8; i < size; i += 16) {
    hits |= Match8(a, size_a, key_a, i) | Match8(a, size_a, key_a, i + 8) |
            Match8(b, size_b, key_b, i) | Match8(b, size_b, key_b, i + 8);
  }
  return _mm256_testz_si256(hits, hits) == 0;
}

#elif defined(__AARCH64EL__)

// A 16-bit lane of ones where entry i + lane exists and is `key`.
inline uint16x8_t Match8(const Index* list, uint32_t size, Index key,
                         uint32_t i) {
  const Index* entries = Clamp(list, size, i);
  const uint32x4_t keys = vdupq_n_u32(key);
  const uint16x8_t equal = vuzp1q_u16(
      vreinterpretq_u16_u32(vceqq_u32(vld1q_u32(entries), keys)),
      vreinterpretq_u16_u32(vceqq_u32(vld1q_u32(entries + 4), keys)));
  const uint16x8_t lanes = {0, 1, 2, 3, 4, 5, 6, 7};
  const uint32_t left = std::min(size - std::min(i, size), 8U);
  return vandq_u16(equal, vcltq_u16(lanes, vdupq_n_u16(left)));
}

// NEON has no movemask. Narrowing gives a byte for each lane instead.
inline uint64_t LaneBytes(uint16x8_t lanes) {
  return vget_lane_u64(vreinterpret_u64_u8(vmovn_u16(lanes)), 0);
}

int FindNeon(const Index* list, uint32_t size, Index key) {
  for (uint32_t i = 0; i < size; i += 8) {
    const uint64_t hits = LaneBytes(Match8(list, size, key, i));
    if (hits != 0) return i + std::countr_zero(hits) / 8;
  }
  return -1;
}

// One loop over both lists with no early exit, as on x86.
bool EitherNeon(const Index* a, uint32_t size_a, Index key_a, const Index* b,
                uint32_t size_b, Index key_b) {
  uint16x8_t hits = vdupq_n_u16(0);
  const uint32_t size = std::max(size_a, size_b);
  uint32_t i = 0;
  do {
    hits |= Match8(a, size_a, key_a, i) | Match8(b, size_b, key_b, i);
  } while ((i += 8) < size);
  return LaneBytes(hits) != 0;
}

#endif

}  // namespace

std::vector<FindKernels> SupportedFindKernels() {
  std::vector<FindKernels> kernels;
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2"))
    kernels.push_back({"avx2", FindAvx2, EitherAvx2});
  kernels.push_back({"sse2", FindSse2, EitherSse2});
#elif defined(__AARCH64EL__)
  kernels.push_back({"neon", FindNeon, EitherNeon});
#endif
  kernels.push_back({"portable", FindPortable, EitherPortable});
  return kernels;
}

FindKernels ChooseFindKernels() {
  const std::vector<FindKernels> supported = SupportedFindKernels();
  const char* wanted = std::getenv("VANE_VECTOR");
  for (const FindKernels& kernels : supported) {
    if (wanted != nullptr && kernels.name == wanted) return kernels;
  }
  return supported.front();
}

}  // namespace vane
