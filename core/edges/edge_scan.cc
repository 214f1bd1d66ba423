#include "core/edges/edge_scan.h"

#include <algorithm>
#include <utility>

#include "core/edges/edge_logs.h"
#include "core/edges/picked_edges.h"

namespace vane {

EdgeScan::EdgeScan(std::shared_ptr<LiveGraph> graph, const EdgeFilter& filter)
    : graph_(std::move(graph)),
      filter_(filter),
      lists_(&graph_->engine_->graph()) {
  graph_->scans_.push_back(this);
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
      graph_->dictionary_->Remove({handle});
  }
  if (graph_->kept_for_scans_.empty()) graph_->kept_for_scans_.rehash(0);
}

void EdgeScan::BeforeChange(Index a, Index b) {
  const GraphOptions& options = graph_->options();
  if ((!options.times && !options.weights) ||
      (!lists_.MayYield(a, b) && next_fetched_ == fetched_.size()))
    return;
  const auto [old, is_new] = old_values_.try_emplace(PairKey(a, b));
  if (!is_new) return;
  std::vector<LogEntry> events;
  graph_->logs()->Events(a, b, &events);
  old->second.assign(events.begin(), events.end());
  old_events_ += events.size();
}

inline void EdgeScan::LoadEvents() {
  const EdgeLogs& logs = *graph_->logs();
  const size_t i = next_fetched_++;
  next_event_ = 0;
  ++pairs_read_;
  if (i + 16 < fetched_.size())
    graph_->engine().graph().PrefetchRow(fetched_.v[i + 16]);
  if (i + 8 < fetched_.size())
    logs.PrefetchForFind(fetched_.u[i + 8], fetched_.v[i + 8]);
  if (!old_values_.empty()) {
    if (const auto old =
            old_values_.extract(PairKey(fetched_.u[i], fetched_.v[i]))) {
      old_events_ -= old.mapped().size();
      return events_.assign(old.mapped().begin(), old.mapped().end());
    }
  }
  logs.Events(fetched_.u[i], fetched_.v[i], &events_);
}

bool EdgeScan::Advance(size_t limit, std::vector<Micros>* times,
                       std::vector<double>* weights) {
  const GraphOptions& options = graph_->options();
  if (options.text_ids)
    limit = std::min(limit, kMaxBatchNameBytes / (2 * kMaxNameBytes));
  if (!options.times && !options.weights) return lists_.Next(limit, &arcs_);
  arcs_.Clear();
  if (next_fetched_ == fetched_.size() && next_event_ == events_.size()) {
    next_fetched_ = 0;
    if (!lists_.Next(limit, &fetched_)) return false;
  }
  const bool picks_all = filter_.picks_all();
  while (arcs_.size() < limit) {
    if (next_event_ == events_.size()) {
      if (next_fetched_ == fetched_.size()) break;
      LoadEvents();
      if (!picks_all) KeepPicked(filter_, &events_);
      if (events_.empty()) continue;
    }
    const LogEntry& event = events_.at(next_event_++);
    arcs_.Add(fetched_.u[next_fetched_ - 1], fetched_.v[next_fetched_ - 1]);
    if (options.times) times->push_back(event.time);
    if (options.weights) weights->push_back(event.weight);
  }
  return true;
}

bool EdgeScan::Next(size_t limit, Edges* edges) {
  edges->Clear();
  const bool more = Advance(limit, &edges->times, &edges->weights);
  graph_->PutSourcesFirst(&arcs_);
  graph_->AddVerticesOf(arcs_.u, &edges->u);
  graph_->AddVerticesOf(arcs_.v, &edges->v);
  return more;
}

bool EdgeScan::Extend(size_t limit, Chunk* chunk) {
  const bool more = Advance(limit, &chunk->times, &chunk->weights);
  if (const Dictionary* dictionary = graph_->dictionary()) {
    numbers_.Reserve(dictionary->slots());
    chunk->first_vertex = numbered_ - chunk->vertices.size();
    std::vector<VertexId> first_seen;
    for (std::vector<VertexId>* ends : {&arcs_.u, &arcs_.v}) {
      for (const VertexId end : *ends) PrefetchLine(&numbers_[end]);
      for (VertexId& end : *ends) {
        uint32_t& number = numbers_[end];
        if (number == 0) {
          // The vertex keeps the number that its other side has been given.
          number = numbers_[dictionary->OtherSide(end)] & ~1U;
          if (number == 0) {
            number = 2 * ++numbered_;
            first_seen.push_back(end);
          }
          number += uint32_t{dictionary->IsTarget(end)};
        }
        end = number - 2;
      }
    }
    graph_->AddVerticesOf(first_seen, &chunk->vertices);
  }
  chunk->arcs.Append(arcs_.view());
  return more;
}

size_t EdgeScan::saved_bytes() const {
  return lists_.saved_bytes() +
         (old_values_.size() + old_events_) * sizeof(LogEntry);
}

}  // namespace vane
