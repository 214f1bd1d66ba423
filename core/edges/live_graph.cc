#include "core/edges/live_graph.h"

#include <algorithm>
#include <bit>
#include <bitset>

#include "core/edges/edge_logs.h"
#include "core/edges/edge_scan.h"

namespace vane {
namespace {

// Pairs that go through the layers together, while they are in the cache.
constexpr size_t kLayerStride = 512;
// How many pairs ahead their logs are fetched.
constexpr size_t kLogsAhead = 8;
// The share of a table that must be unused for a copy to be worth making.
constexpr double kUnusedShareForCopy = 0.5;
constexpr size_t kMinBytesForCopy = 256 << 10;
// With more vertices than this, renumbering them in place is a noticeable
// pause.
constexpr size_t kMaxSlotsInPlace = 1 << 15;

// Whether the graph is the engine alone.
bool IsPlain(const GraphOptions& options) {
  return !options.directed && !options.text_ids && !options.times &&
         !options.weights;
}

template <typename T>
absl::Span<const T> ColumnSlice(const std::vector<T>& column, size_t first,
                                size_t count) {
  return absl::MakeSpan(column).subspan(column.empty() ? 0 : first, count);
}

}  // namespace

LiveGraph::LiveGraph(const GraphOptions& options)
    : options_(options),
      engine_(Engine::Create(options.algorithm,
                             {IsPlain(options) && options.neighbor_index})
                  .value()) {
  if (IsPlain(options)) return;
  dictionary_ = std::make_unique<Dictionary>(options.text_ids);
  if (options.times || options.weights || options.neighbor_index)
    logs_ = std::make_unique<EdgeLogs>(&options_, &engine_->graph(),
                                       dictionary_.get());
  Reserve();
}

LiveGraph::~LiveGraph() = default;

void LiveGraph::Reserve() {
  engine_->UseDirectIds(dictionary_->slots());
  if (logs_ != nullptr) logs_->Reserve();
}

void LiveGraph::Update(const Edges& updates, WriteContext context, size_t count,
                       Effects* effects) {
  size_t first = effects->outcomes.size();
  const size_t end = first + std::min(count, updates.size() - first);
  if (dictionary_ == nullptr)
    return UpdateByIds(updates.numbers().Slice(first, end - first), {}, {},
                       context, effects);
  for (Batch ids; first < end; first += count) {
    count = std::min(kLayerStride, end - first);
    Translate(updates, first, count, &ids);
    // A delete looks again too, since an insert before it may have added the
    // end.
    const auto complete = [&](const Vertices& ends, size_t i, bool target) {
      return updates.removes(i) ? dictionary_->Find(ends[i], target)
                                : dictionary_->FindOrAdd(ends[i], target);
    };
    for (size_t i = 0; i < count; ++i) {
      if (ids.u[i] == kNoVertex)
        ids.u[i] = complete(updates.u, first + i, false);
      if (ids.v[i] == kNoVertex)
        ids.v[i] = complete(updates.v, first + i, options_.directed);
    }
    Reserve();
    UpdateByIds({ids.u, ids.v, ColumnSlice(updates.remove, first, count)},
                ColumnSlice(updates.times, first, count),
                ColumnSlice(updates.weights, first, count), context, effects);
  }
}

void LiveGraph::Translate(const Edges& pairs, size_t first, size_t count,
                          Batch* ids) const {
  if (dictionary_ == nullptr) {
    ids->Clear();
    return ids->Append(pairs.numbers().Slice(first, count));
  }
  ids->u.resize(count);
  ids->v.resize(count);
  dictionary_->FindAll(pairs.u, first, count, false, ids->u.data());
  dictionary_->FindAll(pairs.v, first, count, options_.directed, ids->v.data());
}

void LiveGraph::UpdateByIds(BatchView ids, absl::Span<const Micros> times,
                            absl::Span<const double> weights,
                            WriteContext context, Effects* effects) {
  const size_t first = effects->outcomes.size();
  effects->outcomes.resize(first + ids.size());
  Outcome* outcomes = effects->outcomes.data() + first;
  if (logs_ != nullptr) {
    UpdateLogs(ids, times, weights, context, effects);
  } else {
    // The engine gives a 0 or a 1 for each pair.
    static_assert(static_cast<int>(Outcome::kInserted) == 1 &&
                  static_cast<int>(Outcome::kDeleted) == 2);
    auto* changed = reinterpret_cast<uint8_t*>(outcomes);
    engine_->Update(ids, changed);
    for (size_t i = 0; i < ids.remove.size(); ++i)
      changed[i] += changed[i] & ids.remove[i];
  }
  if (dictionary_ == nullptr) return;
  std::vector<VertexId> left;
  for (size_t i = 0; i < ids.size(); ++i) {
    if (outcomes[i] == Outcome::kUpdated ||
        (outcomes[i] == Outcome::kInserted && kept_for_scans_.empty()))
      continue;
    left.push_back(ids.u[i]);
    left.push_back(ids.v[i]);
  }
  ReleaseUnused(left);
}

// The logs decide each outcome. The engine spares them the search for a pair
// that is new, and afterwards gets the pairs that come or go.
void LiveGraph::UpdateLogs(BatchView ids, absl::Span<const Micros> times,
                           absl::Span<const double> weights,
                           WriteContext context, Effects* effects) {
  std::vector<uint8_t> adjacent(ids.size());
  engine_->Adjacent(ids, adjacent.data());
  // Hashes of the pairs that have been added since.
  std::bitset<1 << 15> added;
  Batch changes;
  const auto apply = [&](size_t i, LogEntry& entry) {
    const Index a = ids.u[i];
    const Index b = ids.v[i];
    const size_t hash = PairKey(a, b) * 0x9e3779b97f4a7c15 >> 49;
    std::optional<LogEntry> old;
    if (adjacent[i] != 0 || added[hash]) old = logs_->Find(a, b);
    const bool live = old && !IsExpired(old->time, context.now);
    const auto remove_old = [&] {
      for (EdgeScan* scan : scans_) scan->BeforeChange(a, *old);
      logs_->Remove(a, *old);
    };
    if (ids.removes(i)) {
      if (!old || (context.expiry && live)) return Outcome::kUnchanged;
      entry = *old;
      remove_old();
      changes.Add(a, b, true);
      return context.expiry ? Outcome::kExpired : Outcome::kDeleted;
    }
    // An edge past its deadline starts afresh, or it would go at once.
    entry = live ? *old
                 : LogEntry{options_.times ? context.now : 0, b,
                            options_.weights ? 1.0 : 0.0};
    if (!times.empty()) entry.time = times[i];
    if (!weights.empty()) entry.weight = weights[i];
    if (IsExpired(entry.time, context.now)) return Outcome::kTooOld;
    if (!old) {
      added[hash] = true;
      changes.Add(a, b);
    } else if (entry.time == old->time &&
               std::bit_cast<uint64_t>(entry.weight) ==
                   std::bit_cast<uint64_t>(old->weight)) {
      return Outcome::kUnchanged;
    } else {
      remove_old();
    }
    logs_->Add(a, entry);
    return old ? Outcome::kUpdated : Outcome::kInserted;
  };
  const size_t first = effects->outcomes.size() - ids.size();
  if (options_.times) effects->times.resize(first + ids.size());
  if (options_.weights) effects->weights.resize(first + ids.size());
  for (size_t i = 0; i < ids.size(); ++i) {
    if (i + kLogsAhead < ids.size())
      logs_->Prefetch(ids.u[i + kLogsAhead], ids.v[i + kLogsAhead]);
    LogEntry entry;
    effects->outcomes[first + i] = apply(i, entry);
    if (options_.times) effects->times[first + i] = entry.time;
    if (options_.weights) effects->weights[first + i] = entry.weight;
  }
  engine_->Update(changes.view());
}

void LiveGraph::PutSourcesFirst(Batch* ids) const {
  for (size_t i = 0; options_.directed && i < ids->size(); ++i) {
    if (dictionary_->IsTarget(ids->u[i])) std::swap(ids->u[i], ids->v[i]);
  }
}

void LiveGraph::ReleaseUnused(absl::Span<const VertexId> engine_ids) {
  const Graph& graph = engine_->graph();
  for (const VertexId id : engine_ids) {
    if (graph.Degree(id) == 0) dictionary_->PrefetchRow(id);
  }
  std::vector<Index> unused;
  for (const VertexId id : engine_ids) {
    if (graph.Degree(id) > 0 && kept_for_scans_.empty()) continue;
    const Index handle = dictionary_->Handle(id);
    if (graph.Degree(id) > 0 || graph.Degree(dictionary_->OtherSide(id)) > 0) {
      kept_for_scans_.erase(handle);
    } else if (scans_.empty()) {
      unused.push_back(handle);
    } else if (dictionary_->table().InUse(handle)) {
      kept_for_scans_.insert(handle);
      for (EdgeScan* scan : scans_) scan->held_.insert(handle);
    }
  }
  dictionary_->Remove(unused);
}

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
    if (i + kLogsAhead < as_target.size())
      dictionary_->PrefetchBucket(chunk.vertices[i + kLogsAhead]);
    restored_ids_[known + 2 * i + as_target[i]] =
        dictionary_->FindOrAdd(chunk.vertices[i], as_target[i] != 0);
  }
  const auto index_of = [this](uint64_t end) {
    Index& index = restored_ids_[end];
    if (index == kNoVertex)
      index = dictionary_->AddSide(restored_ids_[end ^ 1], end % 2 == 1);
    return index;
  };
  bool valid = true;
  for (size_t i = 0; valid && i < chunk.arcs.size(); ++i) {
    const uint64_t u = chunk.arcs.u[i];
    const uint64_t v = chunk.arcs.v[i];
    ids->Add(index_of(u), index_of(v));
    valid = u % 2 + v % 2 == uint64_t{options_.directed} && u / 2 != v / 2 &&
            ids->u[i] != ids->v[i];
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
  for (size_t first = 0; first < count; first += kLayerStride) {
    const BatchView part = arcs.Slice(first, kLayerStride);
    uint8_t added[kLayerStride];
    oriented ? engine_->RestoreDistinct(part) : engine_->Update(part, added);
    for (size_t i = 0; logs_ != nullptr && i < part.size(); ++i) {
      if (i + kLogsAhead < part.size())
        logs_->Prefetch(part.u[i + kLogsAhead], part.v[i + kLogsAhead]);
      if (!oriented && added[i] == 0) continue;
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

std::optional<Micros> LiveGraph::next_deadline() const {
  if (!options_.ttl) return std::nullopt;
  const std::optional<Micros> oldest = logs_->oldest_time();
  if (!oldest) return std::nullopt;
  return *oldest + *options_.ttl;
}

Edges LiveGraph::Expired(Micros now, size_t skipped, size_t limit) const {
  Batch pairs;
  EdgeLogs::Position start;
  if (options_.ttl)
    logs_->NextOld(now - *options_.ttl, skipped + limit, &start, &pairs);
  const BatchView wanted =
      pairs.view().Slice(std::min(skipped, pairs.size()), limit);
  Edges deletes;
  AddVerticesOf(wanted.u, &deletes.u);
  AddVerticesOf(wanted.v, &deletes.v);
  deletes.remove.assign(wanted.size(), 1);
  return deletes;
}

bool LiveGraph::settled() const {
  return engine_->settled() &&
         (dictionary_ == nullptr || !dictionary_->table().growing());
}

void LiveGraph::Work(int64_t budget) {
  if (dictionary_ != nullptr) dictionary_->table().Work(budget);
  engine_->Work(budget);
}

bool LiveGraph::Tidy() {
  if (dictionary_ != nullptr) dictionary_->Trim();
  if (logs_ != nullptr) logs_->Trim();
  return engine_->Tidy();
}

bool LiveGraph::PrepareForReads() {
  NeighborIndex* index = engine_->graph().neighbors();
  return index != nullptr && index->SortOneHub();
}

uint64_t LiveGraph::bytes_in_use() const {
  const auto unused = [](const auto& table, size_t bytes) {
    return static_cast<uint64_t>(table.unused_share() *
                                 static_cast<double>(bytes));
  };
  const VertexTable& rows = engine_->graph().vertices();
  if (dictionary_ == nullptr)
    return memory_bytes() - unused(rows, rows.memory_bytes());
  return memory_bytes() -
         unused(dictionary_->table(),
                rows.memory_bytes() + dictionary_->table().memory_bytes());
}

bool LiveGraph::wants_copy() const {
  const Graph& graph = engine_->graph();
  if (dictionary_ == nullptr)
    return graph.Sparse() && graph.slots() > kMaxSlotsInPlace;
  return memory_bytes() > kMinBytesForCopy &&
         dictionary_->table().unused_share() > kUnusedShareForCopy;
}

}  // namespace vane
