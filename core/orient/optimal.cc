// Optimal: the least possible Δ, with a proof.
//
// No list is longer than a cap K. The proof is a witness: a vertex set S with
// more than (K - 1)·|S| edges inside, which no orientation can spread more
// thinly. When an edge finds no room under K, the vertices it could reach are
// all full, and they are the witness for K + 1. When deletions spoil the
// witness, lowering moves an edge off each vertex at K, until none is left and
// K falls, or one move fails and so yields a new witness.
//
// In a large graph that is almost full, each search for room crosses much of
// it. So inserts have a budget for searching, and when that runs out K rises by
// one with no proof. Lowering then finds the proof or takes K back.

#include <algorithm>

#include "core/orient/algorithm.h"
#include "core/orient/peaks.h"
#include "core/orient/placer.h"
#include "core/orient/spec.h"
#include "core/orient/witness.h"

namespace vane {
namespace {

// Each update earns lowering this many list entries of work, which bounds its
// amortised cost. Savings are capped, which bounds a slice.
constexpr int64_t kAllowancePerUpdate = 16;
constexpr int64_t kMaxAllowance = 1 << 14;
// The same for inserts' searches, in vertices.
constexpr int64_t kVisitsPerUpdate = 2;
constexpr int64_t kMaxVisits = 1 << 17;
constexpr int64_t kMaxUncachedVisits = 1 << 14;

class Optimal final : public AlgorithmBase<Optimal> {
 public:
  Optimal(Graph* graph, const Spec& /*spec*/)
      : AlgorithmBase(graph), peaks_(graph), placer_(graph) {}

  void Insertion(Index u, Index v) {
    witness_.EdgeAdded(u, v);
    ShorterFirst(graph_, u, v);
    if (graph_.OutDegree(u) < cap_) {
      Store(u, v);
    } else {
      InsertBetweenFull({u, v});
    }
  }

  void Deletion(Index u, uint32_t position) {
    const Index v = graph_.Out(u)[position];
    graph_.Remove(u, position);
    placer_.Forget(u);
    witness_.EdgeRemoved(u, v);
    if (graph_.Degree(u) == 1) witness_.VertexRemoved(u);
    if (graph_.Degree(v) == 1) witness_.VertexRemoved(v);
  }

  void Adoption(Index u, Index v) {
    witness_.EdgeAdded(u, v);
    Store(u, v);
    cap_ = std::max(cap_, graph_.MaxOutDegree());
  }

  void AfterUpdates(size_t count) {
    visits_ =
        std::min<int64_t>(placer_.cached() ? kMaxVisits : kMaxUncachedVisits,
                          visits_ + kVisitsPerUpdate * count);
    allowance_ = std::min<int64_t>(kMaxAllowance,
                                   allowance_ + kAllowancePerUpdate * count);
    if (allowance_ > 0 && !put_off_) allowance_ -= Lower(allowance_);
  }

  bool settled() const override {
    // The whole graph is a witness too.
    return cap_ == 0 || witness_.Exceeds(cap_ - 1) ||
           graph_.edges() > uint64_t{cap_ - 1} * graph_.vertex_count();
  }
  void Work(int64_t budget) override { Lower(budget); }
  void PutOffWork(bool on) override { put_off_ = on; }
  const Witness* witness() const override { return &witness_; }

  void Reserve(size_t slots) override {
    witness_.Reserve(slots);
    peaks_.Reserve(slots);
    placer_.Reserve(slots);
  }

  void Tidy(const Renumbering* renumbered) override {
    placer_.Tidy(renumbered != nullptr);
    if (renumbered == nullptr) return;
    witness_.Renumber(*renumbered, graph_.slots());
    peaks_.Rebuild();
  }

  size_t memory_bytes() const override {
    return placer_.memory_bytes() + witness_.members().memory_bytes();
  }

 private:
  void Store(Index u, Index v) {
    graph_.Push(u, v);
    peaks_.Note(u);
  }

  [[gnu::noinline]] void InsertBetweenFull(Placer::Edge edge) {
    // The old witness may prove already that there is no room.
    if (!witness_.Exceeds(cap_)) {
      const uint64_t before = placer_.work();
      const uint64_t visits_before = placer_.visits();
      // Raise the cap without proof only if the current cap is proved. So
      // inserts leave it at most one too high.
      const bool placed =
          PlaceOrProve(edge, cap_, settled() ? visits_ : SIZE_MAX);
      visits_ -= std::min<int64_t>(visits_, placer_.visits() - visits_before);
      if (placed) return;
      // Lowering waits until this search is paid for. Otherwise one edge
      // toggled at the threshold would bring it about again and again.
      allowance_ =
          std::min(allowance_, -static_cast<int64_t>(placer_.work() - before));
    }
    ++cap_;
    placer_.ForgetAll();
    Store(edge.at, edge.other);
  }

  // Stores `edge` within `cap`. Or else leaves an edge over, and keeps the
  // proof that this cannot be avoided as the new witness, unless the search
  // for it would pass `limit` vertices.
  bool PlaceOrProve(Placer::Edge& edge, uint32_t cap, size_t limit = SIZE_MAX) {
    ShorterFirst(graph_, edge.at, edge.other);
    if (graph_.OutDegree(edge.at) < cap) {
      Store(edge.at, edge.other);
      return true;
    }
    if (const Index grown = placer_.Place(edge, cap, limit);
        grown != kNoVertex) {
      peaks_.Note(grown);
      return true;
    }
    if (placer_.gave_up()) return false;
    witness_.Clear();
    for (const PathSearch::Node& node : placer_.reached())
      witness_.Add(node.vertex, graph_.OutDegree(node.vertex));
    witness_.EdgeAdded(edge.at, edge.other);
    return false;
  }

  // Returns the work done, which may pass `budget` by one search.
  int64_t Lower(int64_t budget) {
    int64_t work = 0;
    while (work < budget && !settled()) {
      if (graph_.MaxOutDegree() < cap_) {
        cap_ = graph_.MaxOutDegree();
        placer_.ForgetAll();
        continue;
      }
      const uint64_t before = placer_.work();
      Shed(peaks_.Next(work));
      work += 1 + static_cast<int64_t>(placer_.work() - before);
    }
    return work;
  }

  // Takes an edge off `u`, which is at the cap, and places it one level lower.
  void Shed(Index u) {
    Placer::Edge edge = {u, graph_.Out(u).back()};
    graph_.Remove(u, cap_ - 1);
    graph_.CountFlips(1);
    if (PlaceOrProve(edge, cap_ - 1)) return;
    placer_.ForgetAll();
    // The room made at `u` is still there.
    VANE_CHECK(PlaceOrProve(edge, cap_));
  }

  uint32_t cap_ = 0;
  int64_t allowance_ = 0;
  int64_t visits_ = kMaxVisits;
  bool put_off_ = false;
  Witness witness_;
  Peaks peaks_;
  Placer placer_;
};

}  // namespace

AlgorithmInfo OptimalInfo() { return {"optimal", {}, Create<Optimal>}; }

}  // namespace vane
