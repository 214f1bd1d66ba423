// A path or a cycle with the fewest edges, along which time may have to rise.
//
// One search goes forwards from the first vertex, and one backwards from the
// last, a level at a time. After k levels the first knows the earliest time at
// which k edges can reach each vertex, and the second the latest time at which
// k edges can leave it for the end. A vertex is visited again whenever a longer
// route reaches it at a better time. The first vertex that is reached no later
// than it must be left completes a shortest route. If time does not matter, all
// times are 0, and this is breadth-first search from both ends.
//
// A cycle is a route from a vertex to itself. Without direction it must not
// come back along the edge by which it left. So each vertex then keeps its two
// best visits that began with different edges. One of those two always differs
// from the edge that the other search began with.

#include "core/query/route.h"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/graph/packed_runs.h"

namespace vane::query {
namespace {

class TwoEndedSearch final : public RouteSearch {
 public:
  TwoEndedSearch(SearchSpace space, Vertex from, std::optional<Vertex> to,
                 const PathOptions& options, Path* answer)
      : graph_(space.graph),
        places_(space.values),
        ends_{graph_.Find(from), graph_.Find(to.value_or(from))},
        cycle_(!to),
        two_visits_(cycle_ && !graph_.directed()),
        in_time_order_(options.in_time_order),
        hops_left_(options.max_hops),
        answer_(*answer) {}

  absl::StatusOr<bool> Step() override {
    if (visits_.empty()) return Start();
    if (list_ == lists_.size()) {
      if (read_ == level_.size() && !StartLevel()) return true;
      VANE_RETURN_IF_ERROR(ReadLists());
    }
    const size_t known = frontiers_[end_].size();
    if (FollowSomeEdges()) return true;
    VANE_RETURN_IF_ERROR(CountEdges(end_, known));
    return false;
  }

  size_t memory_bytes() const override {
    // A visit may also be in a frontier, and in the three columns of a level.
    return visits_.capacity() * (sizeof(Visit) + 20) +
           best_.capacity() * sizeof(Best) +
           lists_.entries.capacity() * sizeof(LogEntry);
  }

 private:
  // By end: 0 is the search from the first vertex, and 1 that from the last.
  static constexpr Side kRouteSides[] = {Side::kOut, Side::kIn};

  // A position in `visits_`.
  using VisitId = uint32_t;
  static constexpr VisitId kNoVisit = 0;

  // The last edge of a route from one of the ends.
  struct Visit {
    // The edge's time, negated in the backward search. Lower is better.
    Micros cost = 0;
    double weight = 0;
    Index vertex = kNoVertex;
    VisitId parent = kNoVisit;
    // With `two_visits_`: the route's first vertex after its end.
    Index gate = kNoVertex;
  };
  // A vertex's best visit and its second best, from each end.
  using Best = std::array<std::array<VisitId, 2>, 2>;

  absl::StatusOr<bool> Start() {
    if (ends_[0] == kNoVertex || ends_[1] == kNoVertex) return true;
    if (ends_[0] == ends_[1] && !cycle_) return StayInPlace();
    places_.Reserve(graph_.slots());
    // Most searches stay this small.
    visits_.reserve(32);
    best_.reserve(32);
    visits_.emplace_back();
    for (const uint32_t end : {0, 1}) {
      BestAt(ends_[end])[end][0] = visits_.size();
      frontiers_[end].push_back(visits_.size());
      visits_.push_back(
          {.cost = end == 0 ? kMinTime : -kMaxTime, .vertex = ends_[end]});
      VANE_RETURN_IF_ERROR(CountEdges(end, 0));
    }
    return false;
  }

  // A vertex that has an edge has a path to itself.
  absl::StatusOr<bool> StayInPlace() {
    for (const Side side : kRouteSides) {
      VANE_ASSIGN_OR_RETURN(const NeighborLists own,
                            graph_.List({ends_[0]}, side));
      if (own.entries.empty()) continue;
      answer_.vertices.Add(graph_.VertexAt(ends_[0]));
      break;
    }
    return true;
  }

  // Returns false if the search is over.
  bool StartLevel() {
    end_ = edges_[1] < edges_[0] ? 1 : 0;
    if (edges_[end_] == 0) return false;
    answer_.hop_limit_reached = hops_left_-- == 0;
    level_.swap(frontiers_[end_]);
    frontiers_[end_].clear();
    level_vertices_.clear();
    level_times_.clear();
    for (const VisitId id : level_) {
      level_vertices_.push_back(visits_[id].vertex);
      level_times_.push_back(end_ == 0 ? visits_[id].cost : -visits_[id].cost);
    }
    read_ = 0;
    edges_[end_] = 0;
    first_new_ = visits_.size();
    return !answer_.hop_limit_reached;
  }

  // Reads the edges of the level's next few visits.
  absl::Status ReadLists() {
    const auto pending = absl::MakeConstSpan(level_vertices_).subspan(read_);
    const auto bounds = absl::MakeConstSpan(level_times_).subspan(read_);
    const Side side = kRouteSides[end_];
    VANE_ASSIGN_OR_RETURN(lists_, in_time_order_
                                      ? graph_.ListEvents(pending, side, bounds)
                                      : graph_.List(pending, side));
    list_ = entry_ = 0;
    places_.Reserve(graph_.slots());
    if (!lists_.weights.empty()) weighted_ = true;
    return absl::OkStatus();
  }

