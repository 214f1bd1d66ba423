// The first edges of a hop, by newest or by id, from its sources' own lists.
//
// By newest, one look at the end of each log shows which sources can matter: if
// k edges are wanted, none older than the k-th newest of those ends is among
// them. So a page costs one look for each source, however long the logs are.

#include <algorithm>
#include <utility>

#include "core/query/select/live_hop.h"

namespace vane::selection {
namespace {

// Taking a candidate from a list, and evaluating the expression for it, takes
// about as long as listing this many edges.
constexpr uint64_t kEdgesPerCandidate = 8;
// The same for starting to read a list in order.
constexpr uint64_t kEdgesPerPage = 32;
constexpr size_t kLogsAhead = 16;

}  // namespace

bool LiveHop::Merges(size_t count) const {
  const bool by_id = context_.plan.order == SelectOrder::kId;
  // Only a hub has its neighbours in order of id.
  const uint64_t reads =
      by_id
          ? sources_.size() * std::max<size_t>(count, PackedRuns::kMaxSize / 4)
          : count;
  return kEdgesPerCandidate * reads < size_;
}

Steps LiveHop::OfferFirst(Index v, const Listing& listing, const Cursor& start,
                          Least<Position>& first) {
  std::optional<Cursor> from = start;
  std::vector<VertexId> indices;
  std::vector<Vertex> ids;
  for (size_t left = first.limit(); from && left > 0;) {
    std::optional<EdgePage> page =
        live_.TryNeighbors(IdOf(v), listing, *from, std::min(left, kSlice));
    if (!page) {  // A hub is being sorted.
      co_yield Meter::kStep;
      continue;
    }
    ids.resize(page->neighbors.size());
    for (size_t i = 0; i < ids.size(); ++i) ids[i] = page->neighbors[i];
    // A position outlives the page, so it must borrow the graph's own name.
    if (page->neighbors.named()) {
      FindAll(ids, !hop_.incoming, &indices);
      for (size_t i = 0; i < ids.size(); ++i) ids[i] = IdOf(indices[i]);
    }
    for (size_t i = 0; i < ids.size(); ++i)
      first.Offer({listing.newest ? page->times[i] : 0, ids[i]});
    from = std::move(page->next);
    left -= ids.size();
    co_yield meter_.Read(ids.size());
    co_yield meter_.Handle(kEdgesPerPage);
  }
}

Steps LiveHop::FindHeads(Micros through, size_t count,
                         std::vector<Micros>* heads, Micros* oldest) {
  const Logs& logs = logs_->logs();
  const LogEntry end = {std::min(through + 1, hop_.filter.until)};
  heads->assign(sources_.size(), kNoTime);
  Least<Position> newest(count);
  for (size_t first = 0; first < sources_.size(); first += kSlice) {
    const size_t last = std::min(first + kSlice, sources_.size());
    for (size_t i = first; i < last; ++i) {
      if (i + kLogsAhead < sources_.size())
        logs.newest().Prefetch(sources_[i + kLogsAhead].v);
      Micros& head = (*heads)[i];
      logs.Backward(sources_[i].v, end, [&head](LogEntry entry) {
        head = entry.time;
        return false;
      });
      // An edge at the time `through` may have been on the last page.
      if (head >= *oldest && head < through) {
        newest.Offer({head});
        if (newest.full()) *oldest = newest.greatest().key;
      }
    }
    co_yield meter_.Read(last - first);
  }
}

Steps LiveHop::First(const std::optional<Position>& after,
                     Least<Position>& first) {
  Listing listing = {.incoming = hop_.incoming,
                     .newest = context_.plan.order == SelectOrder::kNewest};
  std::optional<Cursor> start = Cursor();
  if (after && listing.newest && after->key < kMinTime) co_return;
  if (after && after->key <= kMaxTime)
    start = Cursor::After(after->id, after->key, listing.newest);
  if (!start) co_return;
  std::vector<Micros> heads;
  if (listing.newest) {
    listing.since = hop_.filter.since;
    listing.until = hop_.filter.until;
    const Micros through =
        std::min(after ? after->key : INT64_MAX, kMaxTime + 1);
    co_yield FindHeads(through, first.limit(), &heads, &listing.since);
  }
  for (size_t i = 0; i < sources_.size(); ++i) {
    if (listing.newest && heads[i] < listing.since) continue;
    co_yield OfferFirst(sources_[i].v, listing, *start, first);
    if (listing.newest && first.full())
      listing.since = std::max(listing.since, first.greatest().key);
  }
}

}  // namespace vane::selection
