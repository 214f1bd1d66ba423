// A vertex's non-neighbours, ranked by the neighbours that they share with it
// (Liben-Nowell and Kleinberg, 2003). With direction, they are ranked by how
// many of its out-neighbours point to them.
//
// Count how often each vertex appears in the neighbours' lists, and keep the
// best in a heap.

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/limits.h"
#include "core/query/local.h"

namespace vane::query {
namespace {

class SuggestionSearch final : public Search {
 public:
  SuggestionSearch(SearchSpace space, Vertex vertex, uint32_t limit,
                   Suggestions* answer)
      : graph_(space.graph),
        counts_(space.values),
        vertex_(graph_.Find(vertex)),
        limit_(limit),
        answer_(*answer) {}

  absl::StatusOr<bool> Step() override {
    if (counts_.indices().empty()) {
      VANE_RETURN_IF_ERROR(Start());
    } else if (listed_ < excluded_) {
      VANE_RETURN_IF_ERROR(Count());
    } else {
      return Rank();
    }
    return false;
  }

 private:
  static constexpr size_t kRankedPerStep = 4096;

  // The vertex and its neighbours come first among the indices with a count.
  absl::Status Start() {
    VANE_ASSIGN_OR_RETURN(const NeighborLists own,
                          graph_.List({vertex_}, Side::kOut));
    counts_.Reserve(graph_.slots());
    counts_.Set(vertex_, 1);
    counts_.IncrementAll(own.entries);
    ranked_ = excluded_ = counts_.indices().size();
    return absl::OkStatus();
  }

  absl::Status Count() {
    VANE_ASSIGN_OR_RETURN(
        const NeighborLists lists,
        graph_.List(counts_.indices().first(excluded_).subspan(listed_),
                    Side::kOut));
    counts_.Reserve(graph_.slots());
    counts_.IncrementAll(lists.entries);
    listed_ += lists.size();
    return absl::OkStatus();
  }

  bool Rank() {
    const auto better = [this](Index a, Index b) {
      if (counts_[a] != counts_[b]) return counts_[a] > counts_[b];
      return graph_.VertexAt(a) < graph_.VertexAt(b);
    };
    for (const Index v : counts_.indices().subspan(ranked_, kRankedPerStep)) {
      if (best_.size() == limit_) {
        if (!better(v, best_.front())) continue;
        std::pop_heap(best_.begin(), best_.end(), better);
        best_.pop_back();
      }
      best_.push_back(v);
      std::push_heap(best_.begin(), best_.end(), better);
    }
    ranked_ += kRankedPerStep;
    if (ranked_ < counts_.indices().size()) return false;
    std::sort_heap(best_.begin(), best_.end(), better);
    for (const Index v : best_) {
      answer_.vertices.Add(graph_.VertexAt(v));
      answer_.counts.push_back(counts_[v]);
    }
    return true;
  }

  Neighborhoods& graph_;
  VertexValues& counts_;
  const Index vertex_;
  const uint32_t limit_;
  Suggestions& answer_;

  // Positions in counts_.indices().
  size_t listed_ = 1;        // The next neighbour to read.
  size_t excluded_ = 0;      // The end of the neighbours.
  size_t ranked_ = 0;        // The next candidate to rank.
  std::vector<Index> best_;  // A heap, with the worst of them on top.
};

}  // namespace

absl::Status CheckSuggestionLimit(uint32_t limit) {
  if (limit >= 1 && limit <= kMaxSuggestions) return absl::OkStatus();
  return Error(Reason::kBadValue,
               absl::StrCat("ask for 1 to ", kMaxSuggestions, " suggestions"));
}

std::unique_ptr<Search> SearchSuggestions(SearchSpace space, Vertex vertex,
                                          uint32_t limit, Suggestions* answer) {
  return std::make_unique<SuggestionSearch>(space, vertex, limit, answer);
}

}  // namespace vane::query
