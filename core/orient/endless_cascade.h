#ifndef VANE_CORE_ORIENT_ENDLESS_CASCADE_H_
#define VANE_CORE_ORIENT_ENDLESS_CASCADE_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/graph/graph.h"
#include "core/orient/marks.h"

namespace vane {

// Proves that a cascade of Brodal–Fagerberg will never end, long before its
// flips run out.
//
// Take vertices that have all flipped their edges in this cascade. The one that
// did so longest ago has since been handed every edge that joins it to the
// others. So if each has more than `bound` neighbours among them, one of them
// is over the bound, now and at any later time.
class EndlessCascade {
 public:
  explicit EndlessCascade(const Graph* graph) : graph_(*graph) {}

  void Begin() {
    steps_ = 0;
    window_end_ = kFirstWindow;
  }
  // Call after `v` has flipped its edges. True only if there is no end.
  bool Proved(Index v, uint32_t bound) {
    return ++steps_ >= kFirstWindow && Watch(v, bound);
  }

  void Tidy();
  size_t memory_bytes() const;

 private:
  // Most cascades are shorter than this, and are not watched.
  static constexpr uint64_t kFirstWindow = 64;

  bool Watch(Index v, uint32_t bound);
  bool HoldsCore(uint32_t bound, uint64_t passes);

  const Graph& graph_;
  uint64_t steps_ = 0;
  uint64_t window_end_ = 0;
  // The vertices that flipped in this window. Each window is twice the last.
  std::vector<Index> flipped_;
  // For each of those, one more than its neighbours among them; else 0.
  BigArray<uint32_t> counts_;
  size_t slots_ = 0;
};

}  // namespace vane

#endif  // VANE_CORE_ORIENT_ENDLESS_CASCADE_H_
