// The reads about vertices, whose edges lie on every shard.

#include <algorithm>

#include "client/graph_view.h"
#include "client/internal/call.h"
#include "client/internal/checks.h"
#include "client/internal/merge_pages.h"
#include "core/base/reason.h"
#include "core/limits.h"
#include "proto/convert.h"

namespace vane {
namespace {

constexpr size_t kCandidatesPerStep = 8192;

// As the server reads it: `since` and `until` imply `newest`.
Listing Implied(const Listing& listing) { return FromProto(ToProto(listing)); }

// All the neighbours in a response, with their times and weights.
template <typename Response>
absl::StatusOr<NeighborList> ReadPage(const Response& response) {
  NeighborList page;
  VANE_RETURN_IF_ERROR(
      GetVertices(response.neighbors(), response.names(), &page.neighbors));
  if constexpr (requires { response.times(); }) GetValues(response, &page);
  if constexpr (requires { response.next_page_token(); })
    page.next_page_token = response.next_page_token();
  for (const size_t size : {page.times.size(), page.weights.size()}) {
    if (size != 0 && size != page.neighbors.size()) return MismatchedAnswer();
  }
  return page;
}

// Adds each page of `response` to `pages`.
absl::Status ReadPages(const v1::BatchNeighborsResponse& response,
                       std::vector<NeighborList>* pages) {
  VANE_ASSIGN_OR_RETURN(const NeighborList all, ReadPage(response));
  if (response.next_page_tokens_size() != response.counts_size())
    return MismatchedAnswer();
  size_t first = 0;
  for (int i = 0; i < response.counts_size(); ++i) {
    const size_t count = response.counts(i);
    if (count > all.neighbors.size() - first) return MismatchedAnswer();
    NeighborList& page = pages->emplace_back();
    const auto copy = [&](const auto& from, auto& to) {
      if (!from.empty())
        to.assign(from.begin() + first, from.begin() + first + count);
    };
    if (all.neighbors.named()) page.neighbors.names.ends.reserve(count);
    page.neighbors.Append(all.neighbors, first, count);
    copy(all.times, page.times);
    copy(all.weights, page.weights);
    page.next_page_token = response.next_page_tokens(i);
    first += count;
  }
  return absl::OkStatus();
}

// One shard's first page of each vertex, in as many calls as that takes.
absl::StatusOr<std::vector<NeighborList>> FirstPages(
    Cluster& cluster, uint32_t shard, v1::BatchNeighborsRequest request,
    const Vertices& vertices) {
  std::vector<NeighborList> pages;
  pages.reserve(vertices.size());
  Vertices asked;
  for (size_t count = vertices.size(); pages.size() < vertices.size();) {
    asked.Clear();
    asked.Append(vertices, pages.size(), count);
    SetVertices(&request, request.mutable_vertices(), asked);
    VANE_ASSIGN_OR_RETURN(
        const auto response,
        Call(cluster, shard, &v1::BatchReads::Stub::BatchNeighbors, request));
    const size_t answered = response.counts_size();
    if (answered == 0 || answered > asked.size()) return MismatchedAnswer();
    VANE_RETURN_IF_ERROR(ReadPages(response, &pages));
    // Sending all the rest each time would take quadratic time.
    count = 2 * answered;
  }
  return pages;
}

// Pages through the neighbours of `few`, and asks which are those of `many`.
absl::StatusOr<NeighborList> Intersect(const GraphClient& graph, Vertex few,
                                       Vertex many, const Listing& listing,
                                       std::optional<Cursor> from,
                                       size_t limit) {
  // A step's pairs must fit one batch, however long the names are.
  const size_t step =
      many.named() ? kMaxBatchNameBytes / (kMaxNameBytes + many.name.size())
                   : kCandidatesPerStep;
  NeighborList result;
  Vertices& common = result.neighbors;
  for (size_t tried = 0; from && tried < kMaxCommonCandidates; tried += step) {
    VANE_ASSIGN_OR_RETURN(
        NeighborList page,
        graph.Neighbors(few, listing, step,
                        MakePageToken(few, few, listing, from)));
    Edges pairs;
    pairs.v = page.neighbors;
    for (size_t i = 0; i < pairs.v.size(); ++i) pairs.u.Add(many);
    if (listing.incoming) std::swap(pairs.u, pairs.v);
    VANE_ASSIGN_OR_RETURN(const auto adjacent, graph.BatchAdjacent(pairs));
    for (size_t i = 0; i < adjacent.size(); ++i) {
      if (adjacent[i] == 0) continue;
      if (common.size() == limit) {
        result.next_page_token = MakePageToken(
            few, many, listing, Cursor::After(common[limit - 1], 0, false));
        return result;
      }
      common.Add(page.neighbors[i]);
    }
    from = page.next_page_token.empty()
               ? std::nullopt
               : ReadPageToken(few, few, listing, page.next_page_token);
  }
  result.next_page_token = MakePageToken(few, many, listing, from);
  return result;
}

}  // namespace

absl::StatusOr<uint64_t> GraphClient::Degree(Vertex vertex,
                                             bool incoming) const {
  VANE_ASSIGN_OR_RETURN(auto request,
                        VertexRequest<v1::DegreeRequest>(graph_, vertex));
  request.set_incoming(incoming);
  SetFilter(&request, filter_);
  VANE_ASSIGN_OR_RETURN(
      const auto responses,
      CallAll(*cluster_, &v1::GraphStore::Stub::Degree, request));
  uint64_t degree = 0;
  for (const auto& response : responses) degree += response.degree();
  return degree;
}

absl::StatusOr<std::vector<uint64_t>> GraphClient::BatchDegree(
    const Vertices& vertices, bool incoming) const {
  VANE_RETURN_IF_ERROR(CheckVertices(graph_, vertices));
  auto request = RequestAbout<v1::BatchDegreeRequest>(graph_);
  SetVertices(&request, request.mutable_vertices(), vertices);
  request.set_incoming(incoming);
  SetFilter(&request, filter_);
  VANE_ASSIGN_OR_RETURN(
      const auto responses,
      CallAll(*cluster_, &v1::BatchReads::Stub::BatchDegree, request));
  std::vector<uint64_t> degrees(vertices.size());
  for (const auto& response : responses) {
    if (static_cast<size_t>(response.degrees_size()) != degrees.size())
      return MismatchedAnswer();
    std::transform(degrees.begin(), degrees.end(), response.degrees().begin(),
                   degrees.begin(), std::plus<>());
  }
  return degrees;
}

absl::StatusOr<NeighborList> GraphClient::Neighbors(
    Vertex vertex, const Listing& listing, uint32_t page_size,
    const std::string& page_token) const {
  const Listing order = Implied(listing);
  VANE_RETURN_IF_ERROR(CheckListing(graph_, order));
  VANE_ASSIGN_OR_RETURN(auto request,
                        VertexRequest<v1::NeighborsRequest>(graph_, vertex));
  *request.mutable_listing() = ToProto(order);
  SetFilter(&request, filter_);
  request.set_page_size(page_size);
  request.set_page_token(page_token);
  VANE_ASSIGN_OR_RETURN(
      const auto responses,
      CallAll(*cluster_, &v1::GraphStore::Stub::Neighbors, request));
  std::vector<NeighborList> pages;
  for (const auto& response : responses) {
    VANE_ASSIGN_OR_RETURN(pages.emplace_back(), ReadPage(response));
  }
  return MergePages(vertex, order, page_token, PageSize(page_size),
                    absl::MakeSpan(pages));
}

absl::StatusOr<std::vector<NeighborList>> GraphClient::BatchNeighbors(
    const Vertices& vertices, const Listing& listing,
    uint32_t page_size) const {
  const Listing order = Implied(listing);
  VANE_RETURN_IF_ERROR(CheckListing(graph_, order));
  VANE_RETURN_IF_ERROR(CheckVertices(graph_, vertices));
  auto request = RequestAbout<v1::BatchNeighborsRequest>(graph_);
  *request.mutable_listing() = ToProto(order);
  SetFilter(&request, filter_);
  request.set_page_size(page_size);
  const auto ask = [&](uint32_t shard) {
    return FirstPages(*cluster_, shard, request, vertices);
  };
  VANE_ASSIGN_OR_RETURN(auto by_shard,
                        AskAll<std::vector<NeighborList>>(*cluster_, ask));
  if (by_shard.size() == 1) return std::move(by_shard.front());
  std::vector<NeighborList> pages(vertices.size());
  std::vector<NeighborList> parts(by_shard.size());
  for (size_t i = 0; i < pages.size(); ++i) {
    for (size_t shard = 0; shard < parts.size(); ++shard)
      parts[shard] = std::move(by_shard[shard][i]);
    VANE_ASSIGN_OR_RETURN(
        pages[i], MergePages(vertices[i], order, "", PageSize(page_size),
                             absl::MakeSpan(parts)));
  }
  return pages;
}

absl::StatusOr<NeighborList> GraphClient::CommonNeighbors(
    Vertex u, Vertex v, bool incoming, uint32_t page_size,
    const std::string& page_token) const {
  VANE_RETURN_IF_ERROR(CheckEnds(graph_, u, v));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster_->ShardCount());
  if (shards == 1) {
    auto request = RequestAbout<v1::CommonNeighborsRequest>(graph_);
    SetEnds(&request, u, v);
    request.set_incoming(incoming);
    SetFilter(&request, filter_);
    request.set_page_size(page_size);
    request.set_page_token(page_token);
    VANE_ASSIGN_OR_RETURN(
        const auto response,
        Call(*cluster_, 0, &v1::GraphStore::Stub::CommonNeighbors, request));
    return ReadPage(response);
  }
  const Listing listing = {.incoming = incoming};
  const std::optional<Cursor> from = ReadPageToken(u, v, listing, page_token);
  if (!from)
    return Error(Reason::kBadPageToken,
                 "the page token is not from this query");
  const GraphView all = Where({});
  VANE_ASSIGN_OR_RETURN(const uint64_t degree_u, all.Degree(u, incoming));
  VANE_ASSIGN_OR_RETURN(const uint64_t degree_v, all.Degree(v, incoming));
  if (degree_v < degree_u) std::swap(u, v);
  return Intersect(*this, u, v, listing, from, PageSize(page_size));
}

}  // namespace vane
