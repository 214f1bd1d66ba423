#ifndef VANE_CORE_ORIENT_WORK_LIST_H_
#define VANE_CORE_ORIENT_WORK_LIST_H_

#include <cstddef>
#include <deque>

#include "core/graph/index.h"
#include "core/graph/vertex_set.h"

namespace vane {

// Vertices that wait for something, first come first served, each at most once.
class WorkList {
 public:
  void Reserve(size_t slots) { waiting_.Reserve(slots); }

  bool empty() const { return queue_.empty(); }
  void Add(Index v) {
    if (waiting_.Has(v)) return;
    waiting_.Add(v);
    queue_.push_back(v);
  }
  Index Take() {
    const Index v = queue_.front();
    queue_.pop_front();
    waiting_.Remove(v);
    return v;
  }
  // The vertex that is this many places from the front, or kNoVertex.
  Index Peek(size_t places) const {
    return places < queue_.size() ? queue_[places] : kNoVertex;
  }

  size_t memory_bytes() const {
    return waiting_.memory_bytes() + queue_.size() * sizeof(Index);
  }

 private:
  std::deque<Index> queue_;
  VertexSet waiting_;
};

}  // namespace vane

#endif  // VANE_CORE_ORIENT_WORK_LIST_H_
