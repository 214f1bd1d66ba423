#ifndef VANE_CORE_GRAPH_GRAPH_SCAN_H_
#define VANE_CORE_GRAPH_GRAPH_SCAN_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

#include "core/graph/graph.h"
#include "core/graph/scan.h"
#include "core/graph/vertex_set.h"

namespace vane {

// Walks the vertices in order. A flip could carry an edge from ahead of the
// cursor to behind it, so a list ahead is saved before its first change. It is
// kept as ids, because its indices may be reused before it is read.
class GraphScan final : public Scan {
 public:
  explicit GraphScan(Graph* graph);
  ~GraphScan() override;

  bool Next(size_t limit, Batch* edges) override;
  size_t saved_bytes() const override {
    return (saved_.size() + fresh_.size()) * sizeof(VertexId);
  }

  void BeforeChange(Index v) {
    if (v >= cursor_ && v < end_ && !taken_.Has(v)) Save(v);
  }

  // False if the edge between `a` and `b` has been read, or is newer than the
  // scan. True does not prove the opposite.
  bool MayYield(Index a, Index b) const {
    const Index last = std::max(a, b);
    return last < end_ && (last >= cursor_ || saved_bytes() > 0);
  }

  // Call before a vertex is removed.
  void LookUpIds();

 private:
  void Save(Index v);
  void ReadSaved(size_t limit, Batch* edges);

  Graph& graph_;
  size_t cursor_ = 1;
  const size_t end_;
  VertexSet taken_;
  // For each list its owner, its length, then its entries.
  std::deque<VertexId> saved_;
  // The latest lists, laid out alike but as indices, while their ids are
  // fetched.
  std::vector<uint64_t> fresh_;
};

}  // namespace vane

#endif  // VANE_CORE_GRAPH_GRAPH_SCAN_H_
