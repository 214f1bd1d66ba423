// A shortest path, by breadth-first search from both ends (Pohl, 1971).
//
// One search follows edges forwards from the first vertex, and the other
// backwards from the last. The one whose frontier has fewer edges advances by a
// whole level. Since the two have not met before, the first edge that joins
// them completes a shortest path.

#include <algorithm>
#include <utility>

#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/query/local.h"

namespace vane::query {
namespace {

class PathSearch final : public Search {
 public:
  PathSearch(SearchSpace space, Vertex from, Vertex to, uint32_t max_hops,
             Path* answer, uint64_t* budget)
      : graph_(space.graph),
        reached_(space.values),
        from_(graph_.Find(from)),
        to_(graph_.Find(to)),
        hops_left_(max_hops),
        answer_(*answer),
        budget_(budget) {}

  absl::StatusOr<bool> Step() override {
    if (reached_.indices().empty()) return Start();
    if (pending_.empty()) {
      const uint64_t edges = std::min(edges_[0], edges_[1]);
      if (!StartLevel()) return true;
      if (budget_ != nullptr && edges > *budget_)
        return Error(Reason::kWorkLimit,
                     "the search for a path needs more work than one request "
                     "may do; allow fewer hops");
      if (budget_ != nullptr) *budget_ -= edges;
    }
    VANE_ASSIGN_OR_RETURN(const NeighborLists lists,
                          graph_.List(pending_, kSides[end_]));
    reached_.Reserve(graph_.slots());
    const size_t known = frontiers_[end_].size();
    for (size_t i = 0; i < lists.size(); ++i) {
      for (const Index v : lists[i]) {
        if (reached_[v] == 0) {
          Reach(v, pending_[i], end_);
        } else if (reached_[v] % 2 != end_) {
          end_ == 0 ? Join(pending_[i], v) : Join(v, pending_[i]);
          return true;
        }
      }
    }
    pending_.remove_prefix(lists.size());
    VANE_RETURN_IF_ERROR(CountEdges(end_, known));
    return false;
  }

 private:
  // By end: 0 is the search from the first vertex, and 1 that from the last.
  static constexpr Side kSides[] = {Side::kOut, Side::kIn};

  absl::StatusOr<bool> Start() {
    if (from_ == kNoVertex || to_ == kNoVertex) return true;
    reached_.Reserve(graph_.slots());
    Reach(from_, from_, 0);
    Reach(to_, to_, 1);
    VANE_RETURN_IF_ERROR(CountEdges(0, 0));
    VANE_RETURN_IF_ERROR(CountEdges(1, 0));
    if (from_ != to_) return false;
    if (edges_[0] + edges_[1] > 0) answer_.vertices.Add(graph_.VertexAt(from_));
    return true;
  }

  // Returns false if the search is over.
  bool StartLevel() {
    end_ = edges_[1] < edges_[0] ? 1 : 0;
    if (edges_[end_] == 0) return false;
    answer_.hop_limit_reached = hops_left_-- == 0;
    level_ = std::exchange(frontiers_[end_], {});
    pending_ = level_;
    edges_[end_] = 0;
    return !answer_.hop_limit_reached;
  }

  // A vertex's value packs its parent and the end that reached it. The two ends
  // are their own parents.
  void Reach(Index v, Index parent, uint32_t end) {
    reached_.Set(v, 2 * parent + end);
    frontiers_[end].push_back(v);
  }

  // Counts the edges of a frontier's vertices, from position `first` on.
  absl::Status CountEdges(uint32_t end, size_t first) {
    VANE_ASSIGN_OR_RETURN(
        const uint64_t edges,
        graph_.SumOfDegrees(absl::MakeSpan(frontiers_[end]).subspan(first),
                            kSides[end]));
    edges_[end] += edges;
    return absl::OkStatus();
  }

  // Makes the path through the edge from `u` to `v`.
  void Join(Index u, Index v) {
    std::vector<Index> path = {u};
    while (path.back() != from_) path.push_back(reached_[path.back()] / 2);
    std::reverse(path.begin(), path.end());
    path.push_back(v);
    while (path.back() != to_) path.push_back(reached_[path.back()] / 2);
    for (const Index step : path) answer_.vertices.Add(graph_.VertexAt(step));
  }

  Neighborhoods& graph_;
  VertexValues& reached_;
  const Index from_;
  const Index to_;
  uint32_t hops_left_;
  Path& answer_;
  uint64_t* const budget_;

  std::vector<Index> frontiers_[2];
  uint64_t edges_[2] = {};  // Of each frontier's vertices.
  uint32_t end_ = 0;        // That is advancing.
  std::vector<Index> level_;
  absl::Span<const Index> pending_;  // The part of `level_` not yet read.
};

}  // namespace

std::unique_ptr<Search> SearchPath(SearchSpace space, Vertex from, Vertex to,
                                   uint32_t max_hops, Path* answer,
                                   uint64_t* budget) {
  return std::make_unique<PathSearch>(space, from, to, max_hops, answer,
                                      budget);
}

}  // namespace vane::query
