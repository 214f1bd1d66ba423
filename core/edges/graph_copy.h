#ifndef VANE_CORE_EDGES_GRAPH_COPY_H_
#define VANE_CORE_EDGES_GRAPH_COPY_H_

#include <cstddef>
#include <deque>
#include <memory>

#include "core/edges/edge_scan.h"
#include "core/edges/live_graph.h"

namespace vane {

// Builds a compact copy of a graph in steps, while the graph takes writes. The
// copy is one revision's edges, and then the writes since.
class GraphCopy {
 public:
  explicit GraphCopy(std::shared_ptr<LiveGraph> original);

  // Call for each write that changes the original.
  void Follow(const Edges& updates, WriteContext context,
              const Effects& effects);
  // The pairs of those writes that the copy has yet to take.
  size_t backlog() const { return backlog_pairs_; }

  // Copies about `count` edges. Returns the copy once it equals the original,
  // and null until then.
  std::shared_ptr<LiveGraph> Step(size_t count);

 private:
  struct Write {
    Edges updates;
    WriteContext context;
    Effects effects;
  };

  const std::shared_ptr<LiveGraph> original_;
  std::shared_ptr<LiveGraph> copy_;
  std::unique_ptr<EdgeScan> scan_;
  std::deque<Write> backlog_;
  size_t backlog_pairs_ = 0;
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_GRAPH_COPY_H_
