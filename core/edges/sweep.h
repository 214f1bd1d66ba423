#ifndef VANE_CORE_EDGES_SWEEP_H_
#define VANE_CORE_EDGES_SWEEP_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "core/edges/edge_logs.h"
#include "core/edges/id_order.h"
#include "core/edges/live_graph.h"

namespace vane {

// Removes many edges of a graph in steps: those of one vertex, or those up to a
// time. Until it is over the graph must take no other write. Adjacent() and
// Get() answer from the start as if it were over.
//
// A sweep of at most `most_listed` edges lists them, in an order that every
// replica shares: by the id of the source, or of the lesser end, and then by
// the other end's. A vertex's outgoing edges come before its incoming ones. A
// larger sweep lists nothing, which is several times faster.
class Sweep {
 public:
  // The graph must have a TTL.
  Sweep(std::shared_ptr<LiveGraph> graph, Micros through, uint64_t most_listed);
  // `now` is when tombstones are made.
  Sweep(std::shared_ptr<LiveGraph> graph, Vertex vertex, Sides sides,
        Micros now, uint64_t most_listed);
  Sweep(const Sweep&) = delete;
  Sweep& operator=(const Sweep&) = delete;
  ~Sweep() { graph_->sweep_ = nullptr; }

  // Removes up to `limit` edges, perhaps none. If the sweep is listed, it gives
  // them as deletes, with their effects. Returns whether any may be left.
  bool Step(size_t limit, Edges* deletes, Effects* effects);
  const LiveGraph& graph() const { return *graph_; }
  // It may turn false until the first edge has gone.
  bool listed() const { return listed_; }
  // The context in which those deletes do the same to a copy of the graph.
  WriteContext context() const { return context_; }
  // For a vertex's sweep: the edges that it removes in all.
  uint64_t edges() const { return edges_; }

  // Whether it removes this edge, which is between engine ids.
  bool Takes(VertexId a, VertexId b, Micros time) const;
  // Whether it has nothing more to take from `vertex`.
  bool Spares(Vertex vertex) const;

 private:
  // Each adds the next edges to `pairs`, and returns whether any may be left.
  bool FindSources(size_t limit);
  bool NextListed(size_t limit, Batch* pairs);
  bool NextExpired(size_t limit, Batch* pairs);
  bool NextOfSide(size_t limit, Batch* pairs);
  // In a listed sweep: the next vertex whose edges go, or kNoVertex.
  Index NextSource();

  const std::shared_ptr<LiveGraph> graph_;
  const Micros through_ = kMaxTime;
  const WriteContext context_;
  const uint64_t most_listed_;
  bool listed_ = true;
  uint64_t edges_ = 0;

  // The engine vertices whose edges go: a vertex's sides that are left, last
  // first, or the sources of expired edges.
  std::vector<VertexId> sides_;
  std::optional<IdOrder> sources_;
  std::deque<Index> fetched_;  // Taken from `sources_`, to overlap their loads.
  bool finding_sources_ = false;
  EdgeLogs::Position position_;

  // The one that is being swept, and those of its neighbours that are known.
  Index source_ = kNoVertex;
  std::optional<IdOrder> neighbors_;
  std::vector<VertexId> unindexed_neighbors_;  // Descending.
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_SWEEP_H_
