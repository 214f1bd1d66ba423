#include "client/cli/picture.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

// Keeps each vertex once, and one more than fit, to show that some do not.
class PictureVertices {
 public:
  explicit PictureVertices(size_t limit) : limit_(limit) {}

  void Add(Vertex vertex) {
    if (!overflowed() && seen_.insert(vertex.Text()).second) list_.Add(vertex);
  }
  bool overflowed() const { return list_.size() > limit_; }
  const Vertices& list() const { return list_; }

  // Adds the neighbours of those from position `first` on.
  absl::Status AddNeighbors(const GraphClient& graph, bool directed,
                            size_t first) {
    Vertices frontier;
    frontier.Append(list_, first);
    std::vector<NeighborList> pages;
    for (const bool incoming : {false, true}) {
      if (incoming && !directed) break;
      VANE_ASSIGN_OR_RETURN(
          const std::vector<NeighborList> more,
          graph.BatchNeighbors(frontier, {incoming}, limit_ + 1));
      pages.insert(pages.end(), more.begin(), more.end());
    }
    // One from each list in turn, so that a hub does not take all the room.
    for (size_t i = 0; i <= limit_; ++i) {
      for (const NeighborList& page : pages) {
        if (i < page.neighbors.size()) Add(page.neighbors[i]);
      }
    }
    return absl::OkStatus();
  }

 private:
  const size_t limit_;
  Vertices list_;
  absl::flat_hash_set<std::string> seen_;
};

// The edges between the vertex at `last` and those before it.
absl::StatusOr<std::vector<Picture::Link>> ReadLinks(const GraphClient& graph,
                                                     bool directed,
                                                     const Vertices& vertices,
                                                     size_t last) {
  Edges pairs;
  pairs.u.Append(vertices, 0, last);
  for (size_t i = 0; i < last; ++i) pairs.v.Add(vertices[last]);
  std::vector<Picture::Link> links;
  for (const bool back : {false, true}) {
    if (back && !directed) break;
    if (back) std::swap(pairs.u, pairs.v);
    VANE_ASSIGN_OR_RETURN(const EdgeValues values, graph.GetEdges(pairs));
    for (size_t i = 0; i < last; ++i) {
      if (values.adjacent[i] == 0) continue;
      links.push_back({back ? last : i, back ? i : last});
      if (!values.weights.empty()) links.back().weight = values.weights[i];
    }
  }
  return links;
}

}  // namespace

absl::StatusOr<Picture> ReadPicture(const GraphClient& graph, bool directed,
                                    const Vertices& chosen, uint32_t hops,
                                    size_t max_vertices) {
  PictureVertices found(max_vertices);
  for (size_t i = 0; i < chosen.size(); ++i) found.Add(chosen[i]);
  Picture picture = {.directed = directed, .chosen = found.list().size()};
  for (size_t first = 0;
       hops-- > 0 && first < found.list().size() && !found.overflowed();) {
    VANE_RETURN_IF_ERROR(found.AddNeighbors(
        graph, directed, std::exchange(first, found.list().size())));
  }

  size_t count = std::min<size_t>(1, found.list().size());
  for (; count < std::min(found.list().size(), max_vertices); ++count) {
    VANE_ASSIGN_OR_RETURN(const auto links,
                          ReadLinks(graph, directed, found.list(), count));
    if (picture.links.size() + links.size() > kMaxPictureEdges) break;
    picture.links.insert(picture.links.end(), links.begin(), links.end());
  }
  picture.vertices.Append(found.list(), 0, count);
  if (count < found.list().size())
    picture.cut = absl::StrCat(
        "the picture is cut to its first ", count, " vertices, ",
        count == max_vertices ? "the limit of --max-vertices"
                              : absl::StrCat("because more would have over ",
                                             kMaxPictureEdges, " edges"));
  return picture;
}

}  // namespace vane
