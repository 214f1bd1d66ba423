// Descending degrees: a vertex at the maximum hands an edge to its
// out-neighbour with the shortest list, which does the same, for as long as
// that helps. O(Δ³) an insertion. Borowitz, Großmann and Schulz, Algorithm 3.

#include "core/orient/algorithm.h"
#include "core/orient/spec.h"

namespace vane {
namespace {

class Descending final : public AlgorithmBase<Descending> {
 public:
  Descending(Graph* graph, const Spec& spec)
      : AlgorithmBase(graph), fit_(spec.Whole("fit")) {}

  void Insertion(Index u, Index v) {
    graph_.Push(u, v);
    if (!NeedsRepair(graph_, u, fit_)) return;
    for (Lowest lowest = Look(u); Helps(u, lowest.first); lowest = Look(u)) {
      DescendingDegrees(u, lowest.first);
      // A descent lowers no degree but that of u. So if the runner-up is too
      // high already, another look would find nothing.
      if (!Helps(u, lowest.second)) return;
    }
  }

 private:
  // An entry of a list: its out-degree above its position, so that the argmin
  // needs no branch.
  using Entry = uint64_t;
  struct Lowest {
    Entry first = UINT64_MAX;
    Entry second = UINT64_MAX;
  };

  Lowest Look(Index u) const {
    const absl::Span<const Index> list = graph_.Out(u);
    Lowest lowest;
    for (size_t i = 0; i < list.size(); ++i) {
      const Entry entry = Entry{graph_.OutDegree(list[i])} << 32 | i;
      lowest.second = std::min(lowest.second, std::max(lowest.first, entry));
      lowest.first = std::min(lowest.first, entry);
    }
    return lowest;
  }

  bool Helps(Index u, Entry entry) const {
    return (entry >> 32) + 1 < graph_.OutDegree(u);
  }

  // The paper's recursion, as a loop.
  void DescendingDegrees(Index u, Entry entry) {
    for (; Helps(u, entry); entry = Look(u).first) {
      const auto position = static_cast<uint32_t>(entry);
      const Index v = graph_.Out(u)[position];
      graph_.Flip(u, position);
      u = v;
    }
  }

  const uint32_t fit_;
};

}  // namespace

AlgorithmInfo DescendingInfo() {
  return {"descending", {kFit}, Create<Descending>};
}

}  // namespace vane
