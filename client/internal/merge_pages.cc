#include "client/internal/merge_pages.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "client/internal/call.h"

namespace vane {
namespace {

// A place in a listing. Under the order by id, all times are kMaxTime.
struct Position {
  bool operator<(const Position& other) const {
    return time != other.time ? time > other.time : neighbor < other.neighbor;
  }
  Micros time;
  Vertex neighbor;
};

Position PositionOf(const Cursor& cursor) {
  return {cursor.time, cursor.vertex()};
}

struct PageEntry {
  bool operator<(const PageEntry& other) const {
    return position < other.position;
  }
  Position position;
  const NeighborList* page;
  size_t index;
};

}  // namespace

absl::StatusOr<NeighborList> MergePages(Vertex vertex, const Listing& listing,
                                        size_t limit,
                                        absl::Span<NeighborList> pages) {
  if (pages.size() == 1) return std::move(pages.front());
  std::vector<PageEntry> entries;
  // From here on, some shard may have neighbours that it has not yet listed.
  std::optional<Cursor> next;
  for (const NeighborList& page : pages) {
    const size_t size = page.neighbors.size();
    if (listing.newest && page.times.size() != size) return MismatchedAnswer();
    for (size_t i = 0; i < size; ++i) {
      const Micros time = listing.newest ? page.times[i] : kMaxTime;
      entries.push_back({{time, page.neighbors[i]}, &page, i});
    }
    std::inplace_merge(entries.begin(), entries.end() - size, entries.end());
    // One more than the limit shows that the page is not the last.
    if (entries.size() > limit) entries.resize(limit + 1);
    if (page.next_page_token.empty()) continue;
    const std::optional<Cursor> cursor =
        ReadPageToken(vertex, vertex, listing, page.next_page_token);
    if (!cursor) return MismatchedAnswer();
    if (!next || PositionOf(*cursor) < PositionOf(*next)) next = cursor;
  }
  while (next && !entries.empty() &&
         !(entries.back().position < PositionOf(*next)))
    entries.pop_back();
  if (entries.size() > limit) {
    entries.pop_back();
    const Position& last = entries.back().position;
    next = Cursor::After(last.neighbor, last.time, listing.newest);
  }

  NeighborList merged;
  for (const auto& [position, page, index] : entries) {
    merged.neighbors.Add(position.neighbor);
    if (!page->times.empty()) merged.times.push_back(page->times[index]);
    if (!page->weights.empty()) merged.weights.push_back(page->weights[index]);
  }
  merged.next_page_token = MakePageToken(vertex, vertex, listing, next);
  return merged;
}

}  // namespace vane
