#include "core/edges/live_graph.h"

#include <algorithm>
#include <bit>

#include "core/edges/attributes.h"
#include "core/edges/dictionary.h"
#include "core/edges/edge_scan.h"
#include "core/graph/graph.h"

namespace vane {
namespace {

// Pairs that go through the layers together, while they are in the cache.
constexpr size_t kLayerStride = 512;
// Pairs whose attributes are fetched together.
constexpr size_t kAttributeGroup = 32;
// The share of a table that must be unused for a copy to be worth making.
constexpr double kUnusedShareForCopy = 0.5;
constexpr size_t kMinBytesForCopy = 256 << 10;
// With more vertices than this, renumbering them in place is a noticeable
// pause.
constexpr size_t kMaxSlotsInPlace = 1 << 15;

bool HasAttributes(const GraphOptions& options) {
  return options.times || options.weights;
}

// Turns the engine's 0 or 1 for each pair into its outcome.
void SetOutcomes(BatchView pairs, uint8_t* changed) {
  static_assert(static_cast<int>(Outcome::kInserted) == 1 &&
                static_cast<int>(Outcome::kDeleted) == 2);
  for (size_t i = 0; i < pairs.remove.size(); ++i)
    changed[i] += changed[i] & pairs.remove[i];
}

uint8_t* AddOutcomes(Effects* effects, size_t count) {
  const size_t first = effects->outcomes.size();
  effects->outcomes.resize(first + count);
  return reinterpret_cast<uint8_t*>(effects->outcomes.data() + first);
}

}  // namespace

LiveGraph::LiveGraph(const GraphOptions& options)
    : options_(options),
      dictionary_(options.directed || options.text_ids || HasAttributes(options)
                      ? std::make_unique<Dictionary>(options.text_ids)
                      : nullptr),
      attributes_(HasAttributes(options)
                      ? std::make_unique<Attributes>(options, dictionary_.get())
                      : nullptr),
      engine_(
          Engine::Create(options.algorithm, {options.neighbor_index}).value()) {
  if (dictionary_ != nullptr && options.neighbor_index)
    engine_->graph().BuildNeighborIndex(dictionary_.get());
}

LiveGraph::~LiveGraph() = default;

void LiveGraph::Update(const Edges& updates, WriteContext context, size_t count,
                       Effects* effects) {
  count = std::min(count, updates.size() - effects->outcomes.size());
  if (dictionary_ == nullptr) {
    const BatchView pairs =
        updates.numbers().Slice(effects->outcomes.size(), count);
    uint8_t* changed = AddOutcomes(effects, count);
    engine_->Update(pairs, changed);
    return SetOutcomes(pairs, changed);
  }
  for (size_t done = 0; done < count; done += kLayerStride)
    UpdateThroughDictionary(updates, context,
                            std::min(kLayerStride, count - done), effects);
}

void LiveGraph::Translate(const Edges& pairs, size_t first, size_t count,
                          Batch* ids) const {
  ids->u.resize(count);
  ids->v.resize(count);
  dictionary_->FindAll(pairs.u, first, count, ids->u.data());
  dictionary_->FindAll(pairs.v, first, count, ids->v.data());
  for (VertexId& target : ids->v) target |= VertexId{options_.directed};
}

void LiveGraph::UpdateThroughDictionary(const Edges& updates,
                                        WriteContext context, size_t count,
                                        Effects* effects) {
  const size_t first = effects->outcomes.size();
  Batch ids;
  Translate(updates, first, count, &ids);
  if (!updates.remove.empty())
    ids.remove.assign(updates.remove.begin() + first,
                      updates.remove.begin() + first + count);
  // A delete looks again too, since an insert before it may have added the end.
  const auto complete = [&](VertexId& id, const Vertices& ends, size_t i) {
    if (Dictionary::Handle(id) == kNoVertex)
      id |= ids.removes(i) ? dictionary_->Find(ends[first + i])
                           : dictionary_->FindOrAdd(ends[first + i]);
  };
  for (size_t i = 0; i < count; ++i) {
    complete(ids.u[i], updates.u, i);
    complete(ids.v[i], updates.v, i);
  }

  if (attributes_ != nullptr) {
    UpdateAttributes(updates, context, ids, effects);
  } else {
    uint8_t* changed = AddOutcomes(effects, count);
    engine_->Update(ids.view(), changed);
    SetOutcomes(ids.view(), changed);
  }

  for (size_t i = 0; i < count; ++i) {
    const Outcome outcome = effects->outcomes[first + i];
    if (outcome == Outcome::kUnchanged || outcome == Outcome::kUpdated)
      continue;
    for (const VertexId end : {ids.u[i], ids.v[i]}) {
      if (outcome != Outcome::kInserted) {
        ReleaseIfUnused(end);
      } else if (!kept_for_scans_.empty()) {
        kept_for_scans_.erase(Dictionary::Handle(end));
      }
    }
  }
}

// The attributes decide each outcome. The engine then gets the pairs that come
// or go.
void LiveGraph::UpdateAttributes(const Edges& updates, WriteContext context,
                                 const Batch& ids, Effects* effects) {
  Batch changes;
  Index guesses[kAttributeGroup];
  const auto apply = [&](size_t i, size_t position, Attributes::Value& value) {
    const uint64_t key = EdgeRow::Key(ids.u[i], ids.v[i]);
    const Index edge =
        attributes_->table().Find(key, guesses[i % kAttributeGroup]);
    const Attributes::Value old = value = attributes_->Get(edge);
    const bool live = edge != kNoVertex && !Expired(old.time, context.now);
    if (ids.removes(i)) {
      if (edge == kNoVertex || (context.expiry && live))
        return Outcome::kUnchanged;
      attributes_->Remove(edge);
      changes.Add(ids.u[i], ids.v[i], true);
      return context.expiry ? Outcome::kExpired : Outcome::kDeleted;
    }
    // An edge past its deadline starts afresh, or it would go at once.
    if (!live)
      value = {options_.times ? context.now : 0, options_.weights ? 1.0 : 0.0};
    if (!updates.times.empty()) value.time = updates.times[position];
    if (!updates.weights.empty()) value.weight = updates.weights[position];
    if (Expired(value.time, context.now)) return Outcome::kTooOld;
    if (edge == kNoVertex) {
      attributes_->Add(key, value);
      changes.Add(ids.u[i], ids.v[i]);
      return Outcome::kInserted;
    }
    if (value.time == old.time && std::bit_cast<uint64_t>(value.weight) ==
                                      std::bit_cast<uint64_t>(old.weight))
      return Outcome::kUnchanged;
    attributes_->Set(edge, value);
    return Outcome::kUpdated;
  };
  for (size_t i = 0; i < ids.size(); ++i) {
    if (i % kAttributeGroup == 0)
      attributes_->FindAll(ids.view().u.subspan(i, kAttributeGroup), &ids.v[i],
                           guesses, /*for_writing=*/true);
    Attributes::Value value;
    effects->outcomes.push_back(apply(i, effects->outcomes.size(), value));
    if (options_.times) effects->times.push_back(value.time);
    if (options_.weights) effects->weights.push_back(value.weight);
  }
  engine_->Update(changes.view());
}

bool LiveGraph::HasEdges(VertexId engine_id) const {
  return engine_->Degree(engine_id) > 0 ||
         (options_.directed && engine_->Degree(engine_id ^ 1) > 0);
}

void LiveGraph::ReleaseIfUnused(VertexId engine_id) {
  const Index handle = Dictionary::Handle(engine_id);
  if (HasEdges(engine_id) || !dictionary_->Has(handle)) return;
  if (scans_.empty()) return dictionary_->Remove(handle);
  kept_for_scans_.insert(handle);
  for (EdgeScan* scan : scans_) scan->held_.insert(handle);
}

bool LiveGraph::Restore(const Chunk& chunk, bool oriented) {
  const size_t count = chunk.arcs.size();
  if (chunk.first_vertex != restored_ids_.size() ||
      chunk.times.size() != (options_.times ? count : 0) ||
      chunk.weights.size() != (options_.weights ? count : 0) ||
      (!chunk.vertices.empty() &&
       (dictionary_ == nullptr || chunk.vertices.named() != options_.text_ids)))
    return false;
  Batch ids;
  if (dictionary_ != nullptr) {
    for (size_t i = 0; i < chunk.vertices.size(); ++i)
      restored_ids_.push_back(dictionary_->FindOrAdd(chunk.vertices[i]));
    for (size_t i = 0; i < count; ++i) {
      const uint64_t u = chunk.arcs.u[i];
      const uint64_t v = chunk.arcs.v[i];
      if (std::max(u, v) / 2 >= restored_ids_.size() ||
          u % 2 + v % 2 != uint64_t{options_.directed} ||
          restored_ids_[u / 2] == restored_ids_[v / 2])
        return false;
      ids.Add(restored_ids_[u / 2] | u % 2, restored_ids_[v / 2] | v % 2);
    }
  }
  Index found[kAttributeGroup];
  for (size_t i = 0; attributes_ != nullptr && i < count; ++i) {
    if (i % kAttributeGroup == 0)
      attributes_->FindAll(ids.view().u.subspan(i, kAttributeGroup), &ids.v[i],
                           found, /*for_writing=*/true);
    const uint64_t key = EdgeRow::Key(ids.u[i], ids.v[i]);
    if (attributes_->table().Find(key) != kNoVertex) return false;
    attributes_->Add(key, {options_.times ? chunk.times[i] : 0,
                           options_.weights ? chunk.weights[i] : 0});
  }
  const BatchView arcs = (dictionary_ != nullptr ? ids : chunk.arcs).view();
  oriented ? engine_->RestoreDistinct(arcs) : engine_->Update(arcs);
  return true;
}

void LiveGraph::FinishRestoring() {
  // A salvaged snapshot may list vertices whose edges were lost.
  for (const VertexId id : std::exchange(restored_ids_, {}))
    ReleaseIfUnused(id);
}

std::optional<Micros> LiveGraph::next_deadline() const {
  if (!options_.ttl) return std::nullopt;
  const std::optional<Micros> oldest = attributes_->oldest_time();
  if (!oldest) return std::nullopt;
  return *oldest + *options_.ttl;
}

Edges LiveGraph::NextExpired(Micros now, size_t limit) {
  if (!options_.ttl) return {};
  Batch slots;
  for (const Index edge : attributes_->NextOldest(now - *options_.ttl, limit)) {
    const EdgeRow row = attributes_->table().rows()[edge];
    const uint32_t source = row.first() % 2 == 0 ? row.first() : row.second();
    slots.Add(source, row.other(source));
  }
  Edges deletes;
  dictionary_->GetAll(slots.u, &deletes.u);
  dictionary_->GetAll(slots.v, &deletes.v);
  deletes.remove.assign(slots.size(), 1);
  return deletes;
}

void LiveGraph::RewindExpired() {
  if (attributes_ != nullptr) attributes_->RewindOldest();
}

bool LiveGraph::settled() const {
  return engine_->settled() &&
         (dictionary_ == nullptr || !dictionary_->table().growing()) &&
         (attributes_ == nullptr || !attributes_->table().growing());
}

void LiveGraph::Work(int64_t budget) {
  if (dictionary_ != nullptr) dictionary_->table().Work(budget);
  if (attributes_ != nullptr) attributes_->table().Work(budget);
  engine_->Work(budget);
}

bool LiveGraph::Tidy() {
  if (dictionary_ != nullptr) dictionary_->Trim();
  if (attributes_ != nullptr) attributes_->Trim();
  return engine_->Tidy();
}

bool LiveGraph::PrepareForReads() {
  return options_.neighbor_index && engine_->graph().neighbors()->SortOneHub();
}

uint64_t LiveGraph::bytes_in_use() const {
  const auto unused = [](const auto& table) {
    return static_cast<uint64_t>(table.unused_share() *
                                 static_cast<double>(table.memory_bytes()));
  };
  uint64_t bytes = memory_bytes() - unused(engine_->graph().vertices());
  if (dictionary_ != nullptr) bytes -= unused(dictionary_->table());
  if (attributes_ != nullptr) bytes -= unused(attributes_->table());
  return bytes;
}

bool LiveGraph::wants_copy() const {
  const Graph& graph = engine_->graph();
  if (graph.Sparse() && graph.slots() > kMaxSlotsInPlace) return true;
  return dictionary_ != nullptr && memory_bytes() > kMinBytesForCopy &&
         (dictionary_->table().unused_share() > kUnusedShareForCopy ||
          (attributes_ != nullptr &&
           attributes_->table().unused_share() > kUnusedShareForCopy));
}

}  // namespace vane
