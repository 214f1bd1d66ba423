#ifndef VANE_CORE_EDGES_LIVE_GRAPH_H_
#define VANE_CORE_EDGES_LIVE_GRAPH_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "core/edges/chunk.h"
#include "core/edges/edge_filter.h"
#include "core/edges/edges.h"
#include "core/edges/graph_options.h"
#include "core/edges/page.h"
#include "core/graph/index.h"
#include "core/orient/engine.h"

namespace vane {

class Dictionary;
class EdgeLogs;
class EdgeScan;
class Sweep;

// What a write depends on besides its pairs. It is decided before the write is
// journaled, so that every replay does the same.
struct WriteContext {
  bool operator==(const WriteContext&) const = default;

  // The default time, and the moment at which deadlines are judged.
  Micros now = 0;
  // The write's deletes take only edges whose deadline has passed.
  bool expiry = false;
  // With a TTL of 0, a deadline that has passed ends the edge that it is given
  // to. Format 2 has no such writes: there the edge stays.
  bool ends_past_deadlines = false;
  // As `overwrite` in the API's UpdateRequest.
  bool overwrite = false;
};

// What a write did to each pair. `times` and `weights` are empty unless the
// graph keeps them, and tell what a changed edge has now, or had when it went.
struct Effects {
  std::vector<Outcome> outcomes;
  std::vector<Micros> times;
  std::vector<double> weights;

  // Under Repeats::kKeep: the events that a delete took besides its oldest.
  struct Event {
    size_t pair;
    Micros time;
    double weight;
  };
  std::vector<Event> further;
};

// Gives each event of `effects` a pair of its own.
void ListEvents(const Edges& updates, const Effects& effects, Edges* events,
                Effects* event_effects);
// The most by which these updates can move any sum of weights.
double WeightBound(const Edges& updates);

struct DenseVertices {
  Vertices vertices;
  uint64_t edges = 0;
  std::vector<uint8_t> targets;  // Only in a bipartite graph.
  // In any other directed graph, `edges` lead from one set to another, and
  // these tell whether each vertex is in the first, and in the second.
  std::vector<uint8_t> in_sources;
  std::vector<uint8_t> in_targets;
};

// A graph of any kind, as layers over an Engine. An undirected graph of numbers
// with no times or weights is the engine alone. Any other has a Dictionary, and
// a directed one stores u -> v as the engine's edge between u as a source and v
// as a target. Its times and weights, and its index of neighbours, are
// EdgeLogs.
//
// Arguments must have passed the checks of validate.h. Not thread-safe.
class LiveGraph {
 public:
  // `options` must be normalized.
  explicit LiveGraph(const GraphOptions& options);
  LiveGraph(const LiveGraph&) = delete;
  LiveGraph& operator=(const LiveGraph&) = delete;
  ~LiveGraph();

  const GraphOptions& options() const { return options_; }

  // Writes: live_graph_writes.cc

  // Applies up to `count` more pairs of `updates`, starting after those that
  // `effects` has, and adds their effects.
  void Update(const Edges& updates, WriteContext context, size_t count,
              Effects* effects);
  // Under Repeats::kAdd and kKeep, updates must pass this first.
  absl::Status CheckSums(const Edges& updates) const;
  // False if that cannot fail for updates whose WeightBound() is `more` in all.
  bool SumsMayOverflow(double more) const;

  // Loading: live_graph_restore.cc

  // Adds the next chunk of an EdgeScan of a graph of the same kind. If
  // `oriented`, the algorithm was the same too and no edge comes twice, so no
  // search is needed. False if the chunk cannot be from such a scan.
  bool Restore(const Chunk& chunk, bool oriented);
  void FinishRestoring();

  // Time: live_graph.cc

  // When the next edge expires by the server's clock, if any will.
  std::optional<Micros> next_deadline() const;
  // The time up to which edges have expired, if there are any such. Under the
  // event clock, `now` does not matter.
  std::optional<Micros> ExpiredThrough(Micros now) const;
  Micros event_clock() const { return event_clock_; }
  void set_event_clock(Micros time) { event_clock_ = time; }
  // Needs times. Call it, with no write between, until it returns true. Each
  // call deals with up to `count` vertices.
  bool SetTtl(std::optional<Micros> ttl, size_t count);
  // Null except under Repeats::kLatest. See tombstones.h.
  const std::shared_ptr<LiveGraph>& tombstones() const { return tombstones_; }
  // Deletes for up to `limit` edges whose deadline has passed at `now`, but not
  // for the first `skipped`. A Sweep removes them much faster.
  Edges Expired(Micros now, size_t skipped, size_t limit) const;

  // Reads: live_graph_reads.cc

  // `adjacent` receives a 0 or a 1 for each pair.
  void Adjacent(const Edges& pairs, uint8_t* adjacent) const;
  bool Adjacent(Vertex u, Vertex v) const;
  // The filter must have passed Check().
  EdgeValues Get(const Edges& pairs, const EdgeFilter& filter = {}) const;
  bool Has(Vertex vertex) const;
  // An undirected graph ignores `incoming`.
  uint64_t Degree(Vertex vertex, bool incoming) const;
  // The density rank, in a graph that keeps ranks. Writes leave their searches
  // to Work(), so this is exact only while the engine has no ranks pending.
  uint32_t Rank(Vertex vertex, bool incoming) const {
    return RankOf(EngineId(vertex, incoming));
  }
  uint32_t RankOf(VertexId engine_id) const {
    return engine_->DensityRank(engine_id);
  }

