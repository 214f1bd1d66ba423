#include "server/db/read_view.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/check.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"
#include "server/db/rise_feed.h"

namespace vane {
namespace {

TokenPage WithToken(Vertex u, Vertex v, const Listing& listing, EdgePage page) {
  std::string token = MakePageToken(u, v, listing, page.next);
  return {std::move(page), std::move(token)};
}

}  // namespace

absl::StatusOr<Cursor> StartOfPage(Vertex u, Vertex v, const Listing& listing,
                                   absl::string_view token) {
  std::optional<Cursor> start = ReadPageToken(u, v, listing, token);
  if (start) return *std::move(start);
  return Error(
      Reason::kBadPageToken,
      "page_token must be empty or the next_page_token of the same query");
}

const StoredGraph& ReadView::graph() const {
  VANE_CHECK(whole_ && graph_ != nullptr);
  return *graph_;
}

ReadView ReadView::Of(absl::string_view graph) const {
  StoredGraph* other = state_->catalog.Find(graph);
  VANE_CHECK(whole_ && other != nullptr);
  return {state_, other, whole_};
}

const Catalog& ReadView::catalog() const {
  VANE_CHECK(whole_ && graph_ == nullptr);
  return state_->catalog;
}

absl::Status ReadView::CheckVertices(const Vertices& vertices) const {
  VANE_RETURN_IF_ERROR(ValidateVertices(vertices));
  if (vertices.empty()) return absl::OkStatus();
  return CheckIdKind(graph_->options, vertices.named());
}

absl::Status ReadView::CheckPairs(const Edges& pairs) const {
  VANE_RETURN_IF_ERROR(ValidatePairs(pairs));
  VANE_RETURN_IF_ERROR(CheckColumns(graph_->options, pairs));
  return CheckShard(state_->options.shard, pairs, graph_->options);
}

absl::Status ReadView::CheckListing(const Listing& listing) const {
  VANE_RETURN_IF_ERROR(CheckNeighborIndex(*graph_));
  if (!listing.newest || graph_->options.times) return absl::OkStatus();
  return Error(Reason::kOptionOff,
               "listing by time needs a graph created with --times");
}

absl::Status ReadView::CheckFilter(const EdgeFilter& filter) const {
  return filter.Check(graph_->options);
}

absl::Status ReadView::CheckWholeGraphHere() const {
  return CheckUnsharded(state_->options.shard);
}

absl::Status ReadView::CheckRanks() const {
  return vane::CheckRanks(state_->options.shard, graph_->options);
}

absl::Status ReadView::CheckQuestion(const Vertices& subjects) const {
  VANE_RETURN_IF_ERROR(CheckUnsharded(state_->options.shard));
  VANE_RETURN_IF_ERROR(CheckNeighborIndex(*graph_));
  return CheckVertices(subjects);
}

absl::StatusOr<bool> ReadView::Adjacent(const Vertices& pair) const {
  VANE_RETURN_IF_ERROR(CheckVertices(pair));
  if (state_->options.shard.count > 1) {
    Edges edge;
    edge.Add(pair[0], pair[1]);
    VANE_RETURN_IF_ERROR(
        CheckShard(state_->options.shard, edge, graph_->options));
  }
  ++graph_->queries;
  return graph_->live->Adjacent(pair[0], pair[1]);
}

absl::Status ReadView::Adjacent(const Edges& pairs, uint8_t* adjacent) const {
  VANE_RETURN_IF_ERROR(CheckPairs(pairs));
  graph_->queries += pairs.size();
  graph_->live->Adjacent(pairs, adjacent);
  return absl::OkStatus();
}

absl::StatusOr<EdgeValues> ReadView::Get(const Edges& pairs,
                                         const EdgeFilter& filter) const {
  VANE_RETURN_IF_ERROR(CheckFilter(filter));
  VANE_RETURN_IF_ERROR(CheckPairs(pairs));
  graph_->queries += pairs.size();
  return graph_->live->Get(pairs, filter);
}

absl::StatusOr<std::vector<uint64_t>> ReadView::Degrees(
    const Vertices& vertices, bool incoming) const {
  VANE_RETURN_IF_ERROR(CheckVertices(vertices));
  std::vector<uint64_t> degrees(vertices.size());
  for (size_t i = 0; i < degrees.size(); ++i)
    degrees[i] = graph_->live->Degree(vertices[i], incoming);
  return degrees;
}

absl::StatusOr<std::optional<TokenPage>> ReadView::Neighbors(
    const Vertices& vertex, const Listing& listing, absl::string_view token,
    size_t page_size) const {
  VANE_RETURN_IF_ERROR(CheckListing(listing));
  VANE_RETURN_IF_ERROR(CheckVertices(vertex));
  const Vertex v = vertex[0];
  VANE_ASSIGN_OR_RETURN(const Cursor start, StartOfPage(v, v, listing, token));
  std::optional<EdgePage> page =
      graph_->live->TryNeighbors(v, listing, start, PageSize(page_size));
  if (!page) return std::nullopt;
  return WithToken(v, v, listing, *std::move(page));
}

absl::StatusOr<std::optional<TokenPage>> ReadView::CommonNeighbors(
    const Edges& pair, bool incoming, absl::string_view token,
    size_t page_size) const {
  if (state_->options.shard.count > 1)
    return Error(Reason::kWrongShard,
                 "one shard cannot tell common neighbours; use the client "
                 "library, or Neighbors and BatchAdjacent");
  const Listing listing = {incoming};
  VANE_RETURN_IF_ERROR(CheckListing(listing));
  VANE_RETURN_IF_ERROR(CheckPairs(pair));
  const Vertex u = pair.u[0];
  const Vertex v = pair.v[0];
  VANE_ASSIGN_OR_RETURN(const Cursor start, StartOfPage(u, v, listing, token));
  std::optional<EdgePage> page = graph_->live->TryCommonNeighbors(
      u, v, incoming, start, PageSize(page_size));
  if (!page) return std::nullopt;
  return WithToken(u, v, listing, *std::move(page));
}

absl::StatusOr<DenseVertices> ReadView::DenseSubgraph(size_t first,
                                                      size_t count) const {
  absl::StatusOr<DenseVertices> dense =
      graph().live->DenseSubgraph(first, count);
  if (dense.ok()) return dense;
  return Error(Reason::kNoWitness, absl::StrCat(dense.status().message(),
                                                graph_->id == kDefaultGraphId
                                                    ? "; start the server"
                                                    : "; create the graph",
                                                " with --algorithm=optimal"));
}

absl::StatusOr<Booking> ReadView::BookAnalysis(uint64_t bytes) const {
  if (bytes > limits().buffer_floor_bytes && bytes > state_->memory.room())
    return Error(Reason::kMemoryLimit,
                 "the answer needs more memory than is left under "
                 "--max-memory; raise the limit, or export the graph");
  return state_->memory.Book(MemoryLedger::kAnalyses, bytes);
}

std::unique_ptr<Export> ReadView::OpenExport(bool tombstones,
                                             const EdgeFilter& filter) const {
  graph().history->followed = true;
  return std::make_unique<Export>(
      state_, state_->catalog.graphs().at(graph_->id), tombstones, filter);
}

absl::StatusOr<std::shared_ptr<AnalysisJob>> ReadView::OpenAnalysis(
    const query::Analysis& analysis) const {
  if (analysis.of_ranks()) VANE_RETURN_IF_ERROR(CheckRanks());
  query::Analysis complete = analysis;
  complete.ranks.options = graph().options;
  return AnalysisJob::Open(*state_, state_->catalog.graphs().at(graph().id),
                           complete);
}

absl::Status ReadView::BeginFollowing(std::optional<GraphId> id) const {
  if (id.value_or(graph().id) != graph().id)
    return Error(Reason::kGraphNotFound,
                 "the graph has been dropped, and another has its name");
  graph_->history->followed = true;
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<RiseFeed>> ReadView::OpenRises(
    std::optional<uint64_t> from, std::optional<GraphId> id,
    GroupFilter filter) const {
  VANE_RETURN_IF_ERROR(CheckRanks());
  VANE_RETURN_IF_ERROR(query::CheckGroupFilter(filter));
  VANE_RETURN_IF_ERROR(BeginFollowing(id));
  return RiseFeed::Open(state_, state_->catalog.graphs().at(graph_->id),
                        from.value_or(revision()), filter);
}

absl::StatusOr<std::unique_ptr<Feed>> ReadView::OpenFeed(
    std::optional<uint64_t> from, std::optional<GraphId> id) const {
  VANE_RETURN_IF_ERROR(BeginFollowing(id));
  auto feed =
      std::make_unique<Feed>(state_, state_->catalog.graphs().at(graph_->id),
                             from.value_or(revision()));
  VANE_RETURN_IF_ERROR(feed->Check());
  return feed;
}

}  // namespace vane
