#include "core/orient/rank_search.h"

#include <algorithm>

namespace vane {
namespace {

// Work is counted in list entries. These wait for memory, and so cost more.
constexpr uint64_t kWorkPerVisit = 8;
constexpr uint64_t kWorkPerFlip = 32;
constexpr uint64_t kWorkPerSearchSlice = 512;

}  // namespace

void RankSearch::Reserve(size_t slots) {
  slots_ = slots;
  if (in_ != nullptr) in_->Reserve(slots);
}

inline void RankSearch::Flip(Index u, uint32_t position) {
  if (in_ != nullptr) {
    const Index v = graph_.Out(u)[position];
    in_->Remove(u, v);
    in_->Add(v, u);
  }
  graph_.Flip(u, position);
}

RankSearch::Glance RankSearch::PassToNeighbor(Index u) {
  const Rank* ranks = ranks_.data();
  const Rank rank = ranks[u];
  const absl::Span<const Index> list = graph_.Out(u);
  Glance glance = Glance::kAlone;
  for (size_t i = list.size(); i-- > 0;) {
    if (ranks[list[i]] != rank) continue;
    if (graph_.OutDegree(list[i]) < rank) {
      Flip(u, i);
      return Glance::kFlipped;
    }
    glance = Glance::kUnknown;
  }
  return glance;
}

void RankSearch::Start(Index u, Kind kind) {
  if (kind != kForward) in_->Flush();
  kind_ = kind;
  rank_ = ranks_[u];
  marks_.Reset(graph_.slots());
  marks_.Add(u);
  queue_.Reserve(graph_.slots() + 1);
  queue_[0] = {u, 0};
  head_ = 0;
  tail_ = 1;
  found_ = kind == kProof && proved_.Has(u);
}

inline uint64_t RankSearch::ExpandForward() {
  const Rank* ranks = ranks_.data();
  const Marks::Visitor marks = marks_.visitor();
  const absl::Span<const Index> list = graph_.Out(queue_[head_].vertex);
  for (const Index w : list) {
    if (ranks[w] != rank_ || marks.Visit(w)) continue;
    queue_[tail_++] = {w, head_};
    if ((found_ = graph_.OutDegree(w) < rank_)) break;
    graph_.PrefetchList(w);
  }
  return list.size();
}

inline uint64_t RankSearch::ExpandBackward() {
  const Rank* ranks = ranks_.data();
  const Marks::Visitor marks = marks_.visitor();
  const absl::Span<const Index> list = in_->Get(queue_[head_].vertex);
  uint64_t read = 0;
  for (const Index w : list) {
    ++read;
    if (ranks[w] != rank_ || marks.Visit(w)) continue;
    queue_[tail_++] = {w, head_};
    found_ =
        graph_.OutDegree(w) >= rank_ || (kind_ == kProof && proved_.Has(w));
    if (found_) break;
    in_->PrefetchHead(w);
  }
  return read;
}

uint64_t RankSearch::Continue() {
  uint64_t work = 0;
  for (; searching() && work < kWorkPerSearchSlice; ++head_)
    work += kWorkPerVisit +
            (kind_ == kForward ? ExpandForward() : ExpandBackward());
  most_reached_ = std::max<size_t>(most_reached_, tail_);
  path_end_ = found_ ? tail_ - 1 : 0;
  for (; kind_ == kProof && path_end_ != 0; ++work) {
    path_end_ = queue_[path_end_].parent;
    proved_.Add(queue_[path_end_].vertex);
  }
  return work;
}

uint64_t RankSearch::ContinueFlipping() {
  uint64_t work = 0;
  for (; flipping() && work < kWorkPerSearchSlice; work += kWorkPerFlip) {
    Index to = queue_[path_end_].vertex;
    path_end_ = queue_[path_end_].parent;
    Index from = queue_[path_end_].vertex;
    if (kind_ == kBackward) std::swap(from, to);
    Flip(from, graph_.Position(from, to));
  }
  return work;
}

Steps RankSearch::BuildInLists() {
  in_ = std::make_unique<InLists>();
  in_->Reserve(std::max(slots_, graph_.slots()));
  for (Index u = 1; u < graph_.slots(); ++u) {
    for (const Index v : graph_.Out(u)) in_->Add(u, v);
    co_yield 1 + kWorkPerVisit* graph_.OutDegree(u);
  }
}

void RankSearch::Tidy(bool renumbered) {
  marks_.Tidy();
  proved_.Tidy();
  queue_.Shrink(0);
  head_ = tail_ = most_reached_ = 0;
  if (renumbered || graph_.edges() == 0) in_.reset();
  if (in_ == nullptr) return;
  in_->Flush();
  in_->Trim();
}

size_t RankSearch::memory_bytes() const {
  return marks_.memory_bytes() + proved_.memory_bytes() +
         most_reached_ * sizeof(Node) +
         (in_ == nullptr ? 0 : in_->memory_bytes());
}

}  // namespace vane
