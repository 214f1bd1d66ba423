#ifndef VANE_CORE_GRAPH_MAX_TREE_H_
#define VANE_CORE_GRAPH_MAX_TREE_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "core/graph/big_array.h"
#include "core/graph/index.h"

namespace vane {

// A value for each index, at first 0, under levels that hold the greatest of
// each 16 below them. So the indices with large values are quick to find.
class MaxTree {
 public:
  void Reserve(size_t slots) {
    if (slots <= slots_) return;
    slots_ = slots;
    for (BigArray<uint64_t>& level : levels_) {
      level.Reserve(slots + kFanOut);
      slots /= kFanOut;
    }
  }

  uint64_t max() const { return levels_.back()[0]; }
  uint64_t Get(Index i) const { return levels_[0][i]; }
  void Prefetch(Index i) const { PrefetchLine(&levels_[0][i]); }

  void Raise(size_t i, uint64_t value) {
    for (size_t level = 0; level < kLevels && levels_[level][i] < value;
         ++level, i /= kFanOut)
      levels_[level][i] = value;
  }
  void Lower(size_t i, uint64_t value) {
    const uint64_t old = std::exchange(levels_[0][i], value);
    for (size_t level = 1; level < kLevels && value < old; ++level) {
      i /= kFanOut;
      if (levels_[level][i] != old) return;
      const uint64_t* children = &levels_[level - 1][i * kFanOut];
      levels_[level][i] = value =
          *std::max_element(children, children + kFanOut);
    }
  }

  // The first index from `i` on whose value is at least `least` > 0. It is
  // kNoVertex if there is none.
  Index Next(size_t i, uint64_t least) const {
    size_t level = 0;
    while (i << kBits * level < slots_) {
      if (levels_[level][i] >= least) {
        if (level == 0) return i;
        --level;
        i *= kFanOut;
      } else if (++i % kFanOut == 0) {
        ++level;
        i /= kFanOut;
      }
    }
    return kNoVertex;
  }

  size_t memory_bytes() const {
    return slots_ * sizeof(uint64_t) * kFanOut / (kFanOut - 1);
  }

 private:
  static constexpr size_t kBits = 4;
  static constexpr size_t kFanOut = 1 << kBits;
  static constexpr size_t kLevels = 32 / kBits + 1;

  std::array<BigArray<uint64_t>, kLevels> levels_;
  size_t slots_ = 0;
};

}  // namespace vane

#endif  // VANE_CORE_GRAPH_MAX_TREE_H_
