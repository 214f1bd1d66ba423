#ifndef VANE_CORE_GRAPH_VERTEX_TABLE_H_
#define VANE_CORE_GRAPH_VERTEX_TABLE_H_

#include <cstdint>

#include "core/graph/batch.h"
#include "core/graph/id_table.h"
#include "core/graph/list_pool.h"

namespace vane {

// All that a query needs of a vertex, in a quarter of a cache line.
struct VertexRow {
  static constexpr uint8_t kUnusedClass = 0xff;

  static VertexRow Unused(Index next) { return {next, {0, 0, kUnusedClass}}; }
  bool in_use() const { return list.size_class != kUnusedClass; }

  VertexId id;
  ListHead list;
};

// Drop a vertex's list before removing the vertex.
using VertexTable = IdTable<VertexRow>;

}  // namespace vane

#endif  // VANE_CORE_GRAPH_VERTEX_TABLE_H_
