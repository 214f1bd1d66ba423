#include "core/graph/pages.h"

#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <mutex>
#include <new>
#include <utility>

namespace vane {
namespace {

struct Pieces {
  std::mutex mutex;
  // By log2 of the size. A free piece starts with a pointer to the next.
  std::array<char*, 65> free = {};
  char* untouched = nullptr;
  size_t untouched_bytes = 0;
};

constinit Pieces pieces;

// A page that is only partly inside the range may hold another piece's data.
void ReleaseWholePages(char* begin, size_t bytes) {
  const size_t page = SystemPageSize();
  const size_t lead = -reinterpret_cast<uintptr_t>(begin) % page;
  if (bytes >= lead + page)
    madvise(begin + lead, (bytes - lead) / page * page, MADV_DONTNEED);
}

}  // namespace

size_t SystemPageSize() {
  static const auto kBytes = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  return kBytes;
}

char* MapHuge(size_t bytes) {
  void* memory = mmap(nullptr, bytes + kHugePage, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  char* raw = static_cast<char*>(memory);
  const size_t lead = -reinterpret_cast<uintptr_t>(raw) % kHugePage;
  if (lead > 0) munmap(raw, lead);
  munmap(raw + lead + bytes, kHugePage - lead);
  madvise(raw + lead, bytes, MADV_HUGEPAGE);
  return raw + lead;
}

char* TakePiece(size_t bytes) {
  const std::lock_guard lock(pieces.mutex);
  if (char*& first = pieces.free[std::countr_zero(bytes)]; first != nullptr) {
    char* piece = first;
    std::memcpy(&first, piece, sizeof(first));
    std::memset(piece, 0, bytes);
    return piece;
  }
  if (pieces.untouched_bytes < bytes) {
    pieces.untouched = MapHuge(kHugePage);
    pieces.untouched_bytes = kHugePage;
  }
  pieces.untouched_bytes -= bytes;
  return std::exchange(pieces.untouched, pieces.untouched + bytes);
}

void ReturnPiece(char* piece, size_t bytes) {
  const std::lock_guard lock(pieces.mutex);
  char*& first = pieces.free[std::countr_zero(bytes)];
  std::memcpy(piece, &first, sizeof(first));
  first = piece;
}

void ReleaseSparePieces() {
  const std::lock_guard lock(pieces.mutex);
  for (size_t bytes = kSmallestPiece; bytes <= kLargestPiece; bytes *= 2) {
    for (char* piece = pieces.free[std::countr_zero(bytes)]; piece != nullptr;
         std::memcpy(&piece, piece, sizeof(char*)))
      ReleaseWholePages(piece + sizeof(piece), bytes - sizeof(piece));
  }
  ReleaseWholePages(pieces.untouched, pieces.untouched_bytes);
}

}  // namespace vane
