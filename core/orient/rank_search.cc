#include "core/orient/rank_search.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace vane {
namespace {

// Work is counted in list entries. These wait for memory, and so cost more.
constexpr uint64_t kWorkPerVisit = 8;
constexpr uint64_t kWorkPerFlip = 32;
constexpr uint64_t kWorkPerSearchSlice = 512;

}  // namespace

void RankSearch::Reserve(size_t slots) {
  slots_ = slots;
  labels_.Reserve(slots);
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
  buckets_[0] = {0, 0};
  occupied_ = 1;
  head_ = 0;
  tail_ = 1;
  found_ = kind == kProof && proved_.Has(u);
}

inline uint64_t RankSearch::ExpandForward() {
  const Rank* ranks = ranks_.data();
  const Marks::Visitor marks = marks_.visitor();
  uint8_t* labels = labels_.data();
  Node* queue = queue_.data();
  const Rank rank = rank_;
  Bucket& lowest = buckets_[std::countr_zero(occupied_)];
  const uint32_t at = std::exchange(lowest.first, queue[lowest.first].next);
  if (at == lowest.last) occupied_ &= occupied_ - 1;

  const absl::Span<const Index> list = graph_.Out(queue[at].vertex);
  uint8_t nearest = kMaxLabel - 1;
  for (const Index w : list) {
    if (ranks[w] != rank) continue;
    const uint8_t label = labels[w];
    nearest = std::min(nearest, label);
    if (marks.Visit(w)) continue;
    const uint32_t added = tail_++;
    queue[added] = {w, at};
    if (graph_.OutDegree(w) < rank) {
      labels[w] = labels[queue[at].vertex] = 0;
      found_ = true;
      return list.size();
    }
    Bucket& bucket = buckets_[label];
    ((occupied_ >> label & 1) != 0 ? queue[bucket.last].next : bucket.first) =
        added;
    bucket.last = added;
    occupied_ |= uint64_t{1} << label;
  }
  labels[queue[at].vertex] = nearest + 1;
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
    co_yield 1 + graph_.OutDegree(u) * kWorkPerVisit;
  }
}

void RankSearch::Tidy(bool renumbered) {
  marks_.Tidy();
  proved_.Tidy();
  queue_.Shrink(0);
  labels_.Shrink(renumbered ? 0 : graph_.slots());
  labels_.Reserve(graph_.slots());
  head_ = tail_ = most_reached_ = 0;
  if (renumbered || graph_.edges() == 0) in_.reset();
  if (in_ == nullptr) return;
  in_->Flush();
  in_->Trim();
}

size_t RankSearch::memory_bytes() const {
  return graph_.slots() + marks_.memory_bytes() + proved_.memory_bytes() +
         most_reached_ * sizeof(Node) +
         (in_ == nullptr ? 0 : in_->memory_bytes());
}

}  // namespace vane
