#ifndef VANE_CORE_EDGES_EDGE_LOGS_H_
#define VANE_CORE_EDGES_EDGE_LOGS_H_

#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "absl/container/btree_set.h"
#include "core/edges/dictionary.h"
#include "core/edges/graph_options.h"
#include "core/edges/id_order.h"
#include "core/edges/logs.h"
#include "core/edges/page.h"
#include "core/graph/graph.h"
#include "core/graph/max_tree.h"

namespace vane {

// One number for the edge between two engine vertices.
inline uint64_t PairKey(Index a, Index b) {
  return uint64_t{std::min(a, b)} << 32 | std::max(a, b);
}

// One entry for a pair's events, which must be in order: the newest time, and
// the total weight.
LogEntry Total(absl::Span<const LogEntry> events);

// A graph's edges with their times and weights, each in the logs of both its
// ends. They lie beside the engine's lists, so a flip does not move them. An
// edge is given as its source and that end's entry.
class EdgeLogs {
 public:
  // A place among the logs of all sources.
  struct Position {
    Index source = 1;
    LogEntry entry = Logs::kStart;
  };

  EdgeLogs(const GraphOptions* options, Graph* graph,
           const Dictionary* dictionary);

  // Call when the dictionary has grown.
  void Reserve();
  const Logs& logs() const { return logs_; }
  void Prefetch(Index a, Index b) const {
    logs_.newest().Prefetch(a);
    logs_.newest().Prefetch(b);
    if (options_.ttl) oldest_.Prefetch(a);
    if (options_.ttl && !options_.directed) oldest_.Prefetch(b);
  }

  void PrefetchForFind(Index a, Index b) const {
    logs_.newest().Prefetch(SearchedEnd(a, b));
  }

  // The entry for `b` in the log of `a`; of several events, any one.
  std::optional<LogEntry> Find(Index a, Index b) const;
  // Replaces `events` with all such entries, in the order of EventLess().
  void Events(Index a, Index b, std::vector<LogEntry>* events) const;
  void Add(Index a, LogEntry entry);
  void Remove(Index a, LogEntry entry);

  // Call when the graph gets or loses a TTL, until it returns true. Each call
  // deals with up to `count` vertices.
  bool FollowTtl(size_t count);
  // These two need a TTL.
  std::optional<Micros> oldest_time() const;
  // Adds edges with times up to `through` to `pairs`, until it has `limit`, and
  // moves `at` past them.
  void NextOld(Micros through, size_t limit, Position* at, Batch* pairs) const;

  // The first `limit` entries of a listing: listing.cc. Ordering a hub by id
  // takes long the first time. Until that is done, each call does a slice of it
  // and gives nothing.
  std::optional<std::vector<LogEntry>> List(Index v, const Listing& listing,
                                            const Cursor& start, size_t limit);

  uint64_t size() const { return size_; }
  void Trim() { logs_.Trim(); }
  size_t memory_bytes() const;

 private:
  // The neighbours in a part of a hub's log, by id. The part is the entries
  // with one time, or with kAnyTime all of them.
  struct Order {
    IdOrder neighbors;
    LogEntry filled_to;  // The entries before this one have been added.
    size_t changes_since_read = 0;
  };
  using Orders = std::map<std::pair<Index, Micros>, Order>;
  static constexpr Micros kAnyTime = INT64_MIN;

  // The end whose log is cheaper to search. The caller has often just read that
  // of `a`, so it wins if it is short at all.
  Index SearchedEnd(Index a, Index b) const {
    const auto cost = [this](Index v) {
      return logs_.IsHub(v) ? UINT32_MAX : logs_.newest().Size(v);
    };
    return cost(a) > 32 && cost(b) < cost(a) ? b : a;
  }
  void AddToLog(Index v, LogEntry entry, bool source);
  void RemoveFromLog(Index v, LogEntry entry, bool source);
  void SetHubPairs(Index v, bool is_hub);
  void UpdateOrders(Index v, LogEntry entry, bool added);
  // Appends entries of one such part, by id. False as for List().
  bool ListById(Index v, Micros time, Vertex start, size_t limit,
                std::vector<LogEntry>* entries);
  bool HasEvent(Index v, Micros time, Index w) const;
  // Appends the entries for `w` in such a part of the log of `v`.
  void ListNeighbor(Index v, Micros time, Index w,
                    std::vector<LogEntry>* entries) const;

  const GraphOptions& options_;
  const Dictionary& dictionary_;
  Logs logs_;
  // The times of edges between two hubs, by PairKey(). Any other edge is found
  // by reading a log that is short.
  absl::btree_multiset<std::pair<uint64_t, Micros>> hub_pairs_;
  // With a TTL: the Age() of each source's oldest entry.
  MaxTree oldest_;
  // The sources from this one on are missing from `oldest_`.
  size_t oldest_known_to_;
  uint64_t size_ = 0;
  Orders orders_;
  size_t order_bytes_ = 0;
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_EDGE_LOGS_H_
