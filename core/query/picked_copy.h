#ifndef VANE_CORE_QUERY_PICKED_COPY_H_
#define VANE_CORE_QUERY_PICKED_COPY_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "core/edges/edge_scan.h"
#include "core/query/frozen_graph.h"

namespace vane::query {

// Copies the edges that a filter picks. A time or a weight can change while no
// list does, which LiveCopy would miss, so this reads an EdgeScan.
class PickedCopy final : public Freezer {
 public:
  // The filter must have passed Check(), and must not pick all.
  PickedCopy(const std::shared_ptr<LiveGraph>& graph, const EdgeFilter& filter);

  bool Step(size_t work) override;
  double share_done() const override { return share_done_; }
  FrozenGraph Finish(Progress& progress) && override;

 private:
  const bool bipartite_;
  const uint64_t edges_;
  std::optional<EdgeScan> scan_;  // Nothing once the steps are over.
  double share_done_ = 0;
  Array<Edge> pairs_;
  Labels labels_;
  Index slots_ = 1;
};

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_PICKED_COPY_H_
