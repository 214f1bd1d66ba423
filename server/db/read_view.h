#ifndef VANE_SERVER_DB_READ_VIEW_H_
#define VANE_SERVER_DB_READ_VIEW_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/db/analyst.h"
#include "server/db/export.h"
#include "server/db/feed.h"
#include "server/db/state.h"

namespace vane {

class RiseFeed;

// A page, with the token for the next one.
struct TokenPage {
  EdgePage page;
  std::string next_token;
};

// Where a page token goes on. For one vertex, pass it as `u` and `v`.
absl::StatusOr<Cursor> StartOfPage(Vertex u, Vertex v, const Listing& listing,
                                   absl::string_view token);

// The database at one whole revision, valid during a read's callback. Each
// method checks its arguments, and their errors have a Reason.
class ReadView {
 public:
  uint64_t revision() const { return state_->revision; }
  const DatabaseLimits& limits() const { return state_->options.limits; }
  Shard shard() const { return state_->options.shard; }
  // A view is of the read's first graph. This gives one of another that the
  // read named.
  ReadView Of(absl::string_view graph) const;

  // Whether the graph takes such arguments, and this server can answer for
  // them.
  absl::Status CheckVertices(const Vertices& vertices) const;
  absl::Status CheckPairs(const Edges& pairs) const;
  absl::Status CheckListing(const Listing& listing) const;
  absl::Status CheckFilter(const EdgeFilter& filter) const;
  absl::Status CheckWholeGraphHere() const;
  absl::Status CheckRanks() const;
  absl::Status CheckQuestion(const Vertices& subjects) const;

  // These may ask only about the subject, if the read named one.
  absl::StatusOr<bool> Adjacent(const Vertices& pair) const;
  // `adjacent` has room for a 0 or a 1 for each of `pairs.u`.
  absl::Status Adjacent(const Edges& pairs, uint8_t* adjacent) const;
  absl::StatusOr<EdgeValues> Get(const Edges& pairs,
                                 const EdgeFilter& filter = {}) const;
  absl::StatusOr<std::vector<uint64_t>> Degrees(const Vertices& vertices,
                                                bool incoming) const;
  // This and CommonNeighbors() give nothing as LiveGraph::TryNeighbors() does.
  absl::StatusOr<std::optional<TokenPage>> Neighbors(const Vertices& vertex,
                                                     const Listing& listing,
                                                     absl::string_view token,
                                                     size_t page_size) const;

  // The rest need a read that named no subject.

  absl::StatusOr<std::optional<TokenPage>> CommonNeighbors(
      const Edges& pair, bool incoming, absl::string_view token,
      size_t page_size) const;
  // As LiveGraph::DenseSubgraph(). The graph must be settled.
  absl::StatusOr<DenseVertices> DenseSubgraph(size_t first, size_t count) const;
  // Books an answer about the whole graph, if there is room for it.
  absl::StatusOr<Booking> BookAnalysis(uint64_t bytes) const;

  // Of the edges, or of the tombstones if the graph keeps them. The filter must
  // have passed CheckFilter().
  std::unique_ptr<Export> OpenExport(bool tombstones = false,
                                     const EdgeFilter& filter = {}) const;
  // Starts a question about this revision. The caller must close it.
  absl::StatusOr<std::shared_ptr<AnalysisJob>> OpenAnalysis(
      const query::Analysis& analysis) const;
  // The changes after `from`, which the read must have needed, or else after
  // this revision. With `id`, only of the graph that has it.
  absl::StatusOr<std::unique_ptr<Feed>> OpenFeed(
      std::optional<uint64_t> from, std::optional<GraphId> id) const;
  // The same for the groups that rise in rank.
  absl::StatusOr<std::unique_ptr<RiseFeed>> OpenRises(
      std::optional<uint64_t> from, std::optional<GraphId> id,
      GroupFilter filter) const;

  const StoredGraph& graph() const;
  // For a read of Need::kAllGraphs.
  const Catalog& catalog() const;

 private:
  friend class LongReader;
  friend class Waiters;
  // Unless `whole`, the rest of the graph may hold half a write.
  ReadView(State* state, StoredGraph* graph, bool whole)
      : state_(state), graph_(graph), whole_(whole) {}

  // Notes that the graph is watched, if it is the one with `id`.
  absl::Status BeginFollowing(std::optional<GraphId> id) const;

  State* state_;
  StoredGraph* graph_;
  bool whole_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_READ_VIEW_H_
