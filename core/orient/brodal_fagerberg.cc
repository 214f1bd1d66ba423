// Brodal–Fagerberg: while some vertex has more than `bound` out-edges, flip all
// of them. That ends if the bound is at least twice the arboricity. So each
// insertion earns bound + 1 flips; when they run out the bound was too small,
// and the graph is rebuilt under one `growth` times as large. Brodal and
// Fagerberg, as Algorithm 5 of Borowitz, Großmann and Schulz.

#include <algorithm>
#include <array>
#include <cmath>

#include "core/orient/algorithm.h"
#include "core/orient/endless_cascade.h"
#include "core/orient/spec.h"

namespace vane {
namespace {

class BrodalFagerberg final : public AlgorithmBase<BrodalFagerberg> {
 public:
  BrodalFagerberg(Graph* graph, const Spec& spec)
      : AlgorithmBase(graph),
        growth_(spec.Real("growth")),
        bound_(spec.Whole("bound")) {}

  void Insertion(Index u, Index v) {
    if (!TryInsertion(u, v)) [[unlikely]]
      Rebuild();
  }

  void Adoption(Index u, Index v) {
    graph_.Push(u, v);
    bound_ = std::max(bound_, graph_.OutDegree(u));
    budget_ += bound_ + 1;
  }

  void Tidy(const Renumbering* /*renumbered*/) override {
    stack_.Shrink(0);
    endless_.Tidy();
  }
  size_t memory_bytes() const override { return endless_.memory_bytes(); }

 private:
  // Stores the edge in any case. Returns false if the flips ran out.
  bool TryInsertion(Index u, Index v) {
    graph_.Push(u, v);
    budget_ += bound_ + 1;
    return graph_.OutDegree(u) <= bound_ || Cascade(u);
  }

  bool Cascade(Index u) {
    endless_.Begin();
    stack_.Reserve(1);
    stack_[0] = u;
    for (size_t height = 1; height > 0;) {
      const Index w = stack_[--height];
      budget_ -= graph_.OutDegree(w);
      stack_.Reserve(height + graph_.OutDegree(w));
      height += graph_.FlipAll(w, bound_ + 1, &stack_[height]);
      if (budget_ <= 0 || endless_.Proved(w, bound_)) return false;
    }
    return true;
  }

  void Rebuild() {
    BigArray<std::array<Index, 2>> edges;
    edges.Reserve(graph_.edges());
    size_t count = 0;
    for (Index u = 1; u < graph_.slots(); ++u) {
      for (const Index v : graph_.Out(u)) edges[count++] = {u, v};
    }
    const auto insert = [this](const auto& edge) {
      return TryInsertion(edge[0], edge[1]);
    };
    do {
      bound_ = std::max<uint32_t>(bound_ + 1, std::ceil(growth_ * bound_));
      budget_ = 0;
      for (Index v = 1; v < graph_.slots(); ++v) {
        if (graph_.OutDegree(v) > 0) graph_.Clear(v);
      }
    } while (!std::all_of(edges.data(), edges.data() + count, insert));
  }

  const double growth_;
  uint32_t bound_;
  int64_t budget_ = 0;
  BigArray<Index> stack_;  // The vertices over the bound.
  EndlessCascade endless_{&graph_};
};

}  // namespace

AlgorithmInfo BrodalFagerbergInfo() {
  return {"brodal-fagerberg",
          {{"growth", 2, 1, 2, Parameter::kReal}, {"bound", 1, 1, 65536}},
          Create<BrodalFagerberg>};
}

}  // namespace vane
