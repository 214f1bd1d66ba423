#include <algorithm>
#include <cmath>
#include <utility>

#include "core/edges/edge_logs.h"
#include "core/edges/live_graph.h"

namespace vane {
namespace {

// Arcs that go through the layers together, and how far ahead they are fetched.
constexpr size_t kRestoreStride = 512;
constexpr size_t kRestoreAhead = 8;

}  // namespace

bool LiveGraph::NumberArcs(const Chunk& chunk, Batch* ids) {
  const size_t known = restored_ids_.size();
  restored_ids_.resize(known + 2 * chunk.vertices.size());
  // A new vertex first gets a side that this chunk has an edge for.
  std::vector<uint8_t> as_target(chunk.vertices.size());
  for (const std::vector<VertexId>* ends : {&chunk.arcs.u, &chunk.arcs.v}) {
    for (const uint64_t end : *ends) {
      if (end >= restored_ids_.size() || end % 2 > uint64_t{options_.directed})
        return false;
      if (end >= known) as_target[(end - known) / 2] = end % 2;
    }
  }
  for (size_t i = 0; i < as_target.size(); ++i) {
    if (i + kRestoreAhead < as_target.size())
      dictionary_->PrefetchBucket(chunk.vertices[i + kRestoreAhead]);
    restored_ids_[known + 2 * i + as_target[i]] =
        dictionary_->FindOrAdd(chunk.vertices[i], as_target[i] != 0);
  }
  const auto index_of = [this](uint64_t end) {
    Index& index = restored_ids_[end];
    if (index == kNoVertex && !options_.bipartite)
      index = dictionary_->AddSide(restored_ids_[end ^ 1], end % 2 == 1);
    return index;
  };
  bool valid = true;
  for (size_t i = 0; valid && i < chunk.arcs.size(); ++i) {
    const uint64_t u = chunk.arcs.u[i];
    const uint64_t v = chunk.arcs.v[i];
    ids->Add(index_of(u), index_of(v));
    valid = u % 2 + v % 2 == uint64_t{options_.directed} && u / 2 != v / 2 &&
            ids->u[i] != ids->v[i] &&
            std::min(ids->u[i], ids->v[i]) != kNoVertex;
  }
  Reserve();
  return valid;
}

bool LiveGraph::Restore(const Chunk& chunk, bool oriented) {
  const size_t count = chunk.arcs.size();
  if (chunk.first_vertex != restored_ids_.size() / 2 ||
      chunk.times.size() != (options_.times ? count : 0) ||
      chunk.weights.size() != (options_.weights ? count : 0) ||
      (!chunk.vertices.empty() &&
       (dictionary_ == nullptr || chunk.vertices.named() != options_.text_ids)))
    return false;
  Batch ids;
  if (dictionary_ != nullptr && !NumberArcs(chunk, &ids)) return false;
  const BatchView arcs = (dictionary_ != nullptr ? ids : chunk.arcs).view();
  // There a pair comes once for each of its events.
  const bool keeps = options_.repeats == Repeats::kKeep;
  for (const double weight : chunk.weights) weight_bound_ += std::abs(weight);
  for (size_t first = 0; first < count; first += kRestoreStride) {
    const BatchView part = arcs.Slice(first, kRestoreStride);
    uint8_t added[kRestoreStride];
    if (!oriented) {
      engine_->Update(part, added);
    } else {
      keeps ? engine_->Restore(part) : engine_->RestoreDistinct(part);
    }
    for (size_t i = 0; logs_ != nullptr && i < part.size(); ++i) {
      if (i + kRestoreAhead < part.size())
        logs_->Prefetch(part.u[i + kRestoreAhead], part.v[i + kRestoreAhead]);
      if (!oriented && !keeps && added[i] == 0) continue;
      const bool reversed = chunk.arcs.u[first + i] % 2 == 1;
      logs_->Add(reversed ? part.v[i] : part.u[i],
                 {options_.times ? chunk.times[first + i] : 0,
                  static_cast<Index>(reversed ? part.u[i] : part.v[i]),
                  options_.weights ? chunk.weights[first + i] : 0});
    }
  }
  return true;
}

void LiveGraph::FinishRestoring() {
  // A salvaged snapshot may list vertices whose edges were lost.
  const std::vector<Index> ids = std::exchange(restored_ids_, {});
  for (size_t i = 0; i < ids.size(); i += 2)
    ReleaseUnused({std::max(ids[i], ids[i + 1])});
}

}  // namespace vane
