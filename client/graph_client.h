#ifndef VANE_CLIENT_GRAPH_CLIENT_H_
#define VANE_CLIENT_GRAPH_CLIENT_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "client/pipeline.h"
#include "core/edges/edge_filter.h"
#include "core/edges/edges.h"
#include "core/edges/graph_options.h"
#include "core/edges/page.h"
#include "core/limits.h"
#include "core/query/answers.h"
#include "core/query/questions.h"
#include "core/query/rank_answers.h"
#include "vane/v1/graph_store.pb.h"

namespace vane {

class GraphView;

struct NeighborList {
  Vertices neighbors;
  // Of the edge to each neighbour. Empty unless the graph keeps them.
  std::vector<Micros> times;
  std::vector<double> weights;
  std::string next_page_token;  // Empty on the last page.
};

// A vertex set and the number of edges with both ends in it.
struct DenseVertexSet {
  // The vertices, with those twice that are both sources and targets.
  uint64_t members() const;

  Vertices vertices;
  uint64_t edges = 0;
  // In a bipartite graph: 1 for each target, and 0 for each source.
  std::vector<uint8_t> targets;
  // In any other directed graph, `edges` lead from a set of sources to a set of
  // targets. These have 1 for each vertex that is in the one, and in the other.
  // A server below API level 3 leaves them empty.
  std::vector<uint8_t> in_sources;
  std::vector<uint8_t> in_targets;
};

// Changes of one revision of one shard. If there are none, it says that the
// shard has had no others up to that revision.
struct ChangeBatch {
  uint32_t shard = 0;
  uint64_t revision = 0;
  // Whether the next call has more of this revision. Once it is false,
  // `revision` is a place to resume from.
  bool more = false;
  // `remove` marks deletes and expiry, so a writer can repeat these elsewhere.
  Edges edges;
  std::vector<Outcome> outcomes;
};

// Is told about five times a second how far a question has come: its stage, and
// the share of that which is done, or 0 if unknown. An error cancels it.
using OnProgress =
    std::function<absl::Status(absl::string_view stage, double done)>;

// One graph of a server or of a cluster, from Client::Graph(). Thread-safe and
// cheap to copy, and may outlive its client. Client says how calls are retried.
//
// A vertex is a name if the graph has text ids, and otherwise a number. In a
// directed graph, (u, v) is the edge u -> v. A batch has at most kMaxBatch
// entries and kMaxBatchNameBytes of names.
//
// A server of API level 0 has only the default graph, and lacks GetEdge(s),
// BatchDegree, BatchNeighbors, Watch and the questions. Such calls fail without
// being sent. So do those that need more than level 2 on a server of that
// level: a delete's time, a vertex's sides, DeleteVertices and tombstones.
class GraphClient {
 public:
  // "default" for the default graph.
  absl::string_view name() const;
  bool is_default() const { return graph_.empty(); }
  // Asks one server.
  absl::StatusOr<GraphOptions> Options() const;
  // The graph with only the edges that the filter picks: see graph_view.h.
  GraphView Where(const EdgeFilter& filter) const;

  // The graph's Repeats says what this does to an edge that is there.
  absl::StatusOr<Outcome> InsertEdge(Vertex u, Vertex v,
                                     const EdgeData& data = {}) const;
  // Returns whether an edge was removed. Only a graph under Repeats::kLatest
  // takes a time, and it uses the server's clock without one.
  absl::StatusOr<bool> DeleteEdge(Vertex u, Vertex v,
                                  std::optional<Micros> time = {}) const;
  // All or nothing on each shard.
  absl::StatusOr<std::vector<Outcome>> Update(const Edges& updates) const;
  // Returns the number of edges deleted. All or nothing on each shard. A
  // bipartite graph needs one side: kOut for a source, and kIn for a target.
  absl::StatusOr<uint64_t> DeleteVertex(Vertex vertex,
                                        Sides sides = Sides::kBoth) const;
  // The same in many small writes, so that a hub does not hold up other writes.
  // Readers see its edges go a batch at a time, and after an error some may be
  // left.
  absl::StatusOr<uint64_t> DeleteVertexInSteps(
      Vertex vertex, Sides sides = Sides::kBoth) const;
  // DeleteVertex() for a batch of vertices, in one write.
  absl::StatusOr<uint64_t> DeleteVertices(const Vertices& vertices,
                                          Sides sides = Sides::kBoth) const;

  absl::StatusOr<bool> Adjacent(Vertex u, Vertex v) const;
  // A 0 or a 1 for each pair.
  absl::StatusOr<std::vector<uint8_t>> BatchAdjacent(const Edges& pairs) const;
  // What the graph keeps of an edge, or nothing if there is no such edge.
  absl::StatusOr<std::optional<EdgeData>> GetEdge(Vertex u, Vertex v) const;
  // Under Repeats::kKeep this has each pair's number of events too.
  absl::StatusOr<EdgeValues> GetEdges(const Edges& pairs) const;

  absl::StatusOr<uint64_t> Degree(Vertex vertex, bool incoming = false) const;
  absl::StatusOr<std::vector<uint64_t>> BatchDegree(
      const Vertices& vertices, bool incoming = false) const;
  // Shards' pages are merged in the listing's order.
  absl::StatusOr<NeighborList> Neighbors(
      Vertex vertex, const Listing& listing = {}, uint32_t page_size = 0,
      const std::string& page_token = "") const;
  // The first page of each vertex; Neighbors() takes their tokens. Pages that
  // do not fit one answer come from further calls, so from later revisions.
  absl::StatusOr<std::vector<NeighborList>> BatchNeighbors(
      const Vertices& vertices, const Listing& listing = {},
      uint32_t page_size = 0) const;
  // Ascending, with no times or weights.
  absl::StatusOr<NeighborList> CommonNeighbors(
      Vertex u, Vertex v, bool incoming = false, uint32_t page_size = 0,
      const std::string& page_token = "") const;

