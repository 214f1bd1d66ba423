#include "client/cli/picture.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

// Whether the vertex at `position` can have edges in this direction.
bool HasSide(const GraphOptions& kind, const VertexRoll& vertices,
             size_t position, bool incoming) {
  return kind.bipartite ? vertices.IsTarget(position) == incoming
                        : kind.directed || !incoming;
}

// Adds the neighbours of those from position `first` on. It stops at one more
// than `limit`, which shows that some do not fit.
absl::Status AddNeighbors(const GraphView& graph, const GraphOptions& kind,
                          size_t first, size_t limit, VertexRoll* found) {
  std::vector<NeighborList> pages[2];
  for (const bool incoming : {false, true}) {
    Vertices frontier;
    for (size_t i = first; i < found->size(); ++i) {
      if (HasSide(kind, *found, i, incoming)) frontier.Add(found->list()[i]);
    }
    VANE_ASSIGN_OR_RETURN(
        pages[incoming], graph.BatchNeighbors(frontier, {incoming}, limit + 1));
  }
  // One from each list in turn, so that a hub does not take all the room.
  for (size_t i = 0; i <= limit; ++i) {
    for (const bool incoming : {false, true}) {
      for (const NeighborList& page : pages[incoming]) {
        if (i < page.neighbors.size() && found->size() <= limit)
          found->Add(page.neighbors[i], kind.bipartite && !incoming);
      }
    }
  }
  return absl::OkStatus();
}

size_t LaterEnd(const Picture::Link& link) {
  return std::max(link.from, link.to);
}

// How many vertices' pairs with all the others fit one batch.
size_t VerticesPerCall(const Vertices& vertices) {
  size_t longest = 1;
  for (size_t i = 0; i < vertices.size(); ++i)
    longest = std::max(longest, vertices[i].name.size());
  const size_t pairs = std::min(kMaxBatch, kMaxBatchNameBytes / (2 * longest));
  return std::max<size_t>(1, pairs / (vertices.size() + 1));
}

// Adds the edges whose later end is at a position from `first` to before `end`,
// in order of that position.
absl::Status AddLinks(const GraphView& graph, const GraphOptions& kind,
                      const VertexRoll& vertices, size_t first, size_t end,
                      std::vector<Picture::Link>* links) {
  Edges pairs;
  for (size_t later = first; later < end; ++later) {
    pairs.u.Append(vertices.list(), 0, later);
    for (size_t i = 0; i < later; ++i) pairs.v.Add(vertices.list()[later]);
  }
  for (const bool back : {false, true}) {
    if (back && !kind.directed) break;
    if (back) std::swap(pairs.u, pairs.v);
    VANE_ASSIGN_OR_RETURN(const EdgeValues values, graph.GetEdges(pairs));
    for (size_t later = first, pair = 0; later < end; ++later) {
      for (size_t i = 0; i < later; ++i, ++pair) {
        Picture::Link link = {back ? later : i, back ? i : later};
        if (values.adjacent[pair] == 0 ||
            (kind.bipartite &&
             (vertices.IsTarget(link.from) || !vertices.IsTarget(link.to))))
          continue;
        if (!values.weights.empty()) link.weight = values.weights[pair];
        if (!values.times.empty()) link.time = values.times[pair];
        links->push_back(link);
      }
    }
  }
  std::ranges::stable_sort(*links, {}, LaterEnd);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Picture> ReadPicture(const GraphView& graph,
                                    const GraphOptions& kind,
                                    const VertexRoll& chosen, uint32_t hops,
                                    size_t max_vertices) {
  VertexRoll found = chosen;
  for (size_t first = 0;
       hops-- > 0 && first < found.size() && found.size() <= max_vertices;) {
    VANE_RETURN_IF_ERROR(AddNeighbors(
        graph, kind, std::exchange(first, found.size()), max_vertices, &found));
  }

  Picture picture = {.directed = kind.directed,
                     .bipartite = kind.bipartite,
                     .chosen = chosen.size()};
  size_t count = std::min(found.size(), max_vertices);
  const size_t per_call = VerticesPerCall(found.list());
  for (size_t first = 1; first < count; first += per_call) {
    VANE_RETURN_IF_ERROR(AddLinks(graph, kind, found, first,
                                  std::min(count, first + per_call),
                                  &picture.links));
    if (picture.links.size() <= kMaxPictureEdges) continue;
    count = LaterEnd(picture.links[kMaxPictureEdges]);
    while (LaterEnd(picture.links.back()) >= count) picture.links.pop_back();
  }
  for (size_t i = 0; i < count; ++i)
    picture.vertices.Add(found.list()[i], found.IsTarget(i));
  if (count < found.size())
    picture.cut = absl::StrCat(
        "the picture is cut to its first ", count, " vertices, ",
        count == max_vertices ? "the limit of --max-vertices"
                              : absl::StrCat("because more would have over ",
                                             kMaxPictureEdges, " edges"));
  return picture;
}

}  // namespace vane
