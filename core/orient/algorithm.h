#ifndef VANE_CORE_ORIENT_ALGORITHM_H_
#define VANE_CORE_ORIENT_ALGORITHM_H_

#include <cstddef>
#include <cstdint>

#include "core/graph/graph.h"
#include "core/graph/prefetch.h"

namespace vane {

class Ranks;
class Witness;

// Decides which end of each edge stores it.
class Algorithm {
 public:
  virtual ~Algorithm() = default;

  // These need Reserve() first. `changed` receives a 0 or a 1 for each pair.
  virtual void Update(BatchView batch, uint8_t* changed) = 0;
  virtual void Restore(BatchView edges) = 0;
  virtual void RestoreDistinct(BatchView edges) = 0;

  // Every index in the next call will be below `slots`.
  virtual void Reserve(size_t /*slots*/) {}
  // Gives back scratch memory. `renumbered`, unless null, has just been applied
  // to the graph.
  virtual void Tidy(const Renumbering* /*renumbered*/) {}
  virtual size_t memory_bytes() const { return 0; }
  virtual size_t deferred_bytes() const { return 0; }

  // Work that can wait, in slices of about `budget` list entries.
  virtual bool settled() const { return true; }
  virtual void Work(int64_t /*budget*/) {}
  // While it is `on`, updates do none of that work as they go.
  virtual void PutOffWork(bool /*on*/) {}
  // The proof of a lower bound, if the algorithm keeps one.
  virtual const Witness* witness() const { return nullptr; }
  // The density ranks, if it keeps them. They are exact while it is settled.
  virtual Ranks* ranks() { return nullptr; }
};

// The update loop, compiled into each algorithm so that its steps inline. It
// maps ids and drops repeats, which leaves `Self` the paper's procedures:
//
//   Insertion(u, v)        stores the new edge {u, v}
//   Deletion(u, position)  removes that entry of u's list
//   Adoption(u, v)         stores u -> v as it is, when a snapshot is loaded
template <typename Self>
class AlgorithmBase : public Algorithm {
 public:
  explicit AlgorithmBase(Graph* graph) : graph_(*graph) {}

  void Update(BatchView batch, uint8_t* changed) final {
    self().BeforeUpdates();
    ForEachPair<true>(graph_, batch, [&](size_t i, Index a, Index b) {
      if (batch.removes(i)) {
        changed[i] = Delete(a, b);
      } else {
        const bool fresh = Admit(batch.u[i], batch.v[i], a, b);
        if (fresh) self().Insertion(a, b);
        changed[i] = fresh;
      }
    });
    self().AfterUpdates(batch.size());
  }

  void Restore(BatchView edges) final {
    ForEachPair<true>(graph_, edges, [&](size_t i, Index a, Index b) {
      if (Admit(edges.u[i], edges.v[i], a, b)) self().Adoption(a, b);
    });
  }

  void RestoreDistinct(BatchView edges) final {
    ForEachPair<true, false>(graph_, edges, [&](size_t i, Index a, Index b) {
      if (edges.u[i] == edges.v[i]) return;
      AddEdge(edges.u[i], edges.v[i], a, b);
      self().Adoption(a, b);
    });
  }

  void Deletion(Index u, uint32_t position) { graph_.Remove(u, position); }
  void Adoption(Index u, Index v) { graph_.Push(u, v); }
  void BeforeUpdates() {}
  void AfterUpdates(size_t /*count*/) {}

 protected:
  Graph& graph_;

 private:
  Self& self() { return static_cast<Self&>(*this); }

  // Whether {u, v} is a new edge. If so, calls AddEdge().
  [[gnu::always_inline]] bool Admit(VertexId u, VertexId v, Index& a,
                                    Index& b) {
    if (u == v || graph_.Adjacent(a, b)) return false;
    AddEdge(u, v, a, b);
    return true;
  }

  // Counts the edge, and creates its missing ends.
  [[gnu::always_inline]] void AddEdge(VertexId u, VertexId v, Index& a,
                                      Index& b) {
    if (a == kNoVertex) a = graph_.vertices().Add(u);
    if (b == kNoVertex) b = graph_.vertices().Add(v);
    graph_.EdgeAdded(a, b);
  }

  bool Delete(Index a, Index b) {
    int position = graph_.Position(a, b);
    if (position < 0) {
      std::swap(a, b);
      position = graph_.Position(a, b);
      if (position < 0) return false;
    }
    self().Deletion(a, position);
    graph_.EdgeRemoved(a, b);
    return true;
  }
};

// Swaps the ends if `v` has the shorter list. Which has is a coin toss to the
// processor, so this takes no branch.
inline void ShorterFirst(const Graph& graph, Index& u, Index& v) {
  const Index swap =
      (u ^ v) & -static_cast<Index>(graph.OutDegree(v) < graph.OutDegree(u));
  u ^= swap;
  v ^= swap;
}

// The paper's pruning, after an edge was stored at `u`: no repair unless u is
// now at the maximum, none when the maximum is 1, and none while u's list is no
// longer than `fit`.
inline bool NeedsRepair(const Graph& graph, Index u, uint32_t fit) {
  const uint32_t degree = graph.OutDegree(u);
  return degree == graph.MaxOutDegree() && degree > 1 && degree > fit;
}

}  // namespace vane

#endif  // VANE_CORE_ORIENT_ALGORITHM_H_
