#include "core/graph/block_pool.h"

#include <algorithm>
#include <numeric>

#include "core/base/check.h"

namespace vane {
namespace {

constexpr size_t kLargePageWords = 2048;
constexpr size_t kMaxSmallPages = 96;
constexpr size_t kReadAheadWords = 16;
constexpr size_t kMaxPages = (size_t{4} << 32) / kLargePageWords - 1;
constexpr int kSlabsPerCompaction = 4;

}  // namespace

BlockPool::BlockPool(size_t page_words) : page_words_(page_words), pages_(1) {
  words_.Reserve(page_words_);
}

// Small blocks share one page; large ones take the least run that they fill.
uint32_t BlockPool::SlabPages(uint32_t size_class) const {
  const size_t words = kBlockWords[size_class];
  return words <= 128 ? 1 : std::lcm(words, page_words_) / page_words_;
}

uint32_t BlockPool::SlabUnits(uint32_t size_class) const {
  const size_t units = kBlockWords[size_class] / 4;
  return SlabPages(size_class) * page_units() / units * units;
}

bool BlockPool::OutgrowsItsPages() const {
  return page_words_ < kLargePageWords && pages_.size() > kMaxSmallPages;
}

void BlockPool::MoveToLargePages(absl::FunctionRef<void(Index, Block)> moved) {
  BlockPool large(kLargePageWords);
  for (uint32_t size_class = 1; size_class < classes_.size(); ++size_class) {
    const Class& c = classes_[size_class];
    const uint32_t words = kBlockWords[size_class];
    for (const uint32_t page : c.slabs) {
      const Block begin = page * page_units();
      const Block end =
          begin == c.begin ? c.next : begin + SlabUnits(size_class);
      for (Block block = begin; block < end; block += words / 4) {
        const Index owner = Words(block)[words - 1];
        const Block copy = large.Allocate(size_class, owner);
        std::copy_n(Words(block), words, large.Words(copy));
        moved(owner, copy);
      }
    }
  }
  *this = std::move(large);
}

void BlockPool::AddSlab(uint32_t size_class) {
  const uint32_t count = SlabPages(size_class);
  uint32_t first = TakeFreePages(count);
  if (first == 0) {
    first = pages_.size();
    VANE_CHECK(first + count <= kMaxPages);
    pages_.resize(first + count);
    words_.Extend(pages_.size() * page_words_ + kReadAheadWords);
    resident_pages_ = std::max(resident_pages_, pages_.size());
  }
  std::vector<uint32_t>& slabs = classes_[size_class].slabs;
  pages_[first + count - 1] = {size_class, static_cast<uint32_t>(slabs.size())};
  slabs.push_back(first);
  OpenLastSlab(size_class, 0);
  wants_compaction_ |= OutgrowsItsPages();
}

void BlockPool::DropSlab(uint32_t size_class) {
  std::vector<uint32_t>& slabs = classes_[size_class].slabs;
  ReleasePages(slabs.back(), SlabPages(size_class));
  slabs.pop_back();
  OpenLastSlab(size_class, SlabUnits(size_class));
  wants_compaction_ |= Fragmented();
}

void BlockPool::OpenLastSlab(uint32_t size_class, uint32_t used_units) {
  Class& c = classes_[size_class];
  c.begin = c.slabs.back() * page_units();
  c.next = c.begin + used_units;
  c.end = c.begin + SlabUnits(size_class);
}

uint32_t BlockPool::TakeFreePages(uint32_t count) {
  uint32_t first = 0;
  uint32_t length = 0;
  for (const uint32_t page : free_pages_) {
    if (page != first + length) {
      first = page;
      length = 0;
    }
    if (++length < count) continue;
    free_pages_.erase(free_pages_.find(first), free_pages_.upper_bound(page));
    return first;
  }
  return 0;
}

void BlockPool::ReleasePages(uint32_t first, uint32_t count) {
  for (uint32_t i = 0; i < count; ++i) free_pages_.insert(first + i);
  while (free_pages_.erase(pages_.size() - 1) > 0) pages_.pop_back();
  if (resident_pages_ > pages_.size() + pages_.size() / 16 + 512) Trim();
}

bool BlockPool::Fragmented() const {
  return free_pages_.size() > 16 + pages_.size() / 64;
}

void BlockPool::Compact(absl::FunctionRef<void(Index, Block)> moved) {
  wants_compaction_ = false;
  if (OutgrowsItsPages()) return MoveToLargePages(moved);
  for (int i = 0; i < kSlabsPerCompaction && Fragmented(); ++i) {
    const SlabEnd last = pages_.back();
    const uint32_t count = SlabPages(last.size_class);
    const uint32_t target = TakeFreePages(count);
    if (target == 0) return;

    Class& c = classes_[last.size_class];
    const uint32_t source = std::exchange(c.slabs[last.position], target);
    pages_[target + count - 1] = last;
    uint32_t used = SlabUnits(last.size_class);
    if (last.position + 1 == c.slabs.size()) {
      used = c.next - c.begin;
      OpenLastSlab(last.size_class, used);
    }
    const Block begin = target * page_units();
    Copy(source * page_units(), begin, 4 * used);
    const uint32_t units = kBlockWords[last.size_class] / 4;
    for (Block block = begin; block < begin + used; block += units) {
      moved(Words(block + units)[-1], block);
    }
    ReleasePages(source, count);
  }
}

void BlockPool::Trim() {
  words_.Shrink(pages_.size() * page_words_ + kReadAheadWords);
  resident_pages_ = pages_.size();
}

size_t BlockPool::memory_bytes() const {
  return resident_pages_ * page_words_ * sizeof(Index);
}

}  // namespace vane
