#include "core/edges/timelines.h"

#include <algorithm>

namespace vane {
namespace {

constexpr size_t kTreeAbove = 512;
constexpr size_t kListBelow = 128;

}  // namespace

Vertex Timelines::Older::Neighbor(Index edge) const {
  return timelines->dictionary_.Get(
      Dictionary::Handle(timelines->edges_.rows()[edge].other(slot)));
}

bool Timelines::Older::operator()(TimedEdge a, TimedEdge b) const {
  if (a.time != b.time) return a.time < b.time;
  return a.edge != b.edge && Neighbor(b.edge) < Neighbor(a.edge);
}

bool Timelines::Older::operator()(TimedEdge edge, const Cursor& start) const {
  if (edge.time != start.time) return edge.time < start.time;
  return !(Neighbor(edge.edge) < start.vertex());
}

void Timelines::Add(uint32_t slot, Index edge) {
  const Index v = slot >> shift_;
  if (v >= row_count_) rows_.Extend(row_count_ = v + 1);
  const TimedEdge added = Timed(edge);
  if (rows_[v].list.size == kTreeAbove) MakeHub(slot);
  if (rows_[v].newest == kHub) {
    Tree& tree = hubs_.at(slot);
    tree.insert(tree.end(), added);
    ++hub_entries_;
    return;
  }
  const uint32_t size = lists_.Push(v, edge);
  // Most edges are the newest when they come, and then no other is looked at.
  if (size == 1 || added.time > rows_[v].newest) {
    rows_[v].newest = added.time;
    return;
  }
  const Older older = {this, slot};
  Index* const list = lists_.Data(v);
  Index* const place = std::partition_point(
      list, list + size - 1, [&](Index e) { return older(Timed(e), added); });
  std::rotate(place, list + size - 1, list + size);
}

void Timelines::Remove(uint32_t slot, Index edge) {
  const Index v = slot >> shift_;
  if (rows_[v].newest == kHub) {
    Tree& tree = hubs_.at(slot);
    hub_entries_ -= tree.erase(Timed(edge));
    if (tree.size() < kListBelow) MakeOrdinary(slot);
    return;
  }
  Index* const list = lists_.Data(v);
  const uint32_t size = rows_[v].list.size;
  const int position = kernels_.find(list, size, edge);
  VANE_CHECK(position >= 0);
  std::copy(list + position + 1, list + size, list + position);
  lists_.Pop(v);
}

void Timelines::MakeHub(uint32_t slot) {
  const Index v = slot >> shift_;
  Tree& tree = hubs_.try_emplace(slot, Older{this, slot}).first->second;
  for (const Index edge : lists_.Get(v)) tree.insert(tree.end(), Timed(edge));
  hub_entries_ += tree.size();
  lists_.Drop(v);
  rows_[v].newest = kHub;
}

void Timelines::MakeOrdinary(uint32_t slot) {
  const Index v = slot >> shift_;
  const Tree& tree = hubs_.at(slot);
  for (const TimedEdge entry : tree) {
    lists_.Push(v, entry.edge);
    rows_[v].newest = entry.time;
  }
  hub_entries_ -= tree.size();
  hubs_.erase(slot);
}

std::vector<Index> Timelines::Newest(uint32_t slot, const Listing& listing,
                                     Cursor start, size_t limit) const {
  std::vector<Index> page;
  const Index v = slot >> shift_;
  if (v >= row_count_ || listing.until <= listing.since) return page;
  if (start.time >= listing.until) start = {.time = listing.until - 1};

  if (rows_[v].newest == kHub) {
    const Tree& tree = hubs_.at(slot);
    page.reserve(std::min(limit, tree.size()));
    for (auto at = tree.lower_bound(start); at != tree.begin() &&
                                            page.size() < limit &&
                                            (--at)->time >= listing.since;)
      page.push_back(at->edge);
    return page;
  }
  const Older older = {this, slot};
  const absl::Span<const Index> list = lists_.Get(v);
  const Index* begin = list.begin();
  const Index* end = list.end();
  if (start.time <= rows_[v].newest)
    end = std::partition_point(
        begin, end, [&](Index edge) { return older(Timed(edge), start); });
  begin = end - std::min<size_t>(limit, end - begin);
  if (listing.since > kMinTime)
    begin = std::partition_point(begin, end, [&](Index edge) {
      return Timed(edge).time < listing.since;
    });
  return {std::make_reverse_iterator(end), std::make_reverse_iterator(begin)};
}

void Timelines::PrefetchRow(uint32_t slot) const {
  if (slot >> shift_ < row_count_) PrefetchLine(&rows_[slot >> shift_]);
}

void Timelines::PrefetchList(uint32_t slot) const {
  if (slot >> shift_ >= row_count_) return;
  const absl::Span<const Index> list = lists_.Get(slot >> shift_);
  PrefetchLine(list.begin());
  PrefetchLine(list.end());
}

size_t Timelines::memory_bytes() const {
  return row_count_ * sizeof(Row) + lists_.memory_bytes() +
         hub_entries_ * kBytesPerTimedEdge;
}

}  // namespace vane
