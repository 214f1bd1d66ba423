#ifndef VANE_CORE_QUERY_LIVE_COPY_H_
#define VANE_CORE_QUERY_LIVE_COPY_H_

#include <cstddef>
#include <memory>

#include "core/edges/live_graph.h"
#include "core/graph/graph.h"
#include "core/graph/vertex_set.h"
#include "core/query/frozen_graph.h"

namespace vane::query {

// Copies all of a LiveGraph. It keeps the engine's indices, so it looks up no
// id. A vertex that is about to change is copied out of turn, so updates make
// it hold nothing extra. The graph must have passed CheckFrozenSize().
class LiveCopy final : public Freezer, VertexObserver {
 public:
  // What to copy besides the edges.
  struct Parts {
    bool labels = true;
    bool witness = true;
    // Keeps a directed graph's sources and targets apart, as if bipartite.
    bool sides = false;
  };

  LiveCopy(std::shared_ptr<LiveGraph> graph, Parts parts);
  LiveCopy(const LiveCopy&) = delete;
  LiveCopy& operator=(const LiveCopy&) = delete;
  ~LiveCopy() override;

  bool Step(size_t work) override;
  double share_done() const override {
    return static_cast<double>(cursor_) / copy_.lists.slots();
  }
  FrozenGraph Finish(Progress& progress) && override;

 private:
  void BeforeChange(Index v) override;
  void Take(Index v);
  // Joins the two engine vertices of each vertex of a directed graph.
  void DropDirection(Progress& progress);

  std::shared_ptr<LiveGraph> live_;  // Null once the steps are over.
  Graph& graph_;
  const Parts parts_;
  const bool directed_;  // And not bipartite, where no vertex has two indices.
  Index cursor_ = 1;
  VertexSet taken_;  // Those ahead of the cursor that have been copied.
  FrozenGraph copy_;
  Array<Index> handles_;  // In a directed graph, the dictionary's.
};

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_LIVE_COPY_H_
