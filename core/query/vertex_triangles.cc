// The triangles at one vertex, which are the edges among its neighbours.
//
// Mark the neighbours, and count the marks in their lists. Each edge need only
// be seen from one end, so with an orientation this takes at most Δ steps for
// each neighbour, however many edges that one has.

#include "core/base/status_macros.h"
#include "core/query/local.h"

namespace vane::query {
namespace {

class TriangleSearch final : public Search {
 public:
  TriangleSearch(SearchSpace space, Vertex vertex, VertexTriangles* answer)
      : graph_(space.graph),
        marks_(space.values),
        vertex_(graph_.Find(vertex)),
        answer_(*answer) {}

  absl::StatusOr<bool> Step() override {
    VANE_RETURN_IF_ERROR(answer_.neighbors == 0 ? Start() : Count());
    return listed_ == answer_.neighbors;
  }

 private:
  absl::Status Start() {
    for (const Side side : {Side::kOut, Side::kIn}) {
      VANE_ASSIGN_OR_RETURN(const NeighborLists own,
                            graph_.List({vertex_}, side));
      marks_.Reserve(graph_.slots());
      for (const Index v : own.entries) marks_.Set(v, vertex_);
      if (!graph_.directed()) break;
    }
    answer_.neighbors = marks_.indices().size();
    return absl::OkStatus();
  }

  absl::Status Count() {
    const absl::Span<const Index> pending = marks_.indices().subspan(listed_);
    VANE_ASSIGN_OR_RETURN(const NeighborLists lists, graph_.ListOnce(pending));
    marks_.Reserve(graph_.slots());
    for (size_t i = 0; i < lists.size(); ++i) {
      for (const Index v : lists[i]) {
        // A mark is the vertex whose list had it last, so that a mutual pair
        // counts once.
        if (marks_[v] == 0 || marks_[v] == pending[i]) continue;
        marks_.Set(v, pending[i]);
        ++answer_.triangles;
      }
    }
    listed_ += lists.size();
    return absl::OkStatus();
  }

  Neighborhoods& graph_;
  VertexValues& marks_;
  const Index vertex_;
  VertexTriangles& answer_;
  size_t listed_ = 0;  // The neighbours whose lists have been read.
};

}  // namespace

std::unique_ptr<Search> SearchTriangles(SearchSpace space, Vertex vertex,
                                        VertexTriangles* answer) {
  return std::make_unique<TriangleSearch>(space, vertex, answer);
}

}  // namespace vane::query
