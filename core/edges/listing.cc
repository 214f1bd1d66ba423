// Listing a log: by id, or newest first and equal times by id. Logs are in
// neither order, since writes would then have to compare names.

#include <algorithm>

#include "core/edges/edge_logs.h"

namespace vane {
namespace {

// Up to this many entries are sorted anew for each page. More get an Order.
constexpr size_t kSortedPerPage = 1024;
static_assert(kSortedPerPage >= PackedRuns::kMaxSize);
constexpr size_t kEntriesPerOrderSlice = 2048;

// Leaves one entry for each of the first `limit` neighbours.
void MergeEvents(size_t limit, std::vector<LogEntry>* entries) {
  std::vector<LogEntry>& all = *entries;
  size_t merged = 0;
  for (size_t begin = 0, end = 0; begin < all.size() && merged < limit;
       begin = end) {
    while (end < all.size() && all[end].neighbor == all[begin].neighbor) ++end;
    all[merged++] = Total({&all[begin], end - begin});
  }
  all.resize(merged);
}

}  // namespace

std::optional<std::vector<LogEntry>> EdgeLogs::List(Index v,
                                                    const Listing& listing,
                                                    const Cursor& start,
                                                    size_t limit) {
  std::vector<LogEntry> entries;
  entries.reserve(std::min<size_t>(limit + 1, logs_.newest().Size(v)));
  if (!listing.newest) {
    if (!ListById(v, kAnyTime, start.vertex(), limit, &entries))
      return std::nullopt;
    return entries;
  }
  const size_t skipped = std::min<uint64_t>(start.skipped, size_);
  limit += skipped;
  Micros end = std::min(std::min(start.time, kMaxTime) + 1, listing.until);
  // An entry with a time of its own is taken as it comes. Where several share a
  // time, or the page starts among them, all of that time are listed by id.
  while (entries.size() < limit) {
    std::optional<Micros> shared;
    logs_.Backward(v, {end}, [&](LogEntry entry) {
      if (entry.time == end) {
        entries.pop_back();
      } else if (entries.size() == limit || entry.time < listing.since) {
        return false;
      } else if (entry.time != start.time) {
        entries.push_back(entry);
        end = entry.time;
        return true;
      }
      shared = end = entry.time;
      return false;
    });
    if (!shared) break;
    if (!ListById(v, end, end == start.time ? start.vertex() : Vertex(), limit,
                  &entries))
      return std::nullopt;
  }
  size_t seen = 0;
  while (seen < std::min(skipped, entries.size()) &&
         entries[seen].time == start.time &&
         dictionary_.Get(entries[seen].neighbor) == start.vertex())
    ++seen;
  entries.erase(entries.begin(), entries.begin() + seen);
  entries.resize(std::min(entries.size(), limit - skipped));
  return entries;
}

bool EdgeLogs::ListById(Index v, Micros time, Vertex start, size_t limit,
                        std::vector<LogEntry>* entries) {
  const LogEntry begin = time == kAnyTime ? Logs::kStart : LogEntry{time};
  const LogEntry end = time == kAnyTime ? Logs::kEnd : LogEntry{time + 1};
  auto found = orders_.find({v, time});
  if (found == orders_.end()) {
    const size_t first = entries->size();
    logs_.Forward(v, begin, [&](LogEntry entry) {
      if (entry < end) entries->push_back(entry);
      return entry < end && entries->size() - first <= kSortedPerPage;
    });
    if (entries->size() - first <= kSortedPerPage) {
      const bool merges =
          time == kAnyTime && options_.repeats == Repeats::kKeep;
      SortById(dictionary_, start, first, merges ? SIZE_MAX : limit, entries);
      if (merges) MergeEvents(limit, entries);
      return true;
    }
    entries->resize(first);
    found = orders_.insert({{v, time}, {IdOrder(&dictionary_), begin}}).first;
  }
  Order& order = found->second;
  order.changes_since_read = 0;
  if (order.filled_to < end) {
    std::vector<Index> slice;
    logs_.Forward(v, std::exchange(order.filled_to, end), [&](LogEntry entry) {
      if (!(entry < end)) return false;
      slice.push_back(entry.neighbor);
      if (slice.size() == kEntriesPerOrderSlice)
        order.filled_to = entry.successor();
      return slice.size() < kEntriesPerOrderSlice;
    });
    order_bytes_ -= order.neighbors.memory_bytes();
    order.neighbors.Add(slice);
    order_bytes_ += order.neighbors.memory_bytes();
    if (order.filled_to < end) return false;
  }
  for (const Index w : order.neighbors.Page(start, limit - entries->size())) {
    if (entries->size() < limit) ListNeighbor(v, time, w, entries);
  }
  entries->resize(std::min(entries->size(), limit));
  return true;
}

void EdgeLogs::ListNeighbor(Index v, Micros time, Index w,
                            std::vector<LogEntry>* entries) const {
  const bool keeps = options_.repeats == Repeats::kKeep;
  if (!keeps && !options_.weights && (time != kAnyTime || !options_.times)) {
    entries->push_back({options_.times ? time : 0, w});
  } else if (!keeps) {
    entries->push_back(Find(v, w).value_or(LogEntry()));
  } else if (time == kAnyTime) {
    std::vector<LogEntry> events;
    Events(v, w, &events);
    entries->push_back(Total(events));
  } else {
    const size_t first = entries->size();
    logs_.Forward(v, {time, w}, [&](LogEntry entry) {
      const bool alike = entry.time == time && entry.neighbor == w;
      if (alike) entries->push_back(entry);
      return alike;
    });
    std::sort(entries->begin() + first, entries->end(), EventLess);
  }
}

bool EdgeLogs::HasEvent(Index v, Micros time, Index w) const {
  if (time != kAnyTime)
    return logs_.Seek(v, {time, w}) < LogEntry{time, w}.successor();
  return Find(v, w).has_value();
}

void EdgeLogs::UpdateOrders(Index v, LogEntry entry, bool added) {
  const auto drop = [this](Orders::iterator at) {
    order_bytes_ -= at->second.neighbors.memory_bytes();
    return orders_.erase(at);
  };
  if (!logs_.IsHub(v)) {
    for (auto at = orders_.lower_bound({v, kAnyTime});
         at != orders_.end() && at->first.first == v;)
      at = drop(at);
  }
  for (const Micros time : {kAnyTime, entry.time}) {
    const auto found = orders_.find({v, time});
    if (found == orders_.end() || !(entry < found->second.filled_to)) continue;
    Order& order = found->second;
    order_bytes_ -= order.neighbors.memory_bytes();
    if (added) {
      order.neighbors.Add({entry.neighbor});
    } else if (options_.repeats != Repeats::kKeep ||
               !HasEvent(v, time, entry.neighbor)) {
      order.neighbors.Remove(entry.neighbor);
    }
    order_bytes_ += order.neighbors.memory_bytes();
    // An order that no one reads goes once its upkeep has cost more than making
    // it again would.
    if (order.neighbors.size() == 0 ||
        ++order.changes_since_read > order.neighbors.size() / 2 + kMaxBatch)
      drop(found);
  }
}

}  // namespace vane
