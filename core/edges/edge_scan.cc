#include "core/edges/edge_scan.h"

#include <algorithm>
#include <utility>

#include "core/edges/dictionary.h"

namespace vane {

EdgeScan::EdgeScan(std::shared_ptr<LiveGraph> graph)
    : graph_(std::move(graph)), lists_(graph_->engine_->OpenScan()) {
  graph_->scans_.push_back(this);
  if (graph_->attributes_ != nullptr)
    values_.emplace(graph_->attributes_.get());
}

EdgeScan::~EdgeScan() {
  std::erase(graph_->scans_, this);
  // In order, since a hash table's differs from run to run, and it would decide
  // which handles later vertices get.
  std::vector<Index> held(held_.begin(), held_.end());
  std::sort(held.begin(), held.end());
  for (const Index handle : held) {
    const auto holds = [handle](const EdgeScan* other) {
      return other->held_.contains(handle);
    };
    if (std::none_of(graph_->scans_.begin(), graph_->scans_.end(), holds) &&
        graph_->kept_for_scans_.erase(handle) > 0)
      graph_->dictionary_->Remove(handle);
  }
  if (graph_->kept_for_scans_.empty()) graph_->kept_for_scans_.rehash(0);
}

bool EdgeScan::Advance(size_t limit, std::vector<Micros>* times,
                       std::vector<double>* weights) {
  const GraphOptions& options = graph_->options();
  if (options.text_ids)
    limit = std::min(limit, kMaxBatchNameBytes / (2 * kMaxNameBytes));
  const bool more = lists_->Next(limit, &arcs_);
  if (!values_) return more;
  std::vector<Index> edges(arcs_.size());
  graph_->attributes_->FindAll(arcs_.u, arcs_.v.data(), edges.data());
  for (size_t i = 0; i < edges.size(); ++i) {
    const Attributes::Value value =
        values_->Take(EdgeRow::Key(arcs_.u[i], arcs_.v[i]), edges[i]);
    if (options.times) times->push_back(value.time);
    if (options.weights) weights->push_back(value.weight);
  }
  return more;
}

bool EdgeScan::Next(size_t limit, Edges* edges) {
  edges->Clear();
  const bool more = Advance(limit, &edges->times, &edges->weights);
  for (size_t i = 0; graph_->options().directed && i < arcs_.size(); ++i) {
    if (arcs_.u[i] % 2 == 1) std::swap(arcs_.u[i], arcs_.v[i]);
  }
  graph_->AddVerticesOf(arcs_.u, &edges->u);
  graph_->AddVerticesOf(arcs_.v, &edges->v);
  return more;
}

bool EdgeScan::Extend(size_t limit, Chunk* chunk) {
  const bool more = Advance(limit, &chunk->times, &chunk->weights);
  if (graph_->has_dictionary()) {
    numbers_.Reserve(graph_->dictionary_->table().slots());
    chunk->first_vertex = numbered_ - chunk->vertices.size();
    std::vector<VertexId> first_seen;
    for (std::vector<VertexId>* ends : {&arcs_.u, &arcs_.v}) {
      for (VertexId& end : *ends) {
        uint32_t& number = numbers_[Dictionary::Handle(end)];
        if (number == 0) {
          number = ++numbered_;
          first_seen.push_back(end);
        }
        end = 2 * uint64_t{number - 1} + end % 2;
      }
    }
    graph_->AddVerticesOf(first_seen, &chunk->vertices);
  }
  chunk->arcs.Append(arcs_.view());
  return more;
}

size_t EdgeScan::saved_bytes() const {
  return lists_->saved_bytes() + (values_ ? values_->saved_bytes() : 0);
}

}  // namespace vane
