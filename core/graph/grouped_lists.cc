#include "core/graph/grouped_lists.h"

#include <algorithm>
#include <utility>

namespace vane {

void GroupedLists::Reserve(size_t slots) {
  count_ = std::max(count_, slots / kLists + 1);
  groups_.Extend(count_);
}

absl::Span<const Index> GroupedLists::Get(Index v) const {
  const Group& group = groups_[v / kLists];
  const uint32_t begin = group.Begin(v % kLists);
  return {blocks_.Get(v / kLists).data() + begin,
          group.ends[v % kLists] - begin};
}

// Order does not matter, so a list moves by one place when one entry goes from
// one end of it to the other.
void GroupedLists::Add(Index v, Index entry) {
  uint32_t gap = blocks_.Push(v / kLists, entry) - 1;
  Group& group = groups_[v / kLists];
  Index* entries = blocks_.Data(v / kLists);
  for (uint32_t i = kLists - 1; i > v % kLists; --i) {
    entries[gap] = entries[group.ends[i - 1]];
    gap = group.ends[i - 1];
    ++group.ends[i];
  }
  entries[gap] = entry;
  ++group.ends[v % kLists];
}

void GroupedLists::Remove(Index v, Index entry) {
  Group& group = groups_[v / kLists];
  Index* entries = blocks_.Data(v / kLists);
  const absl::Span<const Index> list = Get(v);
  const int position = kernels_.find(list.data(), list.size(), entry);
  VANE_CHECK(position >= 0);
  uint32_t gap = group.Begin(v % kLists) + position;
  for (uint32_t i = v % kLists; i < kLists; ++i) {
    const uint32_t last = --group.ends[i];
    entries[std::exchange(gap, last)] = entries[last];
  }
  blocks_.Pop(v / kLists);
}

void GroupedLists::PrefetchEntries(Index v) const {
  constexpr uint32_t kLine = 64 / sizeof(Index);
  const Group& group = groups_[v / kLists];
  const Index* entries = blocks_.Get(v / kLists).data();
  // A change touches the end of this list and of each one after it.
  if (group.list.size < 4 * kLine) {
    for (uint32_t i = 0; i <= 4; ++i)
      PrefetchLine(entries + std::min<uint32_t>(i * kLine, group.list.size));
  } else {
    for (uint32_t i = 0; i < kLists; ++i)
      PrefetchLine(entries + group.ends[std::max(i, v % kLists)]);
  }
}

void GroupedLists::Trim() {
  groups_.Shrink(count_);
  blocks_.Trim();
}

}  // namespace vane
