#include "core/graph/graph_scan.h"

#include <algorithm>

namespace vane {

GraphScan::GraphScan(Graph* graph) : graph_(*graph), end_(graph->slots()) {
  taken_.Reserve(end_);
  graph_.scans_.push_back(this);
  ++graph_.observers_;
}

GraphScan::~GraphScan() {
  std::erase(graph_.scans_, this);
  --graph_.observers_;
}

void GraphScan::Save(Index v) {
  taken_.Add(v);
  if (graph_.OutDegree(v) == 0) return;
  constexpr size_t kMaxFresh = 256;
  if (fresh_.size() > kMaxFresh) LookUpIds();
  fresh_.push_back(v);
  fresh_.push_back(graph_.OutDegree(v));
  for (const Index w : graph_.Out(v)) {
    graph_.PrefetchRow(w);
    fresh_.push_back(w);
  }
}

void GraphScan::LookUpIds() {
  for (size_t at = 0; at < fresh_.size();) {
    fresh_[at] = graph_.Id(fresh_[at]);
    const size_t end = at + 2 + fresh_[at + 1];
    for (at += 2; at < end; ++at) fresh_[at] = graph_.Id(fresh_[at]);
  }
  saved_.insert(saved_.end(), fresh_.begin(), fresh_.end());
  fresh_.clear();
}

void GraphScan::ReadSaved(size_t limit, Batch* edges) {
  auto at = saved_.begin();
  while (at != saved_.end() && edges->size() < limit) {
    const VertexId owner = *at++;
    const size_t length = *at++;
    const size_t count = std::min(length, limit - edges->size());
    for (size_t i = 0; i < count; ++i) edges->Add(owner, *at++);
    if (count == length) continue;
    *--at = length - count;
    *--at = owner;
  }
  saved_.erase(saved_.begin(), at);
}

bool GraphScan::Next(size_t limit, Batch* edges) {
  edges->Clear();
  LookUpIds();
  if (cursor_ == end_ && saved_.empty()) return false;
  ReadSaved(limit, edges);

  // Indices first and ids second, so that the id loads overlap.
  const size_t first_index = edges->size();
  const size_t stop = std::min(end_, cursor_ + 4 * limit);
  for (; cursor_ < stop && edges->size() < limit; ++cursor_) {
    if (cursor_ + 8 < end_) graph_.PrefetchList(cursor_ + 8);
    if (taken_.Has(cursor_)) continue;
    const absl::Span<const Index> list = graph_.Out(cursor_);
    if (edges->size() + list.size() > limit) {
      Save(cursor_++);
      break;
    }
    for (const Index w : list) edges->Add(graph_.Id(cursor_), w);
  }
  for (size_t i = first_index; i < edges->size(); ++i)
    edges->v[i] = graph_.Id(edges->v[i]);
  return true;
}

}  // namespace vane
