#ifndef VANE_SERVER_DB_RANKS_READ_H_
#define VANE_SERVER_DB_RANKS_READ_H_

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"
#include "server/db/long_read.h"

namespace vane {

// The ranks of some vertices, whose ids are given as text. Its read must name
// no subject, since a write anywhere in the graph can move a rank.
class RanksRead final : public LongRead {
 public:
  RanksRead(NameList ids, bool incoming)
      : ids_(std::move(ids)), incoming_(incoming) {}

  absl::StatusOr<Plan> Check(const ReadView& view) const override {
    VANE_RETURN_IF_ERROR(view.CheckRanks());
    if (ids_.size() > kMaxBatch)
      return Error(
          Reason::kBatchTooLarge,
          absl::StrCat("the batch has ", ids_.size(),
                       " entries and the limit is ", kMaxBatch, "; split it"));
    return Plan{ids_.size() <= view.limits().pairs_per_slice,
                sizeof(uint32_t) * ids_.size()};
  }
  void Begin(const ReadView& /*view*/,
             query::VertexValues& /*values*/) override {
    answer.clear();
  }
  absl::StatusOr<bool> Step(const ReadView& view) override {
    const StoredGraph& graph = view.graph();
    const size_t end =
        std::min(ids_.size(), answer.size() + view.limits().pairs_per_slice);
    while (answer.size() < end) {
      VANE_ASSIGN_OR_RETURN(const Vertex vertex,
                            ParseId(graph.options, ids_[answer.size()]));
      answer.push_back(graph.live->Rank(vertex, incoming_));
    }
    return end == ids_.size();
  }

  std::vector<uint32_t> answer;

 private:
  const NameList ids_;
  const bool incoming_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_RANKS_READ_H_
