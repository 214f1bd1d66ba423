#include <algorithm>

#include "core/base/status_macros.h"
#include "core/edges/attributes.h"
#include "core/edges/dictionary.h"
#include "core/edges/edge_scan.h"
#include "core/edges/live_graph.h"
#include "core/graph/graph.h"

namespace vane {
namespace {

// Pairs that are looked up together, while they are in the cache.
constexpr size_t kReadStride = 1024;

// The neighbours of `v` in a graph with no index of them.
std::vector<VertexId> FindNeighborsInOnePass(const Graph& graph, Index v) {
  std::vector<VertexId> ids;
  for (const Index w : graph.Out(v)) ids.push_back(graph.vertices().Id(w));
  for (Index w = 1; w < graph.slots() && ids.size() < graph.Degree(v); ++w) {
    if (w + 16 < graph.slots()) graph.PrefetchList(w + 16);
    if (graph.Position(w, v) >= 0) ids.push_back(graph.vertices().Id(w));
  }
  return ids;
}

}  // namespace

VertexId LiveGraph::EngineId(Vertex vertex, bool incoming) const {
  if (dictionary_ == nullptr) return vertex.number;
  return dictionary_->Find(vertex) | VertexId{incoming && options_.directed};
}

Vertex LiveGraph::VertexOf(VertexId engine_id) const {
  if (dictionary_ == nullptr) return engine_id;
  return dictionary_->Get(Dictionary::Handle(engine_id));
}

void LiveGraph::AddVerticesOf(absl::Span<const VertexId> engine_ids,
                              Vertices* vertices) const {
  if (dictionary_ != nullptr) return dictionary_->GetAll(engine_ids, vertices);
  vertices->numbers.insert(vertices->numbers.end(), engine_ids.begin(),
                           engine_ids.end());
}

void LiveGraph::Adjacent(const Edges& pairs, uint8_t* adjacent) const {
  if (dictionary_ == nullptr)
    return engine_->Adjacent(pairs.numbers(), adjacent);
  Batch ids;
  for (size_t first = 0; first < pairs.size(); first += kReadStride) {
    Translate(pairs, first, std::min(kReadStride, pairs.size() - first), &ids);
    engine_->Adjacent(ids.view(), adjacent + first);
  }
}

bool LiveGraph::Adjacent(Vertex u, Vertex v) const {
  return engine_->Adjacent(EngineId(u), EngineId(v, /*incoming=*/true));
}

EdgeValues LiveGraph::Get(const Edges& pairs) const {
  EdgeValues values = {std::vector<uint8_t>(pairs.size())};
  if (attributes_ == nullptr) {
    Adjacent(pairs, values.adjacent.data());
    return values;
  }
  Batch ids;
  Index edges[kReadStride];
  for (size_t first = 0; first < pairs.size(); first += kReadStride) {
    Translate(pairs, first, std::min(kReadStride, pairs.size() - first), &ids);
    attributes_->FindAll(ids.u, ids.v.data(), edges);
    for (size_t i = 0; i < ids.size(); ++i) {
      const Attributes::Value value = attributes_->Get(edges[i]);
      values.adjacent[first + i] = edges[i] != kNoVertex;
      if (options_.times) values.times.push_back(value.time);
      if (options_.weights) values.weights.push_back(value.weight);
    }
  }
  return values;
}

bool LiveGraph::Has(Vertex vertex) const { return HasEdges(EngineId(vertex)); }

uint64_t LiveGraph::Degree(Vertex vertex, bool incoming) const {
  return engine_->Degree(EngineId(vertex, incoming));
}

std::vector<VertexId> LiveGraph::NeighborIds(VertexId engine_id,
                                             const Cursor& start,
                                             size_t limit) const {
  Graph& graph = engine_->graph();
  const Vertex from = start.vertex();
  const bool from_first = from == Vertex();
  return graph.neighbors()->Page(
      graph.vertices().Find(engine_id),
      [&](VertexId id) { return !from_first && VertexOf(id) < from; }, limit);
}

EdgePage LiveGraph::MakePage(absl::Span<const VertexId> ids,
                             absl::Span<const uint32_t> edges, size_t limit,
                             bool newest) const {
  EdgePage page;
  size_t count = 0;
  limit = std::min(limit, ids.size());
  while (count < limit) {
    // As many as are sure to fit.
    const size_t room =
        (kMaxBatchNameBytes - page.neighbors.names.text.size()) / kMaxNameBytes;
    if (room == 0) break;
    AddVerticesOf(ids.subspan(count, std::min(room, limit - count)),
                  &page.neighbors);
    count = page.neighbors.size();
  }
  for (const Index edge : edges.subspan(0, count)) {
    const Attributes::Value value = attributes_->Get(edge);
    if (options_.times) page.times.push_back(value.time);
    if (options_.weights) page.weights.push_back(value.weight);
  }
  if (count < ids.size())
    page.next = Cursor::After(page.neighbors[count - 1],
                              newest ? page.times.back() : 0, newest);
  return page;
}

EdgePage LiveGraph::Neighbors(Vertex vertex, const Listing& listing,
                              const Cursor& start, size_t limit) const {
  const VertexId id = EngineId(vertex, listing.incoming);
  std::vector<VertexId> ids;
  std::vector<Index> edges;
  if (listing.newest) {
    const auto slot = static_cast<uint32_t>(id);
    edges = attributes_->timelines()->Newest(slot, listing, start, limit + 1);
    for (const Index edge : edges) attributes_->Prefetch(edge);
    ids.reserve(edges.size());
    for (const Index edge : edges)
      ids.push_back(attributes_->table().rows()[edge].other(slot));
  } else {
    ids = NeighborIds(id, start, limit + 1);
    if (attributes_ != nullptr) {
      edges.resize(ids.size());
      attributes_->FindAll(std::vector(ids.size(), id), ids.data(),
                           edges.data());
    }
  }
  return MakePage(ids, edges, limit, listing.newest);
}

EdgePage LiveGraph::CommonNeighbors(Vertex u, Vertex v, bool incoming,
                                    const Cursor& start, size_t limit) const {
  VertexId few = EngineId(u, incoming);
  VertexId many = EngineId(v, incoming);
  if (engine_->Degree(many) < engine_->Degree(few)) std::swap(few, many);
  std::vector<VertexId> common;
  std::optional<Cursor> next = start;
  uint8_t adjacent[kReadStride];
  for (size_t tried = 0;
       next && common.size() <= limit && tried < kMaxCommonCandidates;
       tried += kReadStride) {
    std::vector<VertexId> ids = NeighborIds(few, *next, kReadStride + 1);
    next.reset();
    if (ids.size() > kReadStride) {
      ids.pop_back();
      next = Cursor::After(VertexOf(ids.back()), 0, false);
    }
    engine_->Adjacent({ids, std::vector(ids.size(), many), {}}, adjacent);
    for (size_t i = 0; i < ids.size(); ++i) {
      if (adjacent[i] != 0) common.push_back(ids[i]);
    }
  }
  EdgePage page = MakePage(common, {}, limit, false);
  if (!page.next) page.next = next;
  return page;
}

Edges LiveGraph::DeletesOf(Vertex vertex, size_t limit) const {
  const bool incoming = Degree(vertex, false) == 0;
  const VertexId id = EngineId(vertex, incoming);
  std::vector<VertexId> ids;
  if (options_.neighbor_index) {
    ids = NeighborIds(id, {}, limit);
  } else {
    const Graph& graph = engine_->graph();
    ids = FindNeighborsInOnePass(graph, graph.vertices().Find(id));
    std::sort(ids.begin(), ids.end(), [this](VertexId a, VertexId b) {
      return VertexOf(a) < VertexOf(b);
    });
  }
  Edges deletes;
  for (size_t i = 0; i < ids.size(); ++i) deletes.u.Add(vertex);
  AddVerticesOf(ids, &deletes.v);
  if (incoming) std::swap(deletes.u, deletes.v);
  deletes.remove.assign(ids.size(), 1);
  return deletes;
}

absl::StatusOr<DenseVertices> LiveGraph::DenseSubgraph() const {
  VANE_ASSIGN_OR_RETURN(DenseSet set, engine_->DenseSubgraph());
  std::vector<VertexId>& ids = set.vertices;
  if (options_.directed) {
    for (VertexId& id : ids) id &= ~VertexId{1};
    std::sort(ids.begin(), ids.end());
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  }
  DenseVertices dense = {.edges = set.edges};
  AddVerticesOf(ids, &dense.vertices);
  return dense;
}

uint64_t LiveGraph::vertices() const {
  if (!options_.directed) return engine_->vertices();
  return dictionary_->table().size() - kept_for_scans_.size();
}

uint64_t LiveGraph::memory_bytes() const {
  return engine_->memory_bytes() +
         (dictionary_ != nullptr ? dictionary_->memory_bytes() : 0) +
         (attributes_ != nullptr ? attributes_->memory_bytes() : 0);
}

GraphStats LiveGraph::Stats() const {
  GraphStats stats = engine_->Stats();
  stats.vertices = vertices();
  stats.memory_bytes = memory_bytes();
  return stats;
}

}  // namespace vane
