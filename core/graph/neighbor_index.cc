#include "core/graph/neighbor_index.h"

#include <algorithm>
#include <cwchar>
#include <utility>

#include "core/graph/graph.h"

namespace vane {
namespace {

constexpr size_t kHubAbove = 511;
constexpr size_t kOrdinaryBelow = 128;
static_assert(kHubAbove < GroupedLists::kLongest);
// A B-tree's nodes are about two thirds full.
constexpr size_t kBytesPerHubEntry = 6;
// Sorting this many takes a page about half a millisecond.
constexpr size_t kMaxUnsorted = 4096;
constexpr size_t kMaxChanges = 512;

}  // namespace

NeighborIndex::NeighborIndex(const Graph* graph)
    : graph_(*graph), order_{&graph->vertices()} {
  in_.emplace();
  Reserve();
  for (Index v = 1; v < graph_.slots(); ++v) {
    if (graph_.Degree(v) > kHubAbove) AddHub(v);
  }
  for (Index v = 1; !hubs_.empty() && v < graph_.slots(); ++v) {
    for (const Index w : graph_.Out(v)) {
      AddToHub(v, w);
      AddToHub(w, v);
    }
  }
  FillInLists();
}

void NeighborIndex::Reserve() {
  in_->Reserve(graph_.slots());
  is_hub_.Reserve(graph_.slots());
}

void NeighborIndex::FillInLists() {
  for (Index v = 1; v < graph_.slots(); ++v) {
    for (const Index w : graph_.Out(v)) Note(v, w, true);
  }
  ApplyChanges();
}

void NeighborIndex::Link(Index a, Index b) {
  Reserve();
  AddToHub(a, b);
  AddToHub(b, a);
}

void NeighborIndex::Unlink(Index a, Index b) {
  RemoveFromHub(a, b);
  RemoveFromHub(b, a);
}

void NeighborIndex::Note(Index from, Index to, bool enters) {
  if (is_hub_.Has(to)) return;
  in_->PrefetchHead(to);
  changes_.push_back({from, to, enters});
  if (changes_.size() == kMaxChanges) ApplyChanges();
}

void NeighborIndex::ApplyChanges() {
  constexpr size_t kAhead = 8;
  for (size_t i = 0; i < changes_.size(); ++i) {
    if (i + kAhead < changes_.size())
      in_->PrefetchEntries(changes_[i + kAhead].to);
    const auto [from, to, enters] = changes_[i];
    if (enters) {
      in_->Add(to, from);
    } else {
      in_->Remove(to, from);
    }
  }
  changes_.clear();
}

NeighborIndex::Hub& NeighborIndex::AddHub(Index v) {
  is_hub_.Add(v);
  return hubs_.try_emplace(v, Hub{Tree(order_)}).first->second;
}

void NeighborIndex::AddToHub(Index v, Index neighbor) {
  if (!is_hub_.Has(v)) {
    if (graph_.Degree(v) <= kHubAbove) return;
    ApplyChanges();
    std::vector<Index>& all = AddHub(v).unsorted;
    all.assign(graph_.Out(v).begin(), graph_.Out(v).end());
    while (!in_->Get(v).empty()) {
      all.push_back(in_->Get(v).front());
      in_->Remove(v, all.back());
    }
    hub_entries_ += all.size();
    unsorted_hubs_.insert(v);
  }
  Hub& hub = hubs_.at(v);
  if (hub.unsorted.size() == kMaxUnsorted) Sort(v, hub);
  if (hub.unsorted.empty()) unsorted_hubs_.insert(v);
  hub.unsorted.push_back(neighbor);
  ++hub_entries_;
}

void NeighborIndex::RemoveFromHub(Index v, Index neighbor) {
  if (!is_hub_.Has(v)) return;
  Hub& hub = hubs_.at(v);
  std::vector<Index>& unsorted = hub.unsorted;
  // wmemchr is the C library's vector search for 32-bit words.
  static_assert(sizeof(wchar_t) == sizeof(Index));
  auto* const words = reinterpret_cast<wchar_t*>(unsorted.data());
  if (const wchar_t* found =
          unsorted.empty() ? nullptr
                           : std::wmemchr(words, static_cast<wchar_t>(neighbor),
                                          unsorted.size())) {
    unsorted[found - words] = unsorted.back();
    unsorted.pop_back();
  } else {
    hub.tree.erase(neighbor);
  }
  --hub_entries_;
  const size_t size = hub.tree.size() + unsorted.size();
  if (size >= kOrdinaryBelow) return;
  ForEach(v, [&](Index other) {
    if (graph_.Position(v, other) < 0) in_->Add(v, other);
  });
  hub_entries_ -= size;
  hubs_.erase(v);
  unsorted_hubs_.erase(v);
  is_hub_.Remove(v);
}

void NeighborIndex::Sort(Index v, Hub& hub) {
  unsorted_hubs_.erase(v);
  std::vector<std::pair<VertexId, Index>> sorted(hub.unsorted.size());
  for (size_t i = 0; i < sorted.size(); ++i)
    sorted[i] = {graph_.vertices().Id(hub.unsorted[i]), hub.unsorted[i]};
  std::sort(sorted.begin(), sorted.end());
  const bool first = hub.tree.empty();
  for (const auto& [id, neighbor] : sorted) {
    if (first) {
      hub.tree.insert(hub.tree.end(), neighbor);
    } else {
      hub.tree.insert(neighbor);
    }
  }
  hub.unsorted = std::vector<Index>();
}

bool NeighborIndex::SortOneHub() {
  if (unsorted_hubs_.empty()) return false;
  const Index v = *unsorted_hubs_.begin();
  Sort(v, hubs_.at(v));
  return true;
}

std::array<absl::Span<const Index>, 2> NeighborIndex::Lists(Index v) {
  if (!changes_.empty()) ApplyChanges();
  return {graph_.Out(v), in_->Get(v)};
}

std::vector<VertexId> NeighborIndex::Page(Index v, VertexId from,
                                          size_t limit) {
  const VertexTable& vertices = graph_.vertices();
  std::vector<VertexId> ids;
  if (is_hub_.Has(v)) {
    Hub& hub = hubs_.at(v);
    if (!hub.unsorted.empty()) Sort(v, hub);
    const Tree& tree = hub.tree;
    ids.reserve(std::min(limit, tree.size()));
    for (auto at = tree.lower_bound(Bound{from});
         at != tree.end() && ids.size() < limit; ++at) {
      ids.push_back(vertices.Id(*at));
    }
    return ids;
  }
  ids.reserve(graph_.Degree(v));
  ForEach(v, [&](Index neighbor) { ids.push_back(vertices.Id(neighbor)); });
  std::erase_if(ids, [from](VertexId id) { return id < from; });
  if (ids.size() > limit) {
    std::nth_element(ids.begin(), ids.begin() + limit, ids.end());
    ids.resize(limit);
  }
  std::sort(ids.begin(), ids.end());
  return ids;
}

void NeighborIndex::Renumber(const Renumbering& renumbered) {
  changes_.clear();
  in_.emplace();
  is_hub_ = {};
  Reserve();
  unsorted_hubs_.clear();
  for (auto& [v, hub] : std::exchange(hubs_, {})) {
    // The ids, and so the tree's order, stay as they are.
    for (const Index& neighbor : hub.tree)
      const_cast<Index&>(neighbor) = renumbered(neighbor);
    for (Index& neighbor : hub.unsorted) neighbor = renumbered(neighbor);
    if (!hub.unsorted.empty()) unsorted_hubs_.insert(renumbered(v));
    AddHub(renumbered(v)) = std::move(hub);
  }
  FillInLists();
}

void NeighborIndex::Trim() {
  ApplyChanges();
  in_->Trim();
}

size_t NeighborIndex::memory_bytes() const {
  return in_->memory_bytes() + is_hub_.memory_bytes() +
         hub_entries_ * kBytesPerHubEntry;
}

}  // namespace vane
