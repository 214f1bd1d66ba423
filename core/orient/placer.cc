#include "core/orient/placer.h"

#include <algorithm>
#include <cstring>

namespace vane {
namespace {

constexpr uint32_t kMaxLabel = UINT16_MAX;
// A step that waits for memory takes about as long as reading this many
// entries.
constexpr uint64_t kWorkPerMiss = 32;
// The longer the lists, the more a breadth-first search costs in its place.
uint32_t WalkSteps(uint32_t cap) { return 32 * std::min(cap + 1, 64U); }

}  // namespace

Index Placer::Place(Edge& edge, uint32_t cap, size_t limit) {
  if (labels_[edge.other] < labels_[edge.at]) std::swap(edge.at, edge.other);
  if (cap > 0) {
    if (const Index grown = Walk(edge, cap); grown != kNoVertex) return grown;
  }
  const bool found =
      search_.Find({edge.at, edge.other}, cap, UINT32_MAX, limit);
  visits_ += reached().size();
  if (!found) return kNoVertex;
  LearnFromSearch();
  if (search_.FlipPath() != edge.at) std::swap(edge.at, edge.other);
  graph_.Push(edge.at, edge.other);
  return reached().back().vertex;
}

Index Placer::Walk(Edge& edge, uint32_t cap) {
  Label* labels = labels_.data();
  const uint32_t floor = floor_;
  // With few entries, fetching every row beats waiting to learn which is next.
  const bool sparse = cap <= 8;
  const bool cached = this->cached();
  auto [at, other] = edge;
  for (uint32_t steps = WalkSteps(cap); steps > 0; --steps) {
    const absl::Span<const Index> list = graph_.Out(at);
    work_ += list.size() + (cached ? 0 : kWorkPerMiss);
    visits_ += !cached;
    for (size_t i = 0; sparse && i < list.size(); ++i)
      graph_.PrefetchRow(list[i]);
    // Pack (label, position) into one key, so that min() finds both.
    // Handing the edge straight back counts as the last position.
    uint64_t best = uint64_t{std::max<uint32_t>(labels[other], floor + 1)}
                        << 32 |
                    list.size();
    uint64_t second = UINT64_MAX;
    for (size_t i = 0; i < list.size(); ++i) {
      const Index w = list[i];
      uint64_t label = labels[w];
      if (label <= floor) {
        if (graph_.OutDegree(w) < cap) {
          graph_.Replace(at, i, other);
          graph_.Push(w, at);
          graph_.CountFlips(1);
          return w;
        }
        labels[w] = label = floor + 1;
      }
      const uint64_t key = label << 32 | i;
      second = std::min(second, std::max(best, key));
      best = std::min(best, key);
    }
    SetLabel(at, (second >> 32) + 1);

    const auto position = static_cast<uint32_t>(best);
    Index next = other;
    if (position < list.size()) {
      next = list[position];
      graph_.Replace(at, position, other);
      graph_.CountFlips(1);
    }
    other = std::exchange(at, next);
    if (graph_.OutDegree(at) < cap) {
      graph_.Push(at, other);
      return at;
    }
  }
  edge = {at, other};
  return kNoVertex;
}

// The nearest room was d edges from the source, so it is at least d - k from a
// vertex that the search met at distance k.
void Placer::LearnFromSearch() {
  const absl::Span<const PathSearch::Node> nodes = search_.reached();
  uint32_t distance = 0;
  for (size_t at = nodes.size() - 1; nodes[at].parent != at;
       at = nodes[at].parent)
    ++distance;
  size_t level_start = 0;
  for (size_t i = 0; distance > 0 && i < nodes.size(); ++i) {
    if (nodes[i].parent != i && nodes[i].parent >= level_start) {
      level_start = i;
      if (--distance == 0) break;
    }
    const Index v = nodes[i].vertex;
    SetLabel(v, std::max<uint32_t>(labels_[v], floor_ + distance));
  }
}

void Placer::SetLabel(Index v, uint32_t label) {
  label = std::min(label, kMaxLabel);
  labels_[v] = label;
  highest_ = std::max(highest_, label);
}

void Placer::ForgetAll() {
  floor_ = ++highest_;
  if (floor_ < kMaxLabel / 2) return;
  std::memset(labels_.data(), 0, graph_.slots() * sizeof(Label));
  floor_ = highest_ = 0;
}

void Placer::Tidy(bool renumbered) {
  search_.Tidy();
  labels_.Shrink(renumbered ? 0 : graph_.slots());
  labels_.Reserve(graph_.slots());
}

}  // namespace vane
