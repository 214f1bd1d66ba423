#include "core/orient/endless_cascade.h"

namespace vane {

bool EndlessCascade::Watch(Index v, uint32_t bound) {
  if (steps_ < window_end_) {
    if (counts_[v] == 0) flipped_.push_back(v);
    counts_[v] = 1;
    return false;
  }
  // A pass reads what one flip of each vertex does. This many keep the cost of
  // a failed proof well under that of its window.
  const bool proved =
      steps_ > kFirstWindow && HoldsCore(bound, steps_ / 4 / flipped_.size());
  for (const Index old : flipped_) counts_[old] = 0;
  flipped_.clear();
  counts_.Reserve(slots_ = graph_.slots());
  window_end_ = 2 * steps_;
  return proved;
}

// Drops the vertices with too few neighbours, until a pass drops none.
bool EndlessCascade::HoldsCore(uint32_t bound, uint64_t passes) {
  for (; passes > 0 && !flipped_.empty(); --passes) {
    for (const Index v : flipped_) {
      for (const Index w : graph_.Out(v)) {
        const bool inside = counts_[w] != 0;
        counts_[v] += inside;
        counts_[w] += inside;
      }
    }
    const auto drop = [&](Index v) {
      counts_[v] = counts_[v] - 1 > bound;
      return counts_[v] == 0;
    };
    if (std::erase_if(flipped_, drop) == 0) return true;
  }
  return false;
}

void EndlessCascade::Tidy() {
  flipped_ = std::vector<Index>();
  counts_.Shrink(slots_ = 0);
}

size_t EndlessCascade::memory_bytes() const {
  return flipped_.capacity() * sizeof(Index) + slots_ * sizeof(uint32_t);
}

}  // namespace vane
