#include "core/graph/big_array.h"

#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <new>

#include "core/graph/pages.h"
#include "core/graph/prefault.h"

namespace vane {
namespace {

size_t RoundUp(size_t value, size_t unit) {
  return (value + unit - 1) / unit * unit;
}

}  // namespace

void Region::Grow(size_t bytes) {
  Region grown;
  if (bytes <= kLargestPiece) {
    // Fourfold growth copies less, but a tiny graph should stay tiny.
    const size_t factor = bytes_ < (64 << 10) ? 2 : 4;
    grown.bytes_ = std::min(
        kLargestPiece,
        std::bit_ceil(std::max({bytes, factor * bytes_, kSmallestPiece})));
    grown.data_ = TakePiece(grown.bytes_);
  } else {
    const size_t size = RoundUp(std::max(bytes, 2 * bytes_), kHugePage);
    grown.data_ = MapHuge(size);
    grown.bytes_ = size;
  }
  if (bytes_ >= kHugePage) {
    CancelPrefault(data_, bytes_);
    grown.ready_ = ready_;
    if (mremap(data_, bytes_, grown.bytes_, MREMAP_MAYMOVE | MREMAP_FIXED,
               grown.data_) == MAP_FAILED)
      throw std::bad_alloc();
    bytes_ = 0;
  } else if (bytes_ > 0) {
    std::memcpy(grown.data_, data_, bytes_);
  }
  *this = std::move(grown);
}

void Region::Extend(size_t bytes) {
  constexpr size_t kAhead = kHugePage / 2;
  if (bytes <= kLargestPiece) {
    if (bytes > bytes_) Grow(bytes);
    ready_ = std::min(bytes_, kLargestPiece);
    return;
  }
  const size_t end = RoundUp(bytes + kAhead, kHugePage);
  // The page that holds the old end is there already.
  const size_t begin = RoundUp(ready_, kHugePage);
  if (end > bytes_) Grow(end);
  Prefault(data_ + begin, end - begin);
  ready_ = end - kAhead;
}

void Region::Shrink(size_t bytes) {
  if (bytes >= bytes_) return;
  ready_ = std::min(ready_, bytes);
  if (bytes_ > kLargestPiece) CancelPrefault(data_, bytes_);
  if (bytes == 0) {
    if (bytes_ > kLargestPiece) {
      munmap(data_, bytes_);
    } else {
      ReturnPiece(data_, bytes_);
    }
    data_ = nullptr;
    bytes_ = 0;
    return;
  }
  // A mapping stays larger than any piece, which is how the two are told apart.
  const size_t kept = std::min(
      bytes_, RoundUp(std::max(bytes, kLargestPiece + 1), SystemPageSize()));
  std::memset(data_ + bytes, 0, kept - bytes);
  if (kept < bytes_) munmap(data_ + kept, bytes_ - kept);
  bytes_ = kept;
}

}  // namespace vane
