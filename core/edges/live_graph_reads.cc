#include <algorithm>

#include "core/base/status_macros.h"
#include "core/edges/edge_logs.h"
#include "core/edges/live_graph.h"
#include "core/edges/picked_edges.h"
#include "core/edges/sweep.h"
#include "core/orient/common_neighbors.h"

namespace vane {
namespace {

// Pairs that are looked up together, while they are in the cache.
constexpr size_t kReadStride = 1024;
constexpr size_t kValuesAhead = 8;

}  // namespace

VertexId LiveGraph::EngineId(Vertex vertex, bool incoming) const {
  if (dictionary_ == nullptr) return vertex.number;
  return dictionary_->Find(vertex, incoming && options_.directed);
}

Vertex LiveGraph::VertexOf(VertexId engine_id) const {
  if (dictionary_ == nullptr) return engine_id;
  return dictionary_->Get(engine_id);
}

void LiveGraph::AddVerticesOf(absl::Span<const VertexId> engine_ids,
                              Vertices* vertices) const {
  std::vector<VertexId>& numbers = vertices->numbers;
  const size_t first = numbers.size();
  if (!options_.text_ids)
    numbers.insert(numbers.end(), engine_ids.begin(), engine_ids.end());
  if (dictionary_ == nullptr) return;
  dictionary_->ForEach(
      engine_ids.size(), [&](size_t i) { return engine_ids[i]; },
      [&](size_t i, Vertex vertex) {
        if (options_.text_ids) return vertices->names.Add(vertex.name);
        numbers[first + i] = vertex.number;
      });
}

void LiveGraph::Adjacent(const Edges& pairs, uint8_t* adjacent) const {
  if (sweep_ != nullptr) {
    std::ranges::copy(Get(pairs).adjacent, adjacent);
    return;
  }
  if (dictionary_ == nullptr)
    return engine_->Adjacent(pairs.numbers(), adjacent);
  Batch ids;
  for (size_t first = 0; first < pairs.size(); first += kReadStride) {
    Translate(pairs, first, std::min(kReadStride, pairs.size() - first), &ids);
    engine_->Adjacent(ids.view(), adjacent + first);
  }
}

bool LiveGraph::Adjacent(Vertex u, Vertex v) const {
  if (sweep_ == nullptr)
    return engine_->Adjacent(EngineId(u), EngineId(v, /*incoming=*/true));
  Edges pair;
  pair.Add(u, v);
  return Get(pair).adjacent[0] != 0;
}

EdgeValues LiveGraph::Get(const Edges& pairs, const EdgeFilter& filter) const {
  EdgeValues values = {std::vector<uint8_t>(pairs.size())};
  values.times.resize(options_.times ? pairs.size() : 0);
  values.weights.resize(options_.weights ? pairs.size() : 0);
  const bool keeps = options_.repeats == Repeats::kKeep;
  values.counts.resize(keeps ? pairs.size() : 0);
  std::vector<LogEntry> events;
  const bool picks_all = filter.picks_all();
  const bool has_values = options_.times || options_.weights;
  Batch ids;
  for (size_t first = 0; first < pairs.size(); first += kReadStride) {
    Translate(pairs, first, std::min(kReadStride, pairs.size() - first), &ids);
    uint8_t* adjacent = &values.adjacent[first];
    engine_->Adjacent(ids.view(), adjacent);
    for (size_t i = 0; i < ids.size(); ++i) {
      if (const size_t next = i + kValuesAhead;
          has_values && next < ids.size() && adjacent[next] != 0)
        logs_->PrefetchForFind(ids.u[next], ids.v[next]);
      if (adjacent[i] == 0) continue;
      if (has_values) logs_->Events(ids.u[i], ids.v[i], &events);
      if (!has_values) events.resize(1);
      if (sweep_ != nullptr)
        std::erase_if(events, [&](const LogEntry& event) {
          return sweep_->Takes(ids.u[i], ids.v[i], event.time);
        });
      if (!picks_all) KeepPicked(filter, &events);
      adjacent[i] = !events.empty();
      if (events.empty()) continue;
      const LogEntry entry = Total(events);
      if (keeps) values.counts[first + i] = events.size();
      if (options_.times) values.times[first + i] = entry.time;
      if (options_.weights) values.weights[first + i] = entry.weight;
    }
  }
  return values;
}

bool LiveGraph::Has(Vertex vertex) const {
  return Degree(vertex, false) > 0 ||
         (options_.directed && Degree(vertex, true) > 0);
}

uint64_t LiveGraph::Degree(Vertex vertex, bool incoming) const {
  return engine_->Degree(EngineId(vertex, incoming));
}

std::optional<std::vector<VertexId>> LiveGraph::NeighborIds(
    VertexId engine_id, const Listing& listing, const Cursor& start,
    size_t limit, EdgePage* values) const {
  Graph& graph = engine_->graph();
  if (logs_ == nullptr)
    return graph.neighbors()->Page(graph.Find(engine_id), start.number, limit);
  const auto entries = logs_->List(engine_id, listing, start, limit);
  if (!entries) return std::nullopt;
  std::vector<VertexId> ids(entries->size());
  if (values != nullptr && options_.times) values->times.resize(ids.size());
  if (values != nullptr && options_.weights) values->weights.resize(ids.size());
  for (size_t i = 0; i < ids.size(); ++i) {
    ids[i] = (*entries)[i].neighbor;
    if (values == nullptr) continue;
    if (options_.times) values->times[i] = (*entries)[i].time;
    if (options_.weights) values->weights[i] = (*entries)[i].weight;
  }
  return ids;
}

void LiveGraph::FillPage(absl::Span<const VertexId> ids, size_t limit,
                         bool newest, const Cursor& start,
                         EdgePage* page) const {
  size_t count = 0;
  limit = std::min(limit, ids.size());
  while (count < limit) {
    // As many as are sure to fit.
    const size_t room =
        (kMaxBatchNameBytes - page->neighbors.names.text.size()) /
        kMaxNameBytes;
    if (room == 0) break;
    AddVerticesOf(ids.subspan(count, std::min(room, limit - count)),
                  &page->neighbors);
    count = page->neighbors.size();
  }
  if (count == ids.size()) return;
  // The events of one pair at one time that the page ends among.
  size_t alike = 0;
  while (newest && alike < count && ids[count - 1 - alike] == ids[count] &&
         page->times[count - 1 - alike] == page->times[count])
    ++alike;
  if (!page->times.empty()) page->times.resize(count);
  if (!page->weights.empty()) page->weights.resize(count);
  page->next = Cursor::After(page->neighbors[count - 1],
                             newest ? page->times.back() : 0, newest);
  if (alike == 0) return;
  const Vertex last = page->neighbors[count - 1];
  if (start.time == page->times.back() && start.vertex() == last)
    alike += start.skipped;
  page->next =
      Cursor{last.number, std::string(last.name), page->times.back(), alike};
}

std::optional<EdgePage> LiveGraph::TryNeighbors(Vertex vertex,
                                                const Listing& listing,
                                                const Cursor& start,
                                                size_t limit) const {
  EdgePage page;
  const auto ids = NeighborIds(EngineId(vertex, listing.incoming), listing,
                               start, limit + 1, &page);
  if (!ids) return std::nullopt;
  FillPage(*ids, limit, listing.newest, start, &page);
  return page;
}

void LiveGraph::PrefetchPages(const Vertices& vertices, size_t first,
                              size_t count, bool incoming) const {
  if (logs_ == nullptr) return;
  std::vector<VertexId> ids(std::min(count, vertices.size() - first));
  dictionary_->FindAll(vertices, first, ids.size(),
                       incoming && options_.directed, ids.data());
  const Logs& logs = logs_->logs();
  logs.Prefetch(ids);
  for (const VertexId id : ids) {
    constexpr size_t kNewest = 16;
    const RunView run = logs.newest().View(id);
    for (size_t i = 1; i <= std::min<size_t>(run.size(), kNewest); ++i)
      dictionary_->PrefetchRow(run.neighbor(run.size() - i));
  }
}

std::vector<VertexId> LiveGraph::AnyNeighbors(VertexId engine_id,
                                              size_t limit) const {
  Graph& graph = engine_->graph();
  if (logs_ == nullptr)
    return graph.neighbors()->Page(graph.Find(engine_id), 0, limit);
  std::vector<VertexId> ids;
  absl::flat_hash_set<Index> seen;
  logs_->logs().Backward(engine_id, Logs::kEnd, [&](LogEntry entry) {
    if (options_.repeats != Repeats::kKeep ||
        seen.insert(entry.neighbor).second)
      ids.push_back(entry.neighbor);
    return ids.size() < limit;
  });
  return ids;
}

Edges LiveGraph::DeletesOf(Vertex vertex, bool incoming, size_t limit) const {
  Edges deletes;
  AddVerticesOf(AnyNeighbors(EngineId(vertex, incoming), limit), &deletes.v);
  for (size_t i = 0; i < deletes.v.size(); ++i) deletes.u.Add(vertex);
  if (incoming) std::swap(deletes.u, deletes.v);
  deletes.remove.assign(deletes.size(), 1);
  return deletes;
}

std::optional<EdgePage> LiveGraph::TryCommonNeighbors(Vertex u, Vertex v,
                                                      bool incoming,
                                                      const Cursor& start,
                                                      size_t limit) const {
  std::optional<Cursor> next = start;
  bool sorted = true;
  const auto more = [&](VertexId few, size_t count) {
    if (!next) return std::vector<VertexId>();
    auto ids = NeighborIds(few, {}, *next, count + 1, nullptr);
    sorted = ids.has_value();
    if (!ids) return std::vector<VertexId>();
    next.reset();
    if (ids->size() > count) {
      ids->pop_back();
      next = Cursor::After(VertexOf(ids->back()), 0, false);
    }
    return *std::move(ids);
  };
  const std::vector<VertexId> common = FindCommonNeighbors(
      *engine_, EngineId(u, incoming), EngineId(v, incoming), limit, more);
  if (!sorted) return std::nullopt;
  EdgePage page;
  FillPage(common, limit, false, start, &page);
  if (!page.next) page.next = next;
  return page;
}

absl::StatusOr<DenseVertices> LiveGraph::DenseSubgraph(size_t first,
                                                       size_t count) const {
  VANE_ASSIGN_OR_RETURN(DenseSet set, engine_->DenseSubgraph(first, count));
  std::vector<VertexId>& ids = set.vertices;
  if (options_.directed) {
    // A vertex whose two sides are members is listed once.
    std::erase_if(ids, [this](VertexId id) {
      const Index handle = dictionary_->Handle(id);
      return handle != id && engine_->InDenseSubgraph(handle);
    });
  }
  DenseVertices dense = {.edges = set.edges};
  AddVerticesOf(ids, &dense.vertices);
  if (!options_.directed) return dense;
  for (const VertexId id : ids) {
    if (options_.bipartite) {
      dense.targets.push_back(dictionary_->IsTarget(id));
      continue;
    }
    dense.in_sources.push_back(
        engine_->InDenseSubgraph(dictionary_->Side(id, false)));
    dense.in_targets.push_back(
        engine_->InDenseSubgraph(dictionary_->Side(id, true)));
  }
  return dense;
}

uint64_t LiveGraph::vertices() const {
  if (!options_.directed) return engine_->vertices();
  return dictionary_->table().size() - kept_for_scans_.size();
}

uint64_t LiveGraph::events() const {
  return logs_ != nullptr ? logs_->size() : edges();
}

uint64_t LiveGraph::memory_bytes() const {
  return (tombstones_ != nullptr ? tombstones_->memory_bytes() : 0) +
         engine_->memory_bytes() +
         (dictionary_ != nullptr ? dictionary_->memory_bytes() : 0) +
         (logs_ != nullptr ? logs_->memory_bytes() : 0);
}

uint64_t LiveGraph::BytesToGrow(uint64_t vertices) const {
  return dictionary_ != nullptr
             ? dictionary_->table().BytesToGrow(vertices)
             : engine_->graph().vertices().BytesToGrow(vertices);
}

GraphStats LiveGraph::Stats() const {
  GraphStats stats = engine_->Stats();
  stats.vertices = vertices();
  stats.memory_bytes = memory_bytes();
  return stats;
}

}  // namespace vane
