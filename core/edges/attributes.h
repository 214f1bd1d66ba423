#ifndef VANE_CORE_EDGES_ATTRIBUTES_H_
#define VANE_CORE_EDGES_ATTRIBUTES_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "absl/container/btree_set.h"
#include "absl/container/flat_hash_map.h"
#include "core/edges/edge_table.h"
#include "core/edges/graph_options.h"
#include "core/edges/timelines.h"
#include "core/graph/vertex_set.h"

namespace vane {

// The times and weights of a graph's edges, and the orders by time. They lie
// beside the engine's lists, so a flip does not move them. Edges are given by
// EdgeRow::Key(), or by their index in the table.
class Attributes {
 public:
  // What the graph does not keep is 0.
  struct Value {
    Micros time = 0;
    double weight = 0;
  };

  // The values as they stood when this was made, while the graph goes on. A
  // value that has not been taken yet is saved before its first change.
  class Frozen {
   public:
    explicit Frozen(Attributes* attributes);
    Frozen(const Frozen&) = delete;
    Frozen& operator=(const Frozen&) = delete;
    ~Frozen();

    // Once for each edge that there was. `edge` is its index now, if any.
    Value Take(uint64_t key, Index edge);
    size_t saved_bytes() const { return saved_.size() * 2 * sizeof(Value); }

   private:
    friend class Attributes;

    Attributes& attributes_;
    const size_t end_;
    VertexSet handled_;  // Taken, saved, or newer than this object.
    absl::flat_hash_map<uint64_t, Value> saved_;
  };

  Attributes(const GraphOptions& options, const Dictionary* dictionary);

  // The index of the edge between each a[i] and b[i], or kNoVertex. With
  // `for_writing`, it also starts the loads that changing them needs.
  void FindAll(absl::Span<const VertexId> a, const VertexId* b, Index* edges,
               bool for_writing = false) const;
  Value Get(Index edge) const {
    return {table_.rows()[edge].time, has_weights_ ? weights_[edge] : 0};
  }
  void Prefetch(Index edge) const {
    PrefetchLine(&table_.rows()[edge]);
    if (has_weights_) PrefetchLine(&weights_[edge]);
  }

  void Add(uint64_t key, Value value);
  void Set(Index edge, Value value);
  void Remove(Index edge);

  // Null unless the graph has times and the neighbour index.
  const Timelines* timelines() const {
    return timelines_ ? &*timelines_ : nullptr;
  }

  // Only with a TTL. The oldest edges up to `cutoff` that no call since
  // RewindOldest() has given.
  std::vector<Index> NextOldest(Micros cutoff, size_t limit);
  void RewindOldest() { last_given_ = {INT64_MIN, 0}; }
  std::optional<Micros> oldest_time() const;

  EdgeTable& table() { return table_; }
  const EdgeTable& table() const { return table_; }
  void Trim();
  size_t memory_bytes() const;

 private:
  void BeforeChange(Index edge, bool existed);
  void Link(Index edge);
  void Unlink(Index edge);

  const bool has_weights_;
  const bool has_ttl_;
  EdgeTable table_;
  BigArray<double> weights_;
  std::optional<Timelines> timelines_;
  absl::btree_set<TimedEdge> by_time_;
  TimedEdge last_given_ = {INT64_MIN, 0};
  std::vector<Frozen*> frozen_;
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_ATTRIBUTES_H_
