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
  Micros end = std::min(start.time + 1, listing.until);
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
      SortById(dictionary_, start, first, limit, entries);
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
      if (slice.size() == kEntriesPerOrderSlice) order.filled_to = entry;
      slice.push_back(entry.neighbor);
      return slice.size() <= kEntriesPerOrderSlice;
    });
    slice.resize(std::min(slice.size(), kEntriesPerOrderSlice));
    order_bytes_ -= order.neighbors.memory_bytes();
    order.neighbors.Add(slice);
    order_bytes_ += order.neighbors.memory_bytes();
    if (order.filled_to < end) return false;
  }
  for (const Index w : order.neighbors.Page(start, limit - entries->size())) {
    const bool known =
        !options_.weights && (time != kAnyTime || !options_.times);
    entries->push_back(known ? LogEntry{options_.times ? time : 0, w}
                             : Find(v, w).value_or(LogEntry()));
  }
  return true;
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
    added ? order.neighbors.Add({entry.neighbor})
          : order.neighbors.Remove(entry.neighbor);
    order_bytes_ += order.neighbors.memory_bytes();
    // An order that no one reads goes once its upkeep has cost more than making
    // it again would.
    if (order.neighbors.size() == 0 ||
        ++order.changes_since_read > order.neighbors.size() / 2 + kMaxBatch)
      drop(found);
  }
}

}  // namespace vane
