// Egalitarian: the least possible Δ, and every vertex's density rank.
//
// The rank of a vertex is the largest k for which it lies in the smallest set S
// that maximises edges(S) - (k - 1)·|S|. (Zhang and others, "Efficient
// Algorithms for Density Decomposition on Large Static and Dynamic Graphs",
// 2024.) Labels are the ranks exactly when three rules hold:
//
//   1. A vertex of rank k has k - 1 out-edges, or k, and is then called full.
//   2. Edges point to the same rank or a higher one.
//   3. Within its rank, every vertex can be reached from a full one.
//
// The top rank then has more than Δ - 1 edges per vertex, and is the witness.
//
// An update keeps rule 2 at once, and lists the vertices at which it may have
// broken another. Repair() then mends a whole batch, and can pause anywhere,
// since one search may cross a whole rank. It first deals with long lists,
// which only raises ranks, and then with the rest, which only lowers them.

#include <utility>

#include "core/base/steps.h"
#include "core/orient/algorithm.h"
#include "core/orient/rank_search.h"
#include "core/orient/ranks.h"
#include "core/orient/spec.h"
#include "core/orient/work_list.h"

namespace vane {
namespace {

class Egalitarian final : public AlgorithmBase<Egalitarian> {
 public:
  Egalitarian(Graph* graph, const Spec& /*spec*/)
      : AlgorithmBase(graph), search_(graph, &ranks_) {}

  void Insertion(Index u, Index v) {
    if (Order(v) < Order(u)) std::swap(u, v);
    Store(u, v);
    if (Excess(u) > 1 || (Excess(u) == 1 && !ShedAtAGlance(u))) long_.Add(u);
  }

  void Deletion(Index u, uint32_t position) {
    const Index v = graph_.Out(u)[position];
    search_.RemoveEdge(u, position);
    ranks_.EdgeRemoved(u);
    if (ranks_[v] == ranks_[u]) Doubt(v);
    Doubt(u);
    for (const Index end : {u, v}) {
      if (graph_.Degree(end) == 1) SetRank(end, 0);
    }
  }

  void Adoption(Index u, Index v) {
    Store(u, v);
    adopted_ = true;
  }

  void BeforeUpdates() {
    if (adopted_) Work(INT64_MAX);
  }

  bool settled() const override {
    return repair_.done() && !adopted_ && long_.empty() && short_.empty() &&
           doubted_.empty();
  }
  void Work(int64_t budget) override {
    if (settled()) return;
    if (repair_.done()) repair_ = Repair();
    repair_.Run(budget);
  }
  Ranks* ranks() override { return &ranks_; }

  void Reserve(size_t slots) override {
    // Every change begins with this call, and none may come amid a search.
    repair_.Finish();
    ranks_.Reserve(slots);
    search_.Reserve(slots);
    for (WorkList* list : {&long_, &short_, &doubted_}) list->Reserve(slots);
  }

  void Tidy(const Renumbering* renumbered) override {
    search_.Tidy(renumbered != nullptr);
    if (renumbered != nullptr) ranks_.CloseGaps(graph_.slots());
  }

  size_t memory_bytes() const override {
    return graph_.slots() * sizeof(Rank) + search_.memory_bytes() +
           long_.memory_bytes() + short_.memory_bytes() +
           doubted_.memory_bytes();
  }
  size_t deferred_bytes() const override {
    return search_.has_in_lists()
               ? 0
               : InLists::UsualBytes(graph_.slots(), graph_.edges());
  }

 private:
  // By rank, and then by out-degree.
  uint64_t Order(Index v) const {
    return uint64_t{ranks_[v]} << 32 | graph_.OutDegree(v);
  }
  // Rule 1 wants 0 or -1.
  int64_t Excess(Index v) const {
    return int64_t{graph_.OutDegree(v)} - ranks_[v];
  }
  void Store(Index u, Index v) {
    search_.AddEdge(u, v);
    ranks_.EdgeAdded(u);
  }
  void SetRank(Index v, int rank) {
    ranks_.Set(v, rank, graph_.OutDegree(v));
    search_.ForgetLabel(v);
  }
  // Has `v` checked against rules 1 and 3, unless it is full.
  void Doubt(Index v) {
    if (Excess(v) < -1) short_.Add(v);
    if (Excess(v) < 0) doubted_.Add(v);
  }

