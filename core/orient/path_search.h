#ifndef VANE_CORE_ORIENT_PATH_SEARCH_H_
#define VANE_CORE_ORIENT_PATH_SEARCH_H_

#include <cstddef>
#include <cstdint>
#include <initializer_list>

#include "absl/types/span.h"
#include "core/graph/graph.h"
#include "core/orient/marks.h"

namespace vane {

// Breadth-first search along out-edges for a vertex with a short list.
class PathSearch {
 public:
  struct Node {
    Index vertex;
    uint32_t parent;  // A position in reached(); a source's is its own.
  };

  explicit PathSearch(Graph* graph) : graph_(*graph) {}

  // Whether a vertex with out-degree under `below` is within `depth` edges of
  // the sources, which must not be such vertices themselves. Gives up after it
  // has looked beyond `limit` vertices.
  bool Find(std::initializer_list<Index> sources, uint32_t below,
            uint32_t depth = UINT32_MAX, size_t limit = SIZE_MAX);
  bool gave_up() const { return gave_up_; }

  // Flips the path just found, so that its source has one edge fewer and its
  // end one more. Returns the source.
  Index FlipPath();

  // The vertices of the last search, nearest first. The one found is last.
  absl::Span<const Node> reached() const { return {queue_.data(), reached_}; }
  // List entries read by all searches so far.
  uint64_t work() const { return work_; }

  void Tidy();
  size_t memory_bytes() const {
    return marks_.memory_bytes() + most_reached_ * sizeof(Node);
  }

 private:
  uint32_t Gather(uint32_t& head, uint32_t end);

  Graph& graph_;
  // The list entries of a few vertices, and the position in the queue of each
  // one's owner.
  BigArray<Index> entries_;
  BigArray<uint32_t> owners_;
  Marks marks_;
  BigArray<Node> queue_;
  size_t reached_ = 0;
  size_t most_reached_ = 0;
  uint64_t work_ = 0;
  bool gave_up_ = false;
};

}  // namespace vane

#endif  // VANE_CORE_ORIENT_PATH_SEARCH_H_
