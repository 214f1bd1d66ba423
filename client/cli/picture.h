#ifndef VANE_CLIENT_CLI_PICTURE_H_
#define VANE_CLIENT_CLI_PICTURE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "client/graph_view.h"

// The part of a graph that `vane draw` shows.

namespace vane {

inline constexpr size_t kMaxPictureEdges = 5000;
// The edges of one vertex to all the others must fit one batch.
inline constexpr size_t kMaxPictureVertices = 1000;
static_assert(2 * kMaxNameBytes * kMaxPictureVertices <= kMaxBatchNameBytes);

// Vertices, each once, and in a bipartite graph their kinds.
class VertexRoll {
 public:
  // Does nothing if it is there already.
  void Add(Vertex vertex, bool target) {
    if (!seen_.emplace(vertex.Text(), target).second) return;
    list_.Add(vertex);
    targets_.push_back(target);
  }
  size_t size() const { return list_.size(); }
  const Vertices& list() const { return list_; }
  // False in a graph that is not bipartite.
  bool IsTarget(size_t position) const { return targets_[position]; }

 private:
  Vertices list_;
  std::vector<bool> targets_;
  absl::flat_hash_set<std::pair<std::string, bool>> seen_;
};

// Some vertices, with every edge among them.
struct Picture {
  struct Link {
    size_t from;  // Positions in `vertices`.
    size_t to;
    std::optional<double> weight;
    std::optional<Micros> time;
  };

  bool directed = false;
  bool bipartite = false;
  VertexRoll vertices;  // The chosen ones, and then the others, nearest first.
  size_t chosen = 0;
  std::vector<Link> links;
  std::string cut;  // Says what was left out, if anything was.
};

// picture.cc: reads the vertices within `hops` of `chosen`, in either
// direction. It keeps the first `max_vertices`, or as many as have no more than
// kMaxPictureEdges edges. With no hops, it needs no neighbour index.
absl::StatusOr<Picture> ReadPicture(const GraphView& graph,
                                    const GraphOptions& kind,
                                    const VertexRoll& chosen, uint32_t hops,
                                    size_t max_vertices);

// dot.cc: the picture in Graphviz's language.
std::string ToDot(const Picture& picture);

}  // namespace vane

#endif  // VANE_CLIENT_CLI_PICTURE_H_