  Steps Repair() {
    if (adopted_) co_yield RankAdoptedEdges();
    if (!long_.empty()) co_yield ShedFromLongLists();
    if (doubted_.empty()) co_return;
    if (!search_.has_in_lists()) co_yield search_.BuildInLists();
    co_yield FillShortLists();
    co_yield CheckDoubted();
  }

  // Passes an edge along a path to a vertex that is not full. If there is none,
  // all that the search reached is too dense for its rank, and rises.
  Steps ShedFromLongLists() {
    while (!long_.empty()) {
      co_yield 1;
      for (const Index u = long_.Take(); Excess(u) > 0;) {
        search_.StartForward(u);
        while (search_.searching()) co_yield search_.Continue();
        while (search_.flipping()) co_yield search_.ContinueFlipping();
        if (search_.found()) continue;
        for (const RankSearch::Node& node : search_.reached()) {
          SetRank(node.vertex, ranks_[node.vertex] + 1);
          co_yield 4;
        }
      }
    }
  }

  // The same, if the search ends with the out-list of `u`, as most do.
  bool ShedAtAGlance(Index u) {
    const RankSearch::Glance glance = search_.PassToNeighbor(u);
    if (glance == RankSearch::Glance::kAlone) SetRank(u, ranks_[u] + 1);
    return glance != RankSearch::Glance::kUnknown;
  }

  // Takes an edge along a path from a full vertex. That leaves `u` able to
  // reach the whole path, so checking `u` later will do for all of it.
  Steps FillShortLists() {
    while (!short_.empty()) {
      co_yield 1;
      for (const Index u = short_.Take(); Excess(u) < -1;) {
        search_.StartBackward(u);
        while (search_.searching()) co_yield search_.Continue();
        while (search_.flipping()) co_yield search_.ContinueFlipping();
        if (!search_.found()) co_yield Fall();
      }
    }
  }

  // Rule 3.
  Steps CheckDoubted() {
    search_.ForgetProofs();
    while (!doubted_.empty()) {
      co_yield 4;
      const Index u = doubted_.Take();
      if (Excess(u) == 0) continue;
      search_.StartProof(u);
      while (search_.searching()) co_yield search_.Continue();
      if (!search_.found()) co_yield Fall();
    }
  }

  // No full vertex reaches what the last search reached, so all that falls. Its
  // out-neighbours in the old rank may have depended on it.
  Steps Fall() {
    const Rank rank = ranks_[search_.reached().front().vertex];
    for (const RankSearch::Node& node : search_.reached()) {
      SetRank(node.vertex, rank - 1);
      Doubt(node.vertex);
      co_yield 4;
    }
    for (const RankSearch::Node& node : search_.reached()) {
      for (const Index w : graph_.Out(node.vertex)) {
        if (ranks_[w] == rank) Doubt(w);
      }
      co_yield 8 + rank;
    }
  }

  // These labels keep rules 2 and 3 under any orientation, and rule 1 too under
  // one that was saved while it was settled.
  Steps RankAdoptedEdges() {
    BigArray<Rank> labels;
    labels.Reserve(graph_.slots());
    const auto out = [this](Index v) { return graph_.Out(v); };
    co_yield ReadRanks(graph_.slots(), out, labels.data());
    for (Index v = 1; v < graph_.slots(); ++v) {
      SetRank(v, labels[v]);
      if (Excess(v) > 0) long_.Add(v);
      if (Excess(v) < -1) Doubt(v);
      co_yield 2;
    }
    adopted_ = false;
  }

  Ranks ranks_;
  RankSearch search_;
  WorkList long_;     // Those with too many out-edges.
  WorkList short_;    // Those with too few. They are in `doubted_` too.
  WorkList doubted_;  // Those that no full vertex may reach.
  bool adopted_ = false;
  Steps repair_;
};

}  // namespace

AlgorithmInfo EgalitarianInfo() {
  return {"egalitarian", {}, Create<Egalitarian>};
}

}  // namespace vane