  // For any number of updates or queries.
  absl::StatusOr<std::unique_ptr<Pipeline>> NewWriter(
      PipelineOptions options = {}) const;
  absl::StatusOr<std::unique_ptr<Pipeline>> NewQuerier(
      PipelineOptions options = {}) const;

  // Passes every edge to `visit`, one shard after another, each at one
  // revision, and returns those revisions for Watch(). A shard's export is not
  // repeated once it has yielded edges.
  absl::StatusOr<std::vector<uint64_t>> Export(
      const std::function<absl::Status(const Edges&)>& visit) const;
  // The same for the tombstones of a graph under Repeats::kLatest. They come as
  // deletes with times, so writing them to another graph copies them.
  absl::Status ExportTombstones(
      const std::function<absl::Status(const Edges&)>& visit) const;
  // Passes each change after the revisions `from`, one for each shard, to
  // `visit`. If `from` is empty, starts now. Each shard's changes come in
  // order, with none missed or repeated across a restart or a failover, and no
  // part of a revision comes before all of it has arrived.
  //
  // `visit` is called by one thread at a time, at once for each shard and then
  // at least every second. Runs until `visit` or a shard fails, and returns
  // that error.
  absl::Status Watch(
      const std::vector<uint64_t>& from,
      const std::function<absl::Status(const ChangeBatch&)>& visit) const;

  // Of a cluster, the densest of the shards' sets, with that shard's edges
  // only.
  absl::StatusOr<DenseVertexSet> DenseSubgraph() const;

  // Local questions. They need the neighbour index, and fail with
  // RESOURCE_EXHAUSTED rather than look at more than kMaxQuestionWork edges.
  // One server answers for one revision. On shards they take several reads.
  // A bipartite graph refuses all but CountCommonNeighbors().
  absl::StatusOr<Path> ShortestPath(Vertex u, Vertex v,
                                    uint32_t max_hops = kDefaultMaxHops) const;
  // An answer for each of any number of queries. Many take several calls, and
  // so see several revisions. These two need API level 3 on one server.
  absl::StatusOr<std::vector<Path>> FindPaths(
      absl::Span<const PathQuery> queries,
      const PathOptions& options = {}) const;
  // A cycle begins and ends with its query's `from`.
  absl::StatusOr<std::vector<Path>> FindCycles(
      absl::Span<const PathQuery> queries,
      const PathOptions& options = {}) const;
  absl::StatusOr<Suggestions> Suggest(
      Vertex vertex, uint32_t limit = kDefaultSuggestions) const;
  absl::StatusOr<uint64_t> CountCommonNeighbors(Vertex u, Vertex v,
                                                bool incoming = false) const;
  absl::StatusOr<VertexTriangles> TrianglesAt(Vertex vertex) const;

  // On shards this exports the graph. One server needs API level 3.
  absl::StatusOr<TopList> TopVertices(const TopOptions& options = {}) const;

  // Whole-graph questions, which ignore direction; questions.proto defines
  // them. On shards they export the graph, and compute in the calling thread.
  absl::StatusOr<uint64_t> CountTriangles(
      const OnProgress& on_progress = {}) const;
  absl::StatusOr<CoreNumbers> Cores(const OnProgress& on_progress = {}) const;
  absl::StatusOr<Components> ConnectedComponents(
      const OnProgress& on_progress = {}) const;
  absl::StatusOr<DenseGroup> DensestSubgraph(
      const OnProgress& on_progress = {}) const;
  absl::StatusOr<std::vector<DenseGroup>> DenseGroups(
      uint32_t count, const OnProgress& on_progress = {}) const;

  // Density ranks, which ranks.proto defines. They need a graph whose algorithm
  // is kRanksAlgorithm, and shards refuse them. In a directed graph, `incoming`
  // asks for a vertex's rank as a target.
  absl::StatusOr<uint32_t> Rank(Vertex vertex, bool incoming = false) const;
  absl::StatusOr<std::vector<uint32_t>> BatchRank(const Vertices& vertices,
                                                  bool incoming = false) const;
  absl::StatusOr<RankList> Ranks(uint32_t min_rank = 1, bool incoming = false,
                                 const OnProgress& on_progress = {}) const;
  // Densest first.
  absl::StatusOr<std::vector<RankGroup>> Groups(
      const GroupFilter& filter = {}, const OnProgress& on_progress = {}) const;
  // As Watch(), for the groups that rise in rank after revision `from`, or from
  // now on. Each revision that `visit` is given is a place to resume from.
  absl::Status WatchRises(
      std::optional<uint64_t> from, const GroupFilter& filter,
      const std::function<absl::Status(const Rises&)>& visit) const;

  // As in Client.
  absl::StatusOr<std::vector<v1::StatsResponse>> ShardStats(
      bool settle = false) const;
  absl::StatusOr<v1::StatsResponse> Stats(bool settle = false) const;

 private:
  friend class Client;
  friend class GraphView;
  GraphClient(std::shared_ptr<Cluster> cluster, absl::string_view name);
  absl::StatusOr<std::unique_ptr<Pipeline>> NewPipeline(
      bool writes, PipelineOptions options) const;

  std::shared_ptr<Cluster> cluster_;
  std::string graph_;  // As requests name it: empty for the default graph.
  EdgeFilter filter_;  // It picks all, except within a GraphView.
};

}  // namespace vane

#endif  // VANE_CLIENT_GRAPH_CLIENT_H_
