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
    if (SamePairAndTime(other)) return event < other.event;
    return time != other.time ? time > other.time : neighbor < other.neighbor;
  }
  bool SamePairAndTime(const Position& other) const {
    return time == other.time && neighbor == other.neighbor;
  }

  Micros time;
  Vertex neighbor;
  uint64_t event = 0;  // How many of the pair's events at this time precede it.
};

Position PositionOf(const Cursor& cursor) {
  return {cursor.time, cursor.vertex(), cursor.skipped};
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
                                        absl::string_view page_token,
                                        size_t limit,
                                        absl::Span<NeighborList> pages) {
  if (pages.size() == 1) return std::move(pages.front());
  const std::optional<Cursor> from =
      ReadPageToken(vertex, vertex, listing, page_token);
  if (!from) return MismatchedAnswer();
  std::vector<PageEntry> entries;
  // From here on, some shard may have neighbours that it has not yet listed.
  std::optional<Cursor> next;
  for (const NeighborList& page : pages) {
    const size_t size = page.neighbors.size();
    if (listing.newest && page.times.size() != size) return MismatchedAnswer();
    // All the events of a pair are on one shard, so its page counts them.
    Position ahead = PositionOf(*from);
    for (size_t i = 0; i < size; ++i) {
      const Position at = {listing.newest ? page.times[i] : kMaxTime,
                           page.neighbors[i]};
      if (!at.SamePairAndTime(ahead)) ahead = at;
      entries.push_back({ahead, &page, i});
      ++ahead.event;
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
    const Position left_out = entries.back().position;
    entries.pop_back();
    const Position& last = entries.back().position;
    next = last.SamePairAndTime(left_out)
               ? Cursor{last.neighbor.number, std::string(last.neighbor.name),
                        last.time, left_out.event}
               : Cursor::After(last.neighbor, last.time, listing.newest);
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
