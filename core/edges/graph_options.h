#ifndef VANE_CORE_EDGES_GRAPH_OPTIONS_H_
#define VANE_CORE_EDGES_GRAPH_OPTIONS_H_

#include <optional>
#include <string>

#include "core/edges/edges.h"

namespace vane {

// What kind of graph one is. They are fixed when it is created.
struct GraphOptions {
  bool operator==(const GraphOptions&) const = default;

  bool directed = false;
  bool text_ids = false;
  bool times = false;
  bool weights = false;
  // An edge goes when its time plus this has passed. Implies `times`.
  std::optional<Micros> ttl;
  std::string algorithm = "optimal";
  // Listing a vertex's edges needs it.
  bool neighbor_index = true;
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_GRAPH_OPTIONS_H_
