#ifndef VANE_CORE_ORIENT_DEAD_END_H_
#define VANE_CORE_ORIENT_DEAD_END_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "absl/types/span.h"
#include "core/orient/marks.h"
#include "core/orient/path_search.h"

namespace vane {

// Remembers where searches have found nothing: a set of vertices with long
// lists. While no out-edge leaves it, a search from inside must fail again, and
// can be skipped with no change to the result.
class DeadEnd {
 public:
  DeadEnd() { Forget(); }

  void Reserve(size_t slots) { members_.Reserve(slots); }
  void Forget() {
    members_.Reset(1);
    shortest_ = 0;
    exits_ = 0;
  }

  // Whether no vertex with out-degree under `below` can be reached from `u`.
  bool Traps(Index u, uint32_t below) const {
    return exits_ == 0 && below <= shortest_ && members_.Has(u);
  }

  // `reached` is all that a search could reach, and none was under `below`.
  void NoteFailure(absl::Span<const PathSearch::Node> reached, uint32_t below) {
    if (exits_ != 0 || shortest_ < below) Forget();
    shortest_ = below;
    for (const PathSearch::Node& node : reached) members_.Add(node.vertex);
  }
  void NoteEdge(Index u, Index v) {
    exits_ += members_.Has(u) && !members_.Has(v);
  }
  // A path was flipped, which left its source with `degree` out-edges.
  void NoteFlip(Index source, uint32_t degree, Index end) {
    exits_ += members_.Has(end) - members_.Has(source);
    if (members_.Has(source)) shortest_ = std::min(shortest_, degree);
  }
  // `u` loses its edge to `v`, and is left with `degree` out-edges.
  void NoteDeletion(Index u, uint32_t degree, Index v) {
    if (!members_.Has(u)) return;
    exits_ -= !members_.Has(v);
    shortest_ = std::min(shortest_, degree);
  }

  void Tidy() {
    members_.Tidy();
    Forget();
  }
  size_t memory_bytes() const { return members_.memory_bytes(); }

 private:
  Marks members_;
  uint32_t shortest_ = 0;  // No member's list is shorter.
  int64_t exits_ = 0;      // Edges from a member to a vertex outside.
};

}  // namespace vane

#endif  // VANE_CORE_ORIENT_DEAD_END_H_