  // Deletes for up to `limit` edges of one side of `vertex`, in no order. It
  // needs the neighbour index.
  Edges DeletesOf(Vertex vertex, bool incoming, size_t limit) const;

  // These two need the neighbour index, and `listing.newest` needs times. A
  // page has up to `limit` >= 1 neighbours, and up to kMaxBatchNameBytes of
  // names. One of common neighbours may be short, even empty, before the last.
  //
  // A hub must be sorted the first time that it is needed in order of id. Until
  // that is done, each call does a slice of it and gives nothing.
  std::optional<EdgePage> TryCommonNeighbors(Vertex u, Vertex v, bool incoming,
                                             const Cursor& start,
                                             size_t limit) const;
  std::optional<EdgePage> TryNeighbors(Vertex vertex, const Listing& listing,
                                       const Cursor& start, size_t limit) const;
  // Starts the loads that the first pages of `count` vertices need.
  void PrefetchPages(const Vertices& vertices, size_t first, size_t count,
                     bool incoming) const;

  // As Engine::DenseSubgraph().
  absl::StatusOr<DenseVertices> DenseSubgraph(size_t first = 0,
                                              size_t count = SIZE_MAX) const;

  uint64_t vertices() const;
  uint64_t edges() const { return engine_->edges(); }
  // The same, except that under Repeats::kKeep a pair may have several.
  uint64_t events() const;
  uint64_t memory_bytes() const;
  // The larger table that it would need for this many more vertices, or 0.
  uint64_t BytesToGrow(uint64_t vertices) const;
  GraphStats Stats() const;

  // For code that works on the engine's own lists.

  Engine& engine() const { return *engine_; }
  // Null if the engine's ids are the users'. Otherwise they are its indices.
  const Dictionary* dictionary() const { return dictionary_.get(); }
  // Null if there is no dictionary, or nothing for logs to hold.
  const EdgeLogs* logs() const { return logs_.get(); }
  // The engine's id for `vertex`; in a directed graph, as the source of its
  // edges or, with `incoming`, as their target. The id of an unknown vertex has
  // no edge.
  VertexId EngineId(Vertex vertex, bool incoming = false) const;
  // The reverse. A name is valid until the graph changes.
  Vertex VertexOf(VertexId engine_id) const;
  void AddVerticesOf(absl::Span<const VertexId> engine_ids,
                     Vertices* vertices) const;
  // Up to `limit` neighbours, in the order in which they are quickest to
  // remove.
  std::vector<VertexId> AnyNeighbors(VertexId engine_id, size_t limit) const;

  // Upkeep, as in Engine: live_graph.cc

  bool settled() const;
  void Work(int64_t budget);
  bool Tidy();
  // One slice of work that would otherwise fall to a later read. False if there
  // is none.
  bool PrepareForReads();
  // Whether a copy would be much smaller, and Tidy() would take long or could
  // not do as much.
  bool wants_copy() const;
  // About what a copy would take.
  uint64_t bytes_in_use() const;

 private:
  friend class EdgeScan;
  friend class GraphCopy;
  friend class LogWriter;
  friend class Sweep;

  // The engine's ids of some pairs.
  void Translate(const Edges& pairs, size_t first, size_t count,
                 Batch* ids) const;
  // Update() for pairs of the engine's ids. Either column may be empty.
  void UpdateByIds(BatchView ids, absl::Span<const Micros> times,
                   absl::Span<const double> weights, WriteContext context,
                   Effects* effects);
  // Gives the engine's ids of a chunk's arcs. False as for Restore().
  bool NumberArcs(const Chunk& chunk, Batch* ids);
  // Call when the dictionary has grown.
  void Reserve();
  // Forgets those of these vertices that have no edge, unless an open scan may
  // still need them.
  void ReleaseUnused(absl::Span<const VertexId> engine_ids);
  void PutSourcesFirst(Batch* ids) const;

  // Up to `limit` neighbours, with their values if `values` is not null.
  // Nothing as for TryNeighbors().
  std::optional<std::vector<VertexId>> NeighborIds(VertexId engine_id,
                                                   const Listing& listing,
                                                   const Cursor& start,
                                                   size_t limit,
                                                   EdgePage* values) const;
  // Completes a page from up to `limit` + 1 neighbours: an extra one shows that
  // there is another page.
  void FillPage(absl::Span<const VertexId> ids, size_t limit, bool newest,
                const Cursor& start, EdgePage* page) const;

  GraphOptions options_;
  const std::unique_ptr<Engine> engine_;
  std::unique_ptr<Dictionary> dictionary_;
  std::unique_ptr<EdgeLogs> logs_;
  std::shared_ptr<LiveGraph> tombstones_;
  Micros event_clock_ = kMinTime;
  double weight_bound_ = 0;  // No less than the size of any sum of weights.
  const Sweep* sweep_ = nullptr;
  std::vector<EdgeScan*> scans_;
  // The handles of vertices that have no edge, but that a scan may still need.
  absl::flat_hash_set<uint32_t> kept_for_scans_;
  std::vector<Index> restored_ids_;  // By what stands for them in the chunks.
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_LIVE_GRAPH_H_
