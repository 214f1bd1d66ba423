#ifndef VANE_CORE_EDGES_EDGE_TABLE_H_
#define VANE_CORE_EDGES_EDGE_TABLE_H_

#include <algorithm>
#include <cstdint>
#include <tuple>

#include "core/edges/edges.h"
#include "core/graph/id_table.h"

namespace vane {

// An edge of a graph with times or weights. Its id is the slots of its two
// ends (see Dictionary), the lower one first.
struct EdgeRow {
  static uint64_t Key(VertexId a, VertexId b) {
    const auto x = static_cast<uint32_t>(a);
    const auto y = static_cast<uint32_t>(b);
    return uint64_t{std::min(x, y)} << 32 | std::max(x, y);
  }
  static EdgeRow Unused(Index next) { return {next, 0}; }
  bool in_use() const { return id >> 32 != 0; }

  uint32_t first() const { return id >> 32; }
  uint32_t second() const { return static_cast<uint32_t>(id); }
  uint32_t other(uint32_t slot) const { return first() ^ second() ^ slot; }

  uint64_t id;
  Micros time;
};

// Gives each edge an index that stays the same however the edge is oriented.
using EdgeTable = IdTable<EdgeRow>;

// An entry of a tree that is ordered by time, packed into 12 bytes.
struct [[gnu::packed, gnu::aligned(4)]] TimedEdge {
  bool operator<(const TimedEdge& other) const {
    return time != other.time ? time < other.time : edge < other.edge;
  }

  Micros time;
  Index edge;
};

// A B-tree's nodes are about two thirds full.
inline constexpr size_t kBytesPerTimedEdge = sizeof(TimedEdge) * 3 / 2;

}  // namespace vane

#endif  // VANE_CORE_EDGES_EDGE_TABLE_H_