  // Returns whether one of them completes the answer. A hub takes several
  // calls.
  bool FollowSomeEdges() {
    constexpr size_t kEdgesPerStep = 8192;
    const size_t pause = entry_ + kEdgesPerStep;
    for (; list_ < lists_.size(); ++list_, ++read_) {
      for (; entry_ < lists_.ends[list_]; ++entry_) {
        if (entry_ == pause) return false;
        Visit visit = {.vertex = lists_.entries[entry_],
                       .parent = level_[read_]};
        if (in_time_order_)
          visit.cost = end_ == 0 ? lists_.times[entry_] : -lists_.times[entry_];
        if (!lists_.weights.empty()) visit.weight = lists_.weights[entry_];
        if (Arrive(visit)) return true;
      }
    }
    return false;
  }

  Best& BestAt(Index v) {
    if (places_[v] == 0) {
      best_.emplace_back();
      places_.Set(v, best_.size());
    }
    return best_[places_[v] - 1];
  }

  // Follows one edge, and returns whether that completes the answer.
  bool Arrive(Visit visit) {
    const Visit& parent = visits_[visit.parent];
    if (two_visits_)
      visit.gate = parent.parent == kNoVisit ? visit.vertex : parent.gate;
    Best& best = BestAt(visit.vertex);
    for (const VisitId id : best[1 - end_]) {
      if (id == kNoVisit) break;
      const Visit& other = visits_[id];
      const Index other_gate =
          other.parent == kNoVisit ? parent.vertex : other.gate;
      if (visit.cost + other.cost > 0 ||
          (two_visits_ && visit.gate == other_gate))
        continue;
      end_ == 0 ? Join(visit, other) : Join(other, visit);
      return true;
    }
    if (visit.vertex != ends_[end_]) Keep(visit, best[end_]);
    return false;
  }

  // Records a visit, if it is better than one that its vertex has.
  void Keep(const Visit& visit, std::array<VisitId, 2>& best) {
    const bool rivals_first =
        best[0] == kNoVisit || visits_[best[0]].gate == visit.gate;
    VisitId& rival = best[rivals_first ? 0 : 1];
    if (rival != kNoVisit && visits_[rival].cost <= visit.cost) return;
    // A visit of this level has no children yet, so it can be overwritten.
    if (rival < first_new_) {
      rival = visits_.size();
      frontiers_[end_].push_back(rival);
      visits_.emplace_back();
    }
    visits_[rival] = visit;
    if (!rivals_first && visit.cost < visits_[best[0]].cost)
      std::swap(best[0], best[1]);
  }

  // Counts the edges of a frontier's vertices, from position `first` on.
  absl::Status CountEdges(uint32_t end, size_t first) {
    counted_.clear();
    for (size_t i = first; i < frontiers_[end].size(); ++i)
      counted_.push_back(visits_[frontiers_[end][i]].vertex);
    VANE_ASSIGN_OR_RETURN(const uint64_t edges,
                          graph_.SumOfDegrees(counted_, kRouteSides[end]));
    edges_[end] += edges;
    return absl::OkStatus();
  }

  // Makes the answer of two visits to one vertex.
  void Join(const Visit& forward, const Visit& backward) {
    const auto add_edge = [this](Micros time, double weight, Index to) {
      if (in_time_order_) answer_.times.push_back(time);
      if (weighted_) answer_.weights.push_back(weight);
      answer_.vertices.Add(graph_.VertexAt(to));
    };
    std::vector<const Visit*> first_part;
    for (const Visit* at = &forward; at->parent != kNoVisit;
         at = &visits_[at->parent])
      first_part.push_back(at);
    std::ranges::reverse(first_part);
    answer_.vertices.Add(graph_.VertexAt(ends_[0]));
    for (const Visit* at : first_part)
      add_edge(at->cost, at->weight, at->vertex);
    for (const Visit* at = &backward; at->parent != kNoVisit;
         at = &visits_[at->parent])
      add_edge(-at->cost, at->weight, visits_[at->parent].vertex);
  }

  Neighborhoods& graph_;
  VertexValues& places_;  // One more than each vertex's position in `best_`.
  const Index ends_[2];
  const bool cycle_;
  const bool two_visits_;
  const bool in_time_order_;
  bool weighted_ = false;
  uint32_t hops_left_;
  Path& answer_;

  std::vector<Visit> visits_;
  std::vector<Best> best_;
  std::vector<VisitId> frontiers_[2];
  uint64_t edges_[2] = {};  // Of each frontier's vertices.
  std::vector<Index> counted_;

  // The level that is being read.
  uint32_t end_ = 0;
  std::vector<VisitId> level_;
  std::vector<Index> level_vertices_;
  std::vector<Micros> level_times_;
  size_t read_ = 0;        // Its visits whose edges have all been followed.
  VisitId first_new_ = 0;  // The first visit that it has made.
  // The edges of some of its visits, and the next of those to follow.
  NeighborLists lists_;
  size_t list_ = 0;
  size_t entry_ = 0;
};

}  // namespace

absl::Status CheckPathOptions(const GraphOptions& graph,
                              const PathOptions& options) {
  if (options.max_hops == 0)
    return Error(Reason::kBadValue, "allow at least one hop");
  if (graph.bipartite)
    return Error(Reason::kBipartite,
                 "in a bipartite graph no edge leads on from a target, so "
                 "there are no paths or cycles to follow");
  if (options.in_time_order && !graph.times)
    return Error(Reason::kOptionOff,
                 "the order of time needs a graph created with --times");
  return absl::OkStatus();
}

std::unique_ptr<RouteSearch> SearchRoute(SearchSpace space, Vertex from,
                                         std::optional<Vertex> to,
                                         const PathOptions& options,
                                         Path* answer) {
  return std::make_unique<TwoEndedSearch>(space, from, to, options, answer);
}

}  // namespace vane::query
