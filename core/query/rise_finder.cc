#include "core/query/rise_finder.h"

#include "core/edges/dictionary.h"
#include "core/graph/graph.h"

namespace vane::query {

RiseFinder::RiseFinder(std::shared_ptr<LiveGraph> graph)
    : live_(std::move(graph)),
      graph_(live_->engine().graph()),
      ranks_(*live_->engine().ranks()) {
  ranks_.observer = this;
}

RiseFinder::~RiseFinder() {
  if (ranks_.observer == this) ranks_.observer = nullptr;
}

absl::Span<const Index> RiseFinder::Out(Index v) const { return graph_.Out(v); }

Vertex RiseFinder::Label(Index v) const {
  return live_->VertexOf(graph_.Id(v));
}

bool RiseFinder::IsTarget(Index v) const {
  return options().directed && live_->dictionary()->IsTarget(v);
}

void RiseFinder::BeforeRankChange(Index v, Rank from, Rank to) {
  before_.Reserve(graph_.slots());
  if (before_[v] == 0) {
    before_[v] = from + 1;
    changed_.push_back(v);
    changed_edges_ += from;
  }
  changed_edges_ += to > from;
  if (to > 0) return;
  if (before_[v] > 1 && !only_deletes_) gone_[KeyOf(v)] = before_[v] - 1;
  before_[v] = 1;
}

Steps RiseFinder::Find(GroupFilter filter, GroupList* groups) {
  std::vector<Index> risen;
  for (const Index v : changed_) {
    co_yield 4;
    Rank before = std::exchange(before_[v], 0) - 1;
    // No set of vertices of one rank is denser than that rank.
    if (ranks_[v] <= before || ranks_[v] < filter.min_density) continue;
    if (before == 0 && !gone_.empty()) {
      const auto returned = gone_.find(KeyOf(v));
      if (returned != gone_.end()) before = returned->second;
    }
    if (ranks_[v] > before) risen.push_back(v);
  }
  scratch_.Reserve(graph_.slots());
  co_yield FindGroups(*this, risen, filter, scratch_.data(), groups);
  changed_ = std::vector<Index>();
  changed_edges_ = 0;
  gone_.clear();
}

uint64_t RiseFinder::memory_bytes() const {
  return graph_.slots() * (sizeof(Rank) + sizeof(uint32_t)) +
         gone_.capacity() * sizeof(decltype(gone_)::value_type) +
         changed_.size() * kGroupBytesPerMember +
         changed_edges_ * kGroupBytesPerEdge;
}

}  // namespace vane::query
