#include "core/edges/live_graph.h"

#include <algorithm>

#include "core/edges/edge_logs.h"
#include "core/edges/edge_scan.h"
#include "core/edges/tombstones.h"

namespace vane {
namespace {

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

}  // namespace

LiveGraph::LiveGraph(const GraphOptions& options)
    : options_(options),
      engine_(Engine::Create(
                  options.algorithm,
                  {.neighbor_index = IsPlain(options) && options.neighbor_index,
                   .defer_ranks = true})
                  .value()) {
  if (IsPlain(options)) return;
  dictionary_ =
      std::make_unique<Dictionary>(options.text_ids, options.bipartite);
  if (options.repeats == Repeats::kLatest) tombstones_ = NewTombstones(options);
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

std::optional<Micros> LiveGraph::next_deadline() const {
  if (!options_.ttl || options_.event_clock) return std::nullopt;
  const std::optional<Micros> oldest = logs_->oldest_time();
  if (!oldest) return std::nullopt;
  return *oldest + *options_.ttl;
}

std::optional<Micros> LiveGraph::ExpiredThrough(Micros now) const {
  if (!options_.ttl) return std::nullopt;
  const Micros through =
      (options_.event_clock ? event_clock_ : now) - *options_.ttl;
  if (logs_->oldest_time().value_or(INT64_MAX) > through) return std::nullopt;
  return through;
}

bool LiveGraph::SetTtl(std::optional<Micros> ttl, size_t count) {
  options_.ttl = ttl;
  return logs_->FollowTtl(count);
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
  if (tombstones_ != nullptr) {
    if (tombstones_->edges() == 0 && tombstones_->wants_copy())
      tombstones_ = NewTombstones(options_);
    tombstones_->Tidy();
  }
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
