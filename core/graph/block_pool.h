#ifndef VANE_CORE_GRAPH_BLOCK_POOL_H_
#define VANE_CORE_GRAPH_BLOCK_POOL_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "absl/container/btree_set.h"
#include "absl/functional/function_ref.h"
#include "core/graph/big_array.h"
#include "core/graph/index.h"

namespace vane {

// Words in a block of each size class: 0, 4, 8, 12, then 16, 20, 24 and 28
// times each power of two. A block's last word names its owner.
inline constexpr auto kBlockWords = [] {
  std::array<uint32_t, 85> words = {0, 4, 8, 12, 16, 20, 24, 28};
  for (size_t c = 8; c < words.size(); ++c) words[c] = 2 * words[c - 4];
  return words;
}();

// An arena of blocks with no holes. Each size class is packed: freeing a block
// moves the class's last one into its place. So pages empty whole and serve
// any class, and the arena's end follows the live data down.
//
// Each class in use takes at least a page. So a pool starts with small pages,
// which keep a small graph small, and changes to large ones once it has grown.
class BlockPool {
 public:
  // An offset in units of four words. Block 0 is readable and never handed out.
  using Block = uint32_t;
  static constexpr size_t kSmallPageWords = 256;

  explicit BlockPool(size_t page_words = kSmallPageWords);

  // At least 16 words past the end of any block can be read.
  Index* Words(Block block) { return words_.data() + size_t{4} * block; }
  const Index* Words(Block block) const {
    return words_.data() + size_t{4} * block;
  }

  // May move the arena, which spoils pointers but not Blocks.
  Block Allocate(uint32_t size_class, Index owner) {
    Class& c = classes_[size_class];
    if (c.next == c.end) [[unlikely]]
      AddSlab(size_class);
    const Block block = c.next;
    c.next += kBlockWords[size_class] / 4;
    Words(c.next)[-1] = owner;
    return block;
  }

  // Returns the owner of the contents that are now at `block`; that is the old
  // owner if nothing had to move.
  Index Free(uint32_t size_class, Block block) {
    Class& c = classes_[size_class];
    if (c.next == c.begin) [[unlikely]]
      DropSlab(size_class);
    const uint32_t words = kBlockWords[size_class];
    const Index owner = Words(c.next)[-1];
    c.next -= words / 4;
    Copy(c.next, block, words);
    return owner;
  }

  // Copies `words`, rounded up to a positive multiple of four.
  void Copy(Block from, Block to, uint32_t words) {
    const Index* source = Words(from);
    Index* target = Words(to);
    uint32_t i = 0;
    do {
      std::memmove(target + i, source + i, 4 * sizeof(Index));
    } while ((i += 4) < words);
  }

  bool wants_compaction() const { return wants_compaction_; }
  // Moves a few slabs from the end into free pages, or all to large pages, and
  // reports each block.
  void Compact(absl::FunctionRef<void(Index owner, Block block)> moved);
  // Returns the pages past the end to the system.
  void Trim();

  size_t memory_bytes() const;

 private:
  struct Class {
    // The last slab; all others are full.
    Block begin = 0;
    Block next = 0;
    Block end = 0;
    std::vector<uint32_t> slabs;  // First pages.
  };
  struct SlabEnd {
    uint32_t size_class;
    uint32_t position;  // In Class::slabs.
  };

  size_t page_units() const { return page_words_ / 4; }
  uint32_t SlabPages(uint32_t size_class) const;
  uint32_t SlabUnits(uint32_t size_class) const;
  bool OutgrowsItsPages() const;
  void MoveToLargePages(absl::FunctionRef<void(Index, Block)> moved);
  void AddSlab(uint32_t size_class);
  void DropSlab(uint32_t size_class);
  void OpenLastSlab(uint32_t size_class, uint32_t used_units);
  // The first of the lowest `count` free pages in a row, or 0 if there are
  // none.
  uint32_t TakeFreePages(uint32_t count);
  void ReleasePages(uint32_t first, uint32_t count);
  bool Fragmented() const;

  size_t page_words_;
  BigArray<Index> words_;
  std::array<Class, kBlockWords.size()> classes_;
  std::vector<SlabEnd> pages_;  // Meaningful for each slab's last page.
  absl::btree_set<uint32_t> free_pages_;
  size_t resident_pages_ = 1;
  bool wants_compaction_ = false;
};

}  // namespace vane

#endif  // VANE_CORE_GRAPH_BLOCK_POOL_H_
