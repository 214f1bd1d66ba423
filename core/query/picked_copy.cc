#include "core/query/picked_copy.h"

#include <utility>

namespace vane::query {

PickedCopy::PickedCopy(const std::shared_ptr<LiveGraph>& graph,
                       const EdgeFilter& filter)
    : bipartite_(graph->options().bipartite),
      edges_(graph->edges()),
      scan_(std::in_place, graph, filter) {}

bool PickedCopy::Step(size_t work) {
  if (!scan_) return true;
  Chunk chunk;
  const bool more = scan_->Extend(work, &chunk);
  for (size_t i = 0; i < chunk.vertices.size(); ++i)
    labels_.Set(slots_++, chunk.vertices[i]);
  const auto index_of = [this](VertexId end) {
    const auto v = static_cast<Index>(end / 2 + 1);
    if (bipartite_) labels_.SetKind(v, end % 2 != 0);
    return v;
  };
  for (size_t i = 0; i < chunk.arcs.size(); ++i) {
    const Edge pair = {index_of(chunk.arcs.u[i]), index_of(chunk.arcs.v[i])};
    // A pair's events follow one another.
    const Edge* last = pairs_.empty() ? nullptr : pairs_.end() - 1;
    if (last == nullptr || last->u != pair.u || last->v != pair.v)
      pairs_.Add(pair);
  }
  share_done_ = static_cast<double>(scan_->pairs_read()) /
                static_cast<double>(edges_ + 1);
  if (!more) scan_.reset();
  return !more;
}

FrozenGraph PickedCopy::Finish(Progress& progress) && {
  return FreezePairs(std::move(pairs_), slots_, std::move(labels_), progress);
}

}  // namespace vane::query
