#ifndef VANE_CORE_ORIENT_ENGINE_H_
#define VANE_CORE_ORIENT_ENGINE_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/graph/batch.h"
#include "core/graph/scan.h"

namespace vane {

class Graph;
class Ranks;
class Witness;

struct EngineOptions {
  // Keeps every vertex's neighbours, for Neighbors and CommonNeighbors.
  bool neighbor_index = false;
  // Under `egalitarian`, Update() leaves its searches to Work(). The caller
  // must then settle the engine after each batch, and before it reads a rank.
  bool defer_ranks = false;
};

struct GraphStats {
  uint64_t vertices = 0;
  uint64_t edges = 0;
  uint32_t max_out_degree = 0;
  // No orientation of this graph has a smaller maximum out-degree.
  uint32_t lower_bound = 0;
  uint64_t memory_bytes = 0;
  // Entry d counts the vertices with out-degree d.
  std::vector<uint64_t> out_degree_histogram;
  uint64_t inserts = 0;  // Edges added so far.
  uint64_t deletes = 0;  // Edges removed so far.
  uint64_t flips = 0;    // Edges turned round so far.
};

struct NeighborPage {
  std::vector<VertexId> neighbors;  // Ascending.
  std::optional<VertexId> next;     // Where the next page starts, if any.
};

// A vertex set and the number of edges with both ends in it.
struct DenseSet {
  std::vector<VertexId> vertices;
  uint64_t edges = 0;
};

// An undirected graph kept under an edge-orientation algorithm. A vertex exists
// while it has an edge. Not thread-safe: one thread owns an engine.
class Engine {
 public:
  // `spec` is an algorithm's name and parameters, such as "bfs:depth=3". The
  // error for a bad one lists the valid names and parameters.
  static absl::StatusOr<std::unique_ptr<Engine>> Create(
      absl::string_view spec, EngineOptions options = {});
  ~Engine();

  // Each returns whether the graph changed. A self-loop changes nothing.
  bool Insert(VertexId u, VertexId v);
  bool Delete(VertexId u, VertexId v);
  // Applies `batch` in order; several times faster than single calls.
  // `changed`, unless null, receives a 0 or a 1 for each pair.
  void Update(BatchView batch, uint8_t* changed = nullptr);
  // Inserts edges oriented u -> v as given, with no search. Meant for loading
  // the scan of an engine with the same spec.
  void Restore(BatchView edges);
  // The same, and much faster on long lists, for edges that are known to be new
  // and to differ from each other.
  void RestoreDistinct(BatchView edges);
  // Removes every edge of `vertex` and returns their number. Without the
  // neighbour index this builds one, which lasts until Tidy().
  uint64_t DeleteVertex(VertexId vertex);

  bool Adjacent(VertexId u, VertexId v) const;
  // `adjacent` receives a 0 or a 1 for each pair.
  void Adjacent(BatchView pairs, uint8_t* adjacent) const;
  uint64_t Degree(VertexId vertex) const;
  // The density rank of `vertex`, in constant time. It is 0 if the vertex has
  // no edge, or the algorithm is not `egalitarian`. After Restore(), settle
  // first.
  uint32_t DensityRank(VertexId vertex) const;
  // Up to `limit` >= 1 neighbours with ids >= `from`. FAILED_PRECONDITION
  // without the neighbour index. A page of common neighbours may be short,
  // even empty, before the last: only `next` tells the end.
  absl::StatusOr<NeighborPage> Neighbors(VertexId vertex, VertexId from,
                                         size_t limit) const;
  absl::StatusOr<NeighborPage> CommonNeighbors(VertexId u, VertexId v,
                                               VertexId from,
                                               size_t limit) const;
  // Settles, then gives a set with more than (max_out_degree - 1) edges per
  // vertex. FAILED_PRECONDITION unless the algorithm is `optimal` or
  // `egalitarian`. A range limits the answer to the members with those indices.
  absl::StatusOr<DenseSet> DenseSubgraph(size_t first = 0,
                                         size_t count = SIZE_MAX);
  // After that has succeeded: whether the vertex with this index is a member.
  bool InDenseSubgraph(size_t index) const;
  std::unique_ptr<Scan> OpenScan();

  // Whether the algorithm has no deferred work. Under `optimal` and
  // `egalitarian`, lower_bound then equals max_out_degree.
  bool settled() const;
  // Does deferred work worth about `budget` list entries.
  void Work(int64_t budget);
  // Does all deferred work.
  void Settle();
  // Returns spare memory to the system. If many vertices have gone this takes
  // one pass over the graph, so call it when updates pause. Returns false if an
  // open scan kept it from doing all it could.
  bool Tidy();

  // The spec with every parameter spelled out.
  const std::string& algorithm() const;
  uint64_t vertices() const;
  uint64_t edges() const;
  uint64_t deletes() const;
  uint32_t max_out_degree() const;
  uint64_t memory_bytes() const;
  // About how much a delete would add to that, for lists that the algorithm
  // builds only when it first needs them.
  uint64_t deferred_bytes() const;
  GraphStats Stats() const;

  // The lists themselves, for Vane's own layers. Graph is not a public type.
  Graph& graph() const;
  // As in Graph. The first call must come before any edge, with no index on.
  void UseDirectIds(size_t slots);
  // While it is `on`, updates leave all deferred work to Work(). Lowering Δ is
  // wasted on edges that are about to go.
  void PutOffWork(bool on);
  // Null unless the algorithm keeps one. It is not a public type either.
  const Witness* witness() const;
  Ranks* ranks() const;
  // Whether it keeps ranks, and they are not exact until it has done more
  // Work().
  bool ranks_pending() const;

 private:
  struct Parts;
  explicit Engine(std::unique_ptr<Parts> parts);

  std::unique_ptr<Parts> parts_;
};

}  // namespace vane

#endif  // VANE_CORE_ORIENT_ENGINE_H_
