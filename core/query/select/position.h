#ifndef VANE_CORE_QUERY_SELECT_POSITION_H_
#define VANE_CORE_QUERY_SELECT_POSITION_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/edges/edges.h"

namespace vane::selection {

// A row's place in an order: by falling key, and equal keys by ascending id.
// The key is 0 in the order by id, and the time in the order by newest.
struct Position {
  bool operator<(const Position& other) const {
    return key != other.key ? key > other.key : id < other.id;
  }

  int64_t key = 0;
  Vertex id;
};

// The least `limit` of the items that it is offered.
template <typename T>
class Least {
 public:
  explicit Least(size_t limit) : limit_(limit) {}

  size_t limit() const { return limit_; }
  bool full() const { return heap_.size() == limit_; }
  const T& greatest() const { return heap_.front(); }
  // In no order.
  const std::vector<T>& items() const { return heap_; }

  void Offer(const T& item) {
    if (full()) {
      if (!(item < greatest())) return;
      PopGreatest();
    }
    heap_.push_back(item);
    std::push_heap(heap_.begin(), heap_.end());
  }
  void PopGreatest() {
    std::pop_heap(heap_.begin(), heap_.end());
    heap_.pop_back();
  }

 private:
  size_t limit_;
  std::vector<T> heap_;
};

}  // namespace vane::selection

#endif  // VANE_CORE_QUERY_SELECT_POSITION_H_
