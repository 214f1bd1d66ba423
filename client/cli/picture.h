#ifndef VANE_CLIENT_CLI_PICTURE_H_
#define VANE_CLIENT_CLI_PICTURE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/graph_client.h"

// The part of a graph that `vane draw` shows.

namespace vane {

inline constexpr size_t kMaxPictureEdges = 5000;

// Some vertices, with every edge among them.
struct Picture {
  struct Link {
    size_t from;  // Positions in `vertices`.
    size_t to;
    std::optional<double> weight;
  };

  bool directed = false;
  Vertices vertices;  // The chosen ones, and then the others, nearest first.
  size_t chosen = 0;
  std::vector<Link> links;
  std::string cut;  // Says what was left out, if anything was.
};

// picture.cc: reads the vertices within `hops` of `chosen`, in either
// direction. It keeps the first `max_vertices`, or as many as have no more than
// kMaxPictureEdges edges. With no hops, it needs no neighbour index.
absl::StatusOr<Picture> ReadPicture(const GraphClient& graph, bool directed,
                                    const Vertices& chosen, uint32_t hops,
                                    size_t max_vertices);

// dot.cc: the picture in Graphviz's language.
std::string ToDot(const Picture& picture);

}  // namespace vane

#endif  // VANE_CLIENT_CLI_PICTURE_H_
