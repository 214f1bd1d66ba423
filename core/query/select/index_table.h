#ifndef VANE_CORE_QUERY_SELECT_INDEX_TABLE_H_
#define VANE_CORE_QUERY_SELECT_INDEX_TABLE_H_

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>

#include "core/graph/index.h"

namespace vane::selection {

// An array from malloc. Unlike a vector it touches none of a large one, and
// unlike a BigArray it reuses the pages of the last read.
struct Free {
  void operator()(void* memory) const { std::free(memory); }
};
template <typename T>
using Buffer = std::unique_ptr<T[], Free>;

template <typename T>
Buffer<T> AsBuffer(void* memory) {
  if (memory == nullptr) throw std::bad_alloc();
  return Buffer<T>(static_cast<T*>(memory));
}

// A number for each of a known count of indices, 0 until it is set. It is a
// hash table with linear probing, or a plain array if that is no larger.
class IndexTable {
 public:
  // For up to `count` indices, all below `end`.
  IndexTable(size_t count, size_t end)
      : cells_(AsBuffer<Cell>(std::calloc(Cells(count), sizeof(Cell)))),
        mask_(Cells(count) - 1),
        shift_(std::countl_zero(mask_)),
        multiplier_(end <= Cells(count) ? uint64_t{1} << shift_
                                        : 0x9e3779b97f4a7c15) {}
  static size_t BytesFor(size_t count) { return Cells(count) * sizeof(Cell); }

  uint32_t Get(Index v) const { return cells_[CellOf(v)].value; }
  uint32_t& operator[](Index v) {
    Cell& cell = cells_[CellOf(v)];
    cell.v = v;
    return cell.value;
  }

 private:
  struct Cell {
    Index v;
    uint32_t value;
  };

  static size_t Cells(size_t count) {
    return std::bit_ceil(2 * std::max<size_t>(count, 1));
  }
  size_t CellOf(Index v) const {
    size_t at = v * multiplier_ >> shift_;
    // One test for "it is v, or it is empty", since which cannot be predicted.
    static_assert(kNoVertex == 0);
    while (std::min(cells_[at].v ^ v, cells_[at].v) != 0) at = (at + 1) & mask_;
    return at;
  }

  Buffer<Cell> cells_;
  uint64_t mask_;
  int shift_;
  uint64_t multiplier_;
};

}  // namespace vane::selection

#endif  // VANE_CORE_QUERY_SELECT_INDEX_TABLE_H_
