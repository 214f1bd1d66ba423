#ifndef VANE_CORE_GRAPH_LIST_POOL_H_
#define VANE_CORE_GRAPH_LIST_POOL_H_

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "absl/types/span.h"
#include "core/base/check.h"
#include "core/graph/big_array.h"
#include "core/graph/block_pool.h"
#include "core/graph/index.h"
#include "core/graph/renumbering.h"

namespace vane {

// Where a list is. All zero bytes mean an empty list. A list of size class 0
// has no block, and keeps its one entry in the field `block`.
struct ListHead {
  BlockPool::Block block;
  uint32_t size : 24;
  uint32_t size_class : 8;
};

static_assert(std::endian::native == std::endian::little,
              "InPlace reads a ListHead as a word");

// One list of indices for each Row, a struct with a ListHead named `list`.
// Changing any list's length may move any other list. Searches read past a
// list's end, so 16 words after the last Row must be readable.
template <typename Row>
class ListPool {
 public:
  explicit ListPool(BigArray<Row>* rows) : rows_(*rows) {}

  absl::Span<const Index> Get(Index v) const {
    const ListHead& head = rows_[v].list;
    const Index* words = blocks_.Words(0) + size_t{4} * head.block;
    // Keeps the choice below from becoming a branch, which would be a coin toss
    // in a sparse graph.
    asm("" : "+r"(words));
    return {head.size_class == 0 ? &head.block : words, head.size};
  }
  Index* Data(Index v) { return const_cast<Index*>(Get(v).data()); }

  // Returns the new length.
  uint32_t Push(Index v, Index entry) {
    ListHead& head = rows_[v].list;
    const uint32_t size = head.size;
    if (size + 1 >= kBlockWords[head.size_class] && head.size_class + size > 0)
      Grow(v);
    Data(v)[size] = entry;
    head.size = size + 1;
    return size + 1;
  }

  // For an inner loop: addresses that the compiler can keep in registers. They
  // are valid until any other call changes a length.
  struct InPlace {
    Row* rows;
    Index* words;
    // Returns the new length, or 0 if the block is full.
    size_t TryPush(Index v, Index entry) const {
      // As one word, since GCC takes the fields apart and joins them again.
      uint64_t head = 0;
      std::memcpy(&head, &rows[v].list, sizeof(head));
      const size_t size = head >> 32 & 0xffffff;
      if (size + 1 >= kBlockWords[head >> 56]) [[unlikely]]
        return 0;
      words[4 * (head & UINT32_MAX) + size] = entry;
      head += uint64_t{1} << 32;
      std::memcpy(&rows[v].list, &head, sizeof(head));
      return size + 1;
    }
  };
  InPlace in_place() { return {rows_.data(), blocks_.Words(0)}; }

  // Drops the last entry, and returns the old length.
  uint32_t Pop(Index v) {
    ListHead& head = rows_[v].list;
    const uint32_t size = head.size;
    head.size = size - 1;
    if (size <= kShrinkAt[head.size_class]) Shrink(v);
    return size;
  }

  // Gives an empty list `size` entries, for the caller to fill in.
  Index* Allocate(Index v, uint32_t size) {
    uint8_t size_class = 1;
    while (kBlockWords[size_class] <= size) ++size_class;
    rows_[v].list = {blocks_.Allocate(size_class, v), size, size_class};
    CompactIfWanted();
    return Data(v);
  }

  // Empties a list that is about to fill again, and so keeps its block.
  void Truncate(Index v) { rows_[v].list.size = 0; }

  void Drop(Index v) {
    const ListHead old = rows_[v].list;
    if (old.size_class != 0) Vacate(v, old, {});
  }

  // Call for each list once its Row has moved to the new index `v`.
  void Renumber(Index v, const Renumbering& renumbered) {
    const ListHead head = rows_[v].list;
    Index* words = Data(v);
    for (uint32_t i = 0; i < head.size; ++i) words[i] = renumbered(words[i]);
    if (head.size_class != 0) words[kBlockWords[head.size_class] - 1] = v;
  }

  void Trim() { blocks_.Trim(); }
  size_t memory_bytes() const { return blocks_.memory_bytes(); }

 private:
  // A list moves down only once it would have room there, so that one entry
  // coming and going does not copy it each time.
  static constexpr auto kShrinkAt = [] {
    std::array<uint32_t, kBlockWords.size()> at = {0, 1};
    for (size_t c = 2; c < at.size(); ++c)
      at[c] = kBlockWords[c - 1] - kBlockWords[c - 1] / 16 - 1;
    return at;
  }();

  [[gnu::noinline]] void Grow(Index v) {
    ListHead& head = rows_[v].list;
    if (head.size_class == 0) {
      const Index first = head.block;
      head = {blocks_.Allocate(1, v), 1, 1};
      *Data(v) = first;
      CompactIfWanted();
    } else {
      VANE_CHECK(head.size_class + 1U < kBlockWords.size());
      Move(v, head.size_class + 1);
    }
  }

  [[gnu::noinline]] void Shrink(Index v) {
    const ListHead head = rows_[v].list;
    if (head.size == 0) return Drop(v);
    Move(v, head.size_class - 1);
  }

  void Move(Index v, uint32_t size_class) {
    const ListHead old = rows_[v].list;
    const BlockPool::Block block = blocks_.Allocate(size_class, v);
    blocks_.Copy(old.block, block, old.size);
    // The copy may have run over the owner.
    blocks_.Words(block)[kBlockWords[size_class] - 1] = v;
    Vacate(v, old, {block, old.size, static_cast<uint8_t>(size_class)});
  }

  void Vacate(Index v, ListHead old, ListHead fresh) {
    rows_[blocks_.Free(old.size_class, old.block)].list.block = old.block;
    rows_[v].list = fresh;
    CompactIfWanted();
  }

  void CompactIfWanted() {
    if (blocks_.wants_compaction()) [[unlikely]] {
      blocks_.Compact([this](Index owner, BlockPool::Block block) {
        rows_[owner].list.block = block;
      });
    }
  }

  BigArray<Row>& rows_;
  BlockPool blocks_;
};

}  // namespace vane

#endif  // VANE_CORE_GRAPH_LIST_POOL_H_
