#ifndef VANE_CORE_QUERY_ROUTE_H_
#define VANE_CORE_QUERY_ROUTE_H_

#include <cstddef>
#include <memory>
#include <optional>

#include "absl/status/status.h"
#include "core/edges/graph_options.h"
#include "core/query/local.h"
#include "core/query/questions.h"

namespace vane::query {

class RouteSearch : public Search {
 public:
  // What it holds besides its SearchSpace.
  virtual size_t memory_bytes() const = 0;
};

// Fails if a graph of this kind cannot be searched like that.
absl::Status CheckPathOptions(const GraphOptions& graph,
                              const PathOptions& options);

// Searches for a path with the fewest edges, or without `to` for such a cycle,
// which begins and ends with `from`. Without direction, a cycle has at least
// three edges. Unlike SearchPath(), it is right under a filter.
std::unique_ptr<RouteSearch> SearchRoute(SearchSpace space, Vertex from,
                                         std::optional<Vertex> to,
                                         const PathOptions& options,
                                         Path* answer);

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_ROUTE_H_
