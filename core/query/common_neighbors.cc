// The number of neighbours that two vertices share.
//
// List those of the vertex with fewer, and test each against the other. The
// orientation makes a test cheap, so the larger degree does not matter.

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"
#include "core/query/local.h"

namespace vane::query {
namespace {

class CommonNeighborSearch final : public Search {
 public:
  CommonNeighborSearch(Neighborhoods* graph, Vertex u, Vertex v, Side side,
                       uint64_t* answer)
      : graph_(*graph),
        few_(graph_.Find(u)),
        many_(graph_.Find(v)),
        side_(side),
        answer_(*answer) {}

  absl::StatusOr<bool> Step() override {
    VANE_RETURN_IF_ERROR(candidates_.size() == 0 ? Start() : Test());
    return pending_.empty();
  }

 private:
  absl::Status Start() {
    VANE_ASSIGN_OR_RETURN(const uint64_t few,
                          graph_.SumOfDegrees({few_}, side_));
    VANE_ASSIGN_OR_RETURN(const uint64_t many,
                          graph_.SumOfDegrees({many_}, side_));
    if (many < few) std::swap(few_, many_);
    VANE_ASSIGN_OR_RETURN(candidates_, graph_.List({few_}, side_));
    pending_ = candidates_[0];
    return absl::OkStatus();
  }

  absl::Status Test() {
    VANE_ASSIGN_OR_RETURN(const std::vector<uint8_t> shared,
                          graph_.AreNeighbors(pending_, many_, side_));
    answer_ += std::count(shared.begin(), shared.end(), 1);
    pending_.remove_prefix(shared.size());
    return absl::OkStatus();
  }

  Neighborhoods& graph_;
  Index few_;
  Index many_;
  const Side side_;
  uint64_t& answer_;
  NeighborLists candidates_;
  absl::Span<const Index> pending_;  // Those not yet tested.
};

}  // namespace

std::unique_ptr<Search> SearchCommonNeighbors(SearchSpace space, Vertex u,
                                              Vertex v, Side side,
                                              uint64_t* answer) {
  return std::make_unique<CommonNeighborSearch>(&space.graph, u, v, side,
                                                answer);
}

}  // namespace vane::query
