#ifndef VANE_CORE_EDGES_PAGE_H_
#define VANE_CORE_EDGES_PAGE_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "core/edges/edges.h"
#include "core/limits.h"

// Listing a vertex's neighbours in pages.

namespace vane {

// Which neighbours to list, and in what order.
struct Listing {
  // In a directed graph: the sources of the vertex's edges, not their targets.
  bool incoming = false;
  // By falling time, and equal times by ascending id. Otherwise by id alone.
  bool newest = false;
  // With `newest`: only the edges with since <= time < until.
  Micros since = kMinTime;
  Micros until = kMaxTime + 1;
};

// The first position that a page may include. It need not be an edge's.
struct Cursor {
  // The position just after an edge. By id, nothing follows the number 2^64-1.
  static std::optional<Cursor> After(Vertex neighbor, Micros time, bool newest);
  Vertex vertex() const { return name.empty() ? Vertex(number) : Vertex(name); }
  bool operator==(const Cursor&) const = default;

  VertexId number = 0;
  std::string name;
  Micros time = kMaxTime;  // Only under Listing::newest.
  // Under Repeats::kKeep a pair may have several events at one time, which are
  // listed by rising weight. This many of those at the position are left out.
  uint64_t skipped = 0;
};

struct EdgePage {
  Vertices neighbors;
  // Of the edge to each neighbour. Empty unless the graph keeps them.
  std::vector<Micros> times;
  std::vector<double> weights;
  std::optional<Cursor> next;  // Nothing on the last page.
};

// A page token holds a cursor, and a check that ties it to the vertices asked
// about, their direction and the order. For one vertex, pass it as `u` and `v`.

// Empty if there is no next page.
std::string MakePageToken(Vertex u, Vertex v, const Listing& listing,
                          const std::optional<Cursor>& next);
// The start for an empty token. Nothing if it was not made for this query.
std::optional<Cursor> ReadPageToken(Vertex u, Vertex v, const Listing& listing,
                                    absl::string_view token);

// The page size that a request for `wanted` gets.
size_t PageSize(size_t wanted);

}  // namespace vane

#endif  // VANE_CORE_EDGES_PAGE_H_
