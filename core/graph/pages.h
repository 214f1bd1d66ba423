#ifndef VANE_CORE_GRAPH_PAGES_H_
#define VANE_CORE_GRAPH_PAGES_H_

#include <cstddef>

// Zero-filled memory from the kernel. All of these throw std::bad_alloc.
namespace vane {

inline constexpr size_t kHugePage = size_t{2} << 20;
inline constexpr size_t kSmallestPiece = 256;
inline constexpr size_t kLargestPiece = kHugePage / 4;

// The system's page size, which is 16 or 64 KiB on many arm64 hosts.
size_t SystemPageSize();

// `bytes` is a multiple of kHugePage. Free it with munmap.
char* MapHuge(size_t bytes);

// Small arrays share huge pages, since a fault for each 4 KiB would cost a
// small graph more than its updates do. `bytes` is a power of two from
// kSmallestPiece to kLargestPiece. A freed piece is kept for the next.
// Thread-safe.
char* TakePiece(size_t bytes);
void ReturnPiece(char* piece, size_t bytes);
// Gives the memory behind the pieces that are not in use back to the system.
void ReleaseSparePieces();

}  // namespace vane

#endif  // VANE_CORE_GRAPH_PAGES_H_
