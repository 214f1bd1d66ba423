#include "core/edges/sweep.h"

#include <algorithm>
#include <utility>

namespace vane {
namespace {

// The ids of the neighbours of `v` in a graph with no index of them.
std::vector<VertexId> FindNeighborsInOnePass(const Graph& graph, Index v) {
  std::vector<VertexId> ids;
  for (const Index w : graph.Out(v)) ids.push_back(graph.Id(w));
  for (Index w = 1; w < graph.slots() && ids.size() < graph.Degree(v); ++w) {
    if (w + 16 < graph.slots()) graph.PrefetchList(w + 16);
    if (graph.Position(w, v) >= 0) ids.push_back(graph.Id(w));
  }
  return ids;
}

}  // namespace

Sweep::Sweep(std::shared_ptr<LiveGraph> graph, Micros through,
             uint64_t most_listed)
    : graph_(std::move(graph)),
      through_(through),
      context_{through + graph_->options().ttl.value_or(0), /*expiry=*/true},
      most_listed_(most_listed),
      finding_sources_(true) {
  graph_->sweep_ = this;
  sources_.emplace(graph_->dictionary());
  neighbors_.emplace(graph_->dictionary());
}

Sweep::Sweep(std::shared_ptr<LiveGraph> graph, Vertex vertex, Sides sides,
             Micros now, uint64_t most_listed)
    : graph_(std::move(graph)),
      context_{.now = now, .overwrite = true},
      most_listed_(most_listed) {
  graph_->sweep_ = this;
  for (const bool incoming : {true, false}) {
    const uint64_t degree = graph_->Degree(vertex, incoming);
    if (degree == 0 || (incoming && !graph_->options().directed) ||
        sides == (incoming ? Sides::kOut : Sides::kIn))
      continue;
    sides_.push_back(graph_->EngineId(vertex, incoming));
    edges_ += degree;
  }
  listed_ = edges_ <= most_listed;
  if (graph_->logs() != nullptr) neighbors_.emplace(graph_->dictionary());
}

bool Sweep::Step(size_t limit, Edges* deletes, Effects* effects) {
  deletes->Clear();
  *effects = {};
  if (finding_sources_ && FindSources(limit)) return true;
  Batch pairs;
  const bool more = listed_ && neighbors_ ? NextListed(limit, &pairs)
                    : sources_            ? NextExpired(limit, &pairs)
                                          : NextOfSide(limit, &pairs);
  graph_->PutSourcesFirst(&pairs);
  pairs.remove.assign(pairs.size(), 1);
  if (listed_) {
    graph_->AddVerticesOf(pairs.u, &deletes->u);
    graph_->AddVerticesOf(pairs.v, &deletes->v);
    deletes->remove = pairs.remove;
  }
  graph_->engine().PutOffWork(more);
  graph_->UpdateByIds(pairs.view(), {}, {}, context_, effects);
  graph_->engine().PutOffWork(false);
  if (!listed_) *effects = {};
  return more;
}

bool Sweep::FindSources(size_t limit) {
  Batch pairs;
  graph_->logs()->NextOld(through_, limit, &position_, &pairs);
  std::vector<Index> sources(pairs.u.begin(), pairs.u.end());
  if (!graph_->options().directed) {
    Vertices u;
    Vertices v;
    graph_->AddVerticesOf(pairs.u, &u);
    graph_->AddVerticesOf(pairs.v, &v);
    for (size_t i = 0; i < sources.size(); ++i)
      sources[i] = v[i] < u[i] ? pairs.v[i] : pairs.u[i];
  }
  sources.erase(std::unique(sources.begin(), sources.end()), sources.end());
  sources_->Add(sources);
  edges_ += pairs.size();
  listed_ = edges_ <= most_listed_;
  finding_sources_ = listed_ && pairs.size() == limit;
  if (!finding_sources_) position_ = {};
  return finding_sources_;
}

Index Sweep::NextSource() {
  if (!sources_) return sides_.empty() ? kNoVertex : sides_.back();
  if (fetched_.empty()) {
    const Logs& logs = graph_->logs()->logs();
    const Dictionary& dictionary = *graph_->dictionary();
    while (fetched_.size() < Logs::kFetchedTogether && sources_->size() > 0)
      fetched_.push_back(sources_->PopFirst());
    if (fetched_.empty()) return kNoVertex;
    logs.Prefetch(fetched_);
    for (const Index v : fetched_) {
      dictionary.PrefetchRow(v);
      dictionary.PrefetchRow(logs.Seek(v, Logs::kStart).neighbor);
    }
  }
  const Index v = fetched_.front();
  fetched_.pop_front();
  return v;
}

bool Sweep::NextListed(size_t limit, Batch* pairs) {
  const Logs& logs = graph_->logs()->logs();
  const Dictionary& dictionary = *graph_->dictionary();
  std::vector<Index> slice;
  for (size_t work = 0; work < limit; ++work) {
    if (source_ == kNoVertex) {
      source_ = NextSource();
      if (source_ == kNoVertex) return false;
      position_.entry = Logs::kStart;
    }
    if (position_.entry < Logs::kEnd) {
      slice.clear();
      logs.Forward(
          source_, std::exchange(position_.entry, Logs::kEnd),
          [&](LogEntry entry) {
            if (entry.time > through_) return false;
            // Without direction, an expired edge is its lesser end's to remove.
            if (!sources_ || graph_->options().directed ||
                dictionary.Get(source_) < dictionary.Get(entry.neighbor))
              slice.push_back(entry.neighbor);
            if (++work >= limit) position_.entry = entry.successor();
            return work < limit;
          });
      neighbors_->Add(slice);
      if (position_.entry < Logs::kEnd) return true;
    }
    for (; neighbors_->size() > 0 && pairs->size() < limit; ++work)
      pairs->Add(source_, neighbors_->PopFirst());
    if (neighbors_->size() > 0) return true;
    source_ = kNoVertex;
    if (!sources_) sides_.pop_back();
  }
  return true;
}

bool Sweep::NextExpired(size_t limit, Batch* pairs) {
  graph_->logs()->NextOld(through_, limit, &position_, pairs);
  return pairs->size() == limit;
}

// Without logs, this is in order of id.
bool Sweep::NextOfSide(size_t limit, Batch* pairs) {
  if (sides_.empty()) return false;
  const Graph& graph = graph_->engine().graph();
  const Index v = graph.Find(sides_.back());
  std::vector<VertexId>& rest = unindexed_neighbors_;
  if (graph_->options().neighbor_index || graph_->logs() != nullptr) {
    pairs->v = graph_->AnyNeighbors(sides_.back(), limit);
  } else if (rest.empty()) {
    rest = FindNeighborsInOnePass(graph, v);
    std::sort(rest.begin(), rest.end(), [this](VertexId a, VertexId b) {
      return graph_->VertexOf(b) < graph_->VertexOf(a);
    });
  }
  for (; !rest.empty() && pairs->v.size() < limit; rest.pop_back())
    pairs->v.push_back(rest.back());
  pairs->u.assign(pairs->v.size(), sides_.back());
  if (pairs->size() == graph.Degree(v)) sides_.pop_back();
  return !sides_.empty();
}

bool Sweep::Takes(VertexId a, VertexId b, Micros time) const {
  if (sources_) return time <= through_;
  return std::any_of(sides_.begin(), sides_.end(),
                     [&](VertexId side) { return side == a || side == b; });
}

bool Sweep::Spares(Vertex vertex) const {
  for (const bool incoming : {false, true}) {
    const VertexId id = graph_->EngineId(vertex, incoming);
    if (sources_ &&
        graph_->logs()->logs().Seek(id, Logs::kStart).time <= through_)
      return false;
    for (const VertexId side : sides_) {
      if (side == id || graph_->engine().Adjacent(side, id)) return false;
    }
  }
  return true;
}

}  // namespace vane
