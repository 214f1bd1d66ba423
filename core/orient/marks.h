#ifndef VANE_CORE_ORIENT_MARKS_H_
#define VANE_CORE_ORIENT_MARKS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "core/graph/big_array.h"
#include "core/graph/index.h"

namespace vane {

// Visit marks that are cleared by starting a new epoch.
class Marks {
 public:
  // Unmarks all, and makes room for indices below `slots`.
  void Reset(size_t slots) {
    if (++epoch_ == 0) {
      std::fill_n(stamps_.data(), slots_, 0);
      epoch_ = 1;
    }
    Reserve(slots);
  }
  void Reserve(size_t slots) {
    stamps_.Reserve(slots_ = std::max(slots_, slots));
  }
  void Tidy() { stamps_.Shrink(slots_ = 0); }

  bool Has(Index v) const { return stamps_[v] == epoch_; }
  void Add(Index v) { stamps_[v] = epoch_; }

  // For an inner loop: a copy that the compiler can keep in registers.
  struct Visitor {
    uint16_t* stamps;
    uint16_t epoch;
    // Marks `v`, and returns whether it was marked before.
    bool Visit(Index v) const {
      return std::exchange(stamps[v], epoch) == epoch;
    }
  };
  Visitor visitor() { return {stamps_.data(), epoch_}; }

  size_t memory_bytes() const { return slots_ * sizeof(uint16_t); }

 private:
  BigArray<uint16_t> stamps_;
  size_t slots_ = 0;
  uint16_t epoch_ = 0;
};

}  // namespace vane

#endif  // VANE_CORE_ORIENT_MARKS_H_
