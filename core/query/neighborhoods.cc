#include "core/query/neighborhoods.h"

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"

namespace vane::query {

// Each edge is listed at its end with the lower index.
absl::StatusOr<NeighborLists> Neighborhoods::ListOnce(
    absl::Span<const Index> vertices) {
  VANE_ASSIGN_OR_RETURN(const NeighborLists out, List(vertices, Side::kOut));
  NeighborLists once;
  const auto add = [&](absl::Span<const Index> neighbors) {
    for (const Index v : neighbors) {
      if (v > vertices[once.size()]) once.entries.push_back(v);
    }
  };
  while (once.size() < out.size()) {
    NeighborLists in;
    if (directed_) {
      VANE_ASSIGN_OR_RETURN(
          in, List(vertices.first(out.size()).subspan(once.size()), Side::kIn));
    } else {
      in.ends.resize(out.size());
    }
    for (size_t i = 0; i < in.size(); ++i) {
      add(out[once.size()]);
      add(in[i]);
      once.EndList();
    }
  }
  return once;
}

absl::Status Neighborhoods::WorkLimitReached() const {
  return Error(
      Reason::kWorkLimit,
      absl::StrCat("the question reached its work limit of ", work_limit_,
                   " edges, and has no answer; ask about vertices with "
                   "fewer neighbours, allow fewer hops, or export the graph"));
}

}  // namespace vane::query
