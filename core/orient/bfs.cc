// Improving path search: from a vertex u at the maximum, search breadth-first,
// `depth` edges deep, for a vertex y with deg(y) < deg(u) - 1, and flip the
// path. O(Δ^depth) an insertion. Borowitz, Großmann and Schulz, Algorithm 1.

#include "core/orient/algorithm.h"
#include "core/orient/dead_end.h"
#include "core/orient/path_search.h"
#include "core/orient/spec.h"

namespace vane {
namespace {

class Bfs final : public AlgorithmBase<Bfs> {
 public:
  Bfs(Graph* graph, const Spec& spec)
      : AlgorithmBase(graph),
        search_(graph),
        depth_(spec.Whole("depth")),
        fit_(spec.Whole("fit")) {}

  void Insertion(Index u, Index v) {
    graph_.Push(u, v);
    dead_end_.NoteEdge(u, v);
    if (NeedsRepair(graph_, u, fit_)) Improve(u);
  }

  void Deletion(Index u, uint32_t position) {
    dead_end_.NoteDeletion(u, graph_.OutDegree(u) - 1, graph_.Out(u)[position]);
    graph_.Remove(u, position);
  }

  void Adoption(Index u, Index v) {
    graph_.Push(u, v);
    dead_end_.NoteEdge(u, v);
  }

  void Reserve(size_t slots) override { dead_end_.Reserve(slots); }
  void Tidy(const Renumbering* /*renumbered*/) override {
    search_.Tidy();
    dead_end_.Tidy();
  }
  size_t memory_bytes() const override {
    return search_.memory_bytes() + dead_end_.memory_bytes();
  }

 private:
  void Improve(Index u) {
    const uint32_t below = graph_.OutDegree(u) - 1;
    if (dead_end_.Traps(u, below)) return;
    if (search_.Find({u}, below, depth_)) {
      search_.FlipPath();
      dead_end_.NoteFlip(u, below, search_.reached().back().vertex);
    } else if (!search_.gave_up()) {
      dead_end_.NoteFailure(search_.reached(), below);
    }
  }

  PathSearch search_;
  DeadEnd dead_end_;
  const uint32_t depth_;
  const uint32_t fit_;
};

}  // namespace

AlgorithmInfo BfsInfo() {
  return {"bfs", {{"depth", 20, 1, 1e9}, kFit}, Create<Bfs>};
}

}  // namespace vane
