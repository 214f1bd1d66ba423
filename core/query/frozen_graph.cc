#include "core/query/frozen_graph.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"

namespace vane::query {

absl::Status CheckFrozenSize(uint64_t edges) {
  if (edges <= kMaxStaticEdges) return absl::OkStatus();
  return Error(Reason::kWorkLimit,
               absl::StrCat("a question about a whole graph takes at most ",
                            kMaxStaticEdges, " edges"));
}

absl::Status EdgeCollector::Add(const Edges& edges) {
  VANE_RETURN_IF_ERROR(CheckFrozenSize(pairs_.size() + edges.size()));
  for (size_t i = 0; i < edges.size(); ++i)
    pairs_.Add(
        {numbering_.IndexOf(edges.u[i]), numbering_.IndexOf(edges.v[i], true)});
  return absl::OkStatus();
}

FrozenGraph FreezePairs(Array<Edge> pairs, Index slots, Labels labels,
                        Progress& progress) {
  const Lists arcs = BuildLists(slots, [&](auto add) {
    for (const auto [u, v] : pairs) add(u, v);
  });
  pairs = Array<Edge>();
  return {MergeRepeats(arcs, progress), std::move(labels), Array<Index>()};
}

FrozenGraph EdgeCollector::Finish(Progress& progress) && {
  return FreezePairs(std::move(pairs_), numbering_.slots(),
                     std::move(numbering_.labels()), progress);
}

}  // namespace vane::query
