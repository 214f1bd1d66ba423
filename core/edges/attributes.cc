#include "core/edges/attributes.h"

#include <algorithm>

namespace vane {

Attributes::Frozen::Frozen(Attributes* attributes)
    : attributes_(*attributes), end_(attributes->table_.slots()) {
  handled_.Reserve(end_);
  attributes_.frozen_.push_back(this);
}

Attributes::Frozen::~Frozen() { std::erase(attributes_.frozen_, this); }

Attributes::Value Attributes::Frozen::Take(uint64_t key, Index edge) {
  if (edge == kNoVertex || edge >= end_ || handled_.Has(edge))
    return saved_.extract(key).mapped();
  handled_.Add(edge);
  return attributes_.Get(edge);
}

Attributes::Attributes(const GraphOptions& options,
                       const Dictionary* dictionary)
    : has_weights_(options.weights), has_ttl_(options.ttl.has_value()) {
  if (has_weights_) weights_.Reserve(1);
  if (options.times && options.neighbor_index)
    timelines_.emplace(&table_, dictionary, options.directed);
}

void Attributes::FindAll(absl::Span<const VertexId> a, const VertexId* b,
                         Index* edges, bool for_writing) const {
  constexpr size_t kGroup = 32;
  const Timelines* lines = for_writing ? timelines() : nullptr;
  for (size_t first = 0; first < a.size(); first += kGroup) {
    const size_t end = std::min(first + kGroup, a.size());
    for (size_t i = first; i < end; ++i) {
      table_.buckets().Prefetch(table_.Hash(EdgeRow::Key(a[i], b[i])));
      if (lines == nullptr) continue;
      lines->PrefetchRow(a[i]);
      lines->PrefetchRow(b[i]);
    }
    for (size_t i = first; i < end; ++i) {
      Prefetch(edges[i] = table_.buckets().Guess(
                   table_.Hash(EdgeRow::Key(a[i], b[i]))));
      if (lines == nullptr) continue;
      lines->PrefetchList(a[i]);
      lines->PrefetchList(b[i]);
    }
    for (size_t i = first; i < end; ++i)
      edges[i] = table_.Find(EdgeRow::Key(a[i], b[i]), edges[i]);
  }
}

void Attributes::Add(uint64_t key, Value value) {
  const Index edge = table_.Add(key);
  BeforeChange(edge, false);
  table_.rows()[edge].time = value.time;
  if (has_weights_) {
    weights_.Extend(table_.slots());
    weights_[edge] = value.weight;
  }
  Link(edge);
}

void Attributes::Set(Index edge, Value value) {
  BeforeChange(edge, true);
  if (has_weights_) weights_[edge] = value.weight;
  if (table_.rows()[edge].time == value.time) return;
  Unlink(edge);
  table_.rows()[edge].time = value.time;
  Link(edge);
}

void Attributes::Remove(Index edge) {
  BeforeChange(edge, true);
  Unlink(edge);
  table_.Remove(edge);
}

void Attributes::BeforeChange(Index edge, bool existed) {
  for (Frozen* frozen : frozen_) {
    if (edge >= frozen->end_ || frozen->handled_.Has(edge)) continue;
    frozen->handled_.Add(edge);
    if (existed) frozen->saved_.emplace(table_.Id(edge), Get(edge));
  }
}

void Attributes::Link(Index edge) {
  const EdgeRow row = table_.rows()[edge];
  if (has_ttl_) by_time_.insert(by_time_.end(), {row.time, edge});
  if (!timelines_) return;
  timelines_->Add(row.first(), edge);
  timelines_->Add(row.second(), edge);
}

void Attributes::Unlink(Index edge) {
  const EdgeRow row = table_.rows()[edge];
  if (has_ttl_ && by_time_.begin()->edge == edge) {
    by_time_.erase(by_time_.begin());
  } else if (has_ttl_) {
    by_time_.erase({row.time, edge});
  }
  if (!timelines_) return;
  timelines_->Remove(row.first(), edge);
  timelines_->Remove(row.second(), edge);
}

std::vector<Index> Attributes::NextOldest(Micros cutoff, size_t limit) {
  std::vector<Index> edges;
  for (auto at = by_time_.upper_bound(last_given_);
       at != by_time_.end() && at->time <= cutoff && edges.size() < limit;
       ++at) {
    edges.push_back(at->edge);
    PrefetchLine(&table_.rows()[at->edge]);
    last_given_ = *at;
  }
  return edges;
}

std::optional<Micros> Attributes::oldest_time() const {
  if (by_time_.empty()) return std::nullopt;
  return Micros{by_time_.begin()->time};
}

void Attributes::Trim() {
  if (timelines_) timelines_->Trim();
}

size_t Attributes::memory_bytes() const {
  size_t bytes = table_.memory_bytes() + by_time_.size() * kBytesPerTimedEdge;
  if (has_weights_) bytes += table_.slots() * sizeof(double);
  if (timelines_) bytes += timelines_->memory_bytes();
  for (const Frozen* frozen : frozen_) bytes += frozen->saved_bytes();
  return bytes;
}

}  // namespace vane
