#include "core/edges/picked_page.h"

#include <algorithm>

#include "core/edges/edge_logs.h"
#include "core/edges/picked_edges.h"

namespace vane {
namespace {

// The unfiltered edges that one step reads.
constexpr size_t kSmallestSiftedSlice = 32;
constexpr size_t kLargestSiftedSlice = 1024;
// Finding a pair takes about as long as listing this many edges.
constexpr size_t kEdgesPerPairLookUp = 4;

}  // namespace

PickedPage::PickedPage(const LiveGraph* graph, Vertex vertex,
                       const Listing& listing, const EdgeFilter& filter,
                       const Cursor& start, size_t limit, uint64_t work_limit)
    : graph_(*graph),
      vertex_(vertex),
      owner_(graph->EngineId(vertex, listing.incoming)),
      filter_(listing.newest ? filter.During(listing.since, listing.until)
                             : filter),
      listing_(listing),
      start_(start),
      limit_(limit),
      work_limit_(work_limit),
      unread_(start),
      slice_(listing.newest ? std::clamp(limit + 1, kSmallestSiftedSlice,
                                         kLargestSiftedSlice)
                            : kLargestSiftedSlice) {
  listing_.since = filter_.since;
  listing_.until = filter_.until;
  unread_.skipped = 0;
}

void PickedPage::RequireNeighborOf(Vertex other) {
  other_ = graph_.EngineId(other, listing_.incoming);
}

bool PickedPage::LoadPair(Index owner, Index neighbor) {
  if (!graph_.engine().graph().Adjacent(owner, neighbor)) return false;
  graph_.logs()->Events(owner, neighbor, &events_);
  work_ += kEdgesPerPairLookUp + events_.size();
  KeepPicked(filter_, &events_);
  return !events_.empty();
}

bool PickedPage::Sift(Vertex neighbor, LogEntry* edge) {
  const bool is_total =
      graph_.options().repeats == Repeats::kKeep && !listing_.newest;
  if (!is_total && !filter_.Picks(edge->time, edge->weight)) return false;
  if (!is_total && !other_ && !filter_.bounds_count()) return true;
  const Index w = graph_.EngineId(neighbor, !listing_.incoming);
  if (other_ && !LoadPair(*other_, w)) return false;
  if (is_total) {
    if (!LoadPair(owner_, w)) return false;
    *edge = Total(events_);
    return true;
  }
  if (!filter_.bounds_count()) return true;
  const auto [known, is_new] = has_enough_events_.try_emplace(w);
  if (is_new) known->second = LoadPair(owner_, w);
  return known->second;
}

bool PickedPage::Add(Vertex neighbor, const LogEntry& edge) {
  const Micros time = listing_.newest ? edge.time : kMaxTime;
  if (last_.time != time || last_.vertex() != neighbor) {
    last_.number = neighbor.number;
    last_.name.assign(neighbor.name.begin(), neighbor.name.end());
    last_.time = time;
    last_.skipped = 0;
  }
  if (page_.neighbors.size() == limit_ ||
      page_.neighbors.names.text.size() + kMaxNameBytes > kMaxBatchNameBytes) {
    page_.next = last_;
    return false;
  }
  if (last_.skipped++ < start_.skipped && time == start_.time &&
      neighbor == start_.vertex())
    return true;
  page_.neighbors.Add(neighbor);
  if (graph_.options().times) page_.times.push_back(edge.time);
  if (graph_.options().weights) page_.weights.push_back(edge.weight);
  return true;
}

bool PickedPage::Step() {
  // To skip events, the listing reads them again. Growing the slice with their
  // number keeps that from taking quadratic time.
  const std::optional<EdgePage> all = graph_.TryNeighbors(
      vertex_, listing_, unread_, std::max<size_t>(slice_, unread_.skipped));
  if (!all) return false;
  slice_ = std::min(2 * slice_, kLargestSiftedSlice);
  work_ += all->neighbors.size();
  for (size_t i = 0; i < all->neighbors.size(); ++i) {
    LogEntry edge;
    if (!all->times.empty()) edge.time = all->times[i];
    if (!all->weights.empty()) edge.weight = all->weights[i];
    if (Sift(all->neighbors[i], &edge) && !Add(all->neighbors[i], edge))
      return true;
  }
  if (!all->next) return true;
  unread_ = *all->next;
  if (work_ < work_limit_ || unread_.skipped > 0) return false;
  page_.next = unread_;
  return true;
}

}  // namespace vane
