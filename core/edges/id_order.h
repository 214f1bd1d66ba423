#ifndef VANE_CORE_EDGES_ID_ORDER_H_
#define VANE_CORE_EDGES_ID_ORDER_H_

#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "absl/container/btree_set.h"
#include "core/edges/dictionary.h"
#include "core/graph/packed_runs.h"

namespace vane {

// The order of one pair's events: by time, and then by weight, with -0 before
// 0.
inline bool EventLess(const LogEntry& a, const LogEntry& b) {
  if (a.time != b.time) return a.time < b.time;
  if (a.weight != b.weight) return a.weight < b.weight;
  return std::signbit(a.weight) && !std::signbit(b.weight);
}

// A set of engine vertices, in the order of their names or numbers. A member
// must stay in the dictionary while others are added, removed or sought.
class IdOrder {
 public:
  explicit IdOrder(const Dictionary* dictionary)
      : dictionary_(*dictionary), items_(ById{dictionary}) {}

  size_t size() const { return items_.size(); }
  void Add(absl::Span<const Index> vertices);
  void Remove(Index v);
  Index PopFirst() { return items_.extract(items_.begin()).value().v; }
  // The first `limit` members from `start` on.
  std::vector<Index> Page(Vertex start, size_t limit) const;

  // A B-tree's nodes are about three quarters full.
  size_t memory_bytes() const { return size() * sizeof(Item) * 4 / 3; }

 private:
  struct [[gnu::packed, gnu::aligned(4)]] Item {
    uint64_t key;
    Index v;
  };
  struct Bound {
    uint64_t key;
    Vertex vertex;
  };
  struct ById {
    using is_transparent = void;
    Vertex Get(Item item) const { return dictionary->Get(item.v); }
    static Vertex Get(const Bound& bound) { return bound.vertex; }
    bool operator()(const auto& a, const auto& b) const {
      return a.key != b.key ? a.key < b.key : Get(a) < Get(b);
    }
    const Dictionary* dictionary;
  };

  const Dictionary& dictionary_;
  std::string pivot_;  // The first name that was added.
  absl::btree_set<Item, ById> items_;
};

// Sorts the entries from `first` on by their neighbours' ids and then as
// events, drops those before `start`, and keeps no more than make `entries`
// `limit` long.
void SortById(const Dictionary& dictionary, Vertex start, size_t first,
              size_t limit, std::vector<LogEntry>* entries);

}  // namespace vane

#endif  // VANE_CORE_EDGES_ID_ORDER_H_
