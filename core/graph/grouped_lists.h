#ifndef VANE_CORE_GRAPH_GROUPED_LISTS_H_
#define VANE_CORE_GRAPH_GROUPED_LISTS_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "absl/types/span.h"
#include "core/graph/find.h"
#include "core/graph/list_pool.h"

namespace vane {

// A short, unordered list for each index. Twelve lie end to end in one block,
// so that they share its head and its spare room: a list costs 3 bytes beside
// its entries, where a block of its own would cost about 18.
class GroupedLists {
 public:
  static constexpr size_t kLongest = 4096;

  // Every other call needs an index below the reserved count.
  void Reserve(size_t slots);

  // Valid until any list changes.
  absl::Span<const Index> Get(Index v) const;
  void Add(Index v, Index entry);
  // `entry` must be there.
  void Remove(Index v, Index entry);

  // The two loads that a change waits for, in their order.
  void PrefetchHead(Index v) const { PrefetchLine(&groups_[v / kLists]); }
  void PrefetchEntries(Index v) const;

  void Trim();
  size_t memory_bytes() const {
    return count_ * sizeof(Group) + blocks_.memory_bytes();
  }

 private:
  static constexpr uint32_t kLists = 12;
  static_assert(kLists * kLongest <= UINT16_MAX);

  struct Group {
    uint32_t Begin(uint32_t i) const { return i == 0 ? 0 : ends[i - 1]; }

    ListHead list;
    std::array<uint16_t, kLists> ends;
  };

  const FindKernels kernels_ = ChooseFindKernels();
  BigArray<Group> groups_;
  size_t count_ = 0;
  ListPool<Group> blocks_{&groups_};
};

}  // namespace vane

#endif  // VANE_CORE_GRAPH_GROUPED_LISTS_H_
