#include "core/graph/neighbor_index.h"

#include <algorithm>
#include <utility>

#include "core/graph/graph.h"

namespace vane {
namespace {

constexpr size_t kHubAbove = 511;
constexpr size_t kOrdinaryBelow = 128;
static_assert(kHubAbove < GroupedLists::kLongest);
// A B-tree's nodes are about two thirds full.
constexpr size_t kBytesPerHubEntry = 6;
constexpr size_t kMaxChanges = 512;

}  // namespace

NeighborIndex::NeighborIndex(const Graph* graph, const TieOrder* ties)
    : graph_(*graph), order_{&graph->vertices(), ties} {
  in_.emplace();
  Reserve();
  for (Index v = 1; v < graph_.slots(); ++v) {
    if (graph_.Degree(v) > kHubAbove) AddHub(v);
  }
  for (Index v = 1; !hubs_.empty() && v < graph_.slots(); ++v) {
    for (const Index w : graph_.Out(v)) {
      AddToTree(v, w);
      AddToTree(w, v);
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
  AddToTree(a, b);
  AddToTree(b, a);
}

void NeighborIndex::Unlink(Index a, Index b) {
  RemoveFromTree(a, b);
  RemoveFromTree(b, a);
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

NeighborIndex::Tree& NeighborIndex::AddHub(Index v) {
  is_hub_.Add(v);
  return hubs_.try_emplace(v, order_).first->second;
}

void NeighborIndex::AddToTree(Index v, Index neighbor) {
  if (!is_hub_.Has(v)) {
    if (graph_.Degree(v) <= kHubAbove) return;
    ApplyChanges();
    Tree& tree = AddHub(v);
    tree.insert(graph_.Out(v).begin(), graph_.Out(v).end());
    while (!in_->Get(v).empty()) {
      const Index other = in_->Get(v).front();
      tree.insert(other);
      in_->Remove(v, other);
    }
    hub_entries_ += tree.size();
  }
  hubs_.at(v).insert(neighbor);
  ++hub_entries_;
}

void NeighborIndex::RemoveFromTree(Index v, Index neighbor) {
  if (!is_hub_.Has(v)) return;
  Tree& tree = hubs_.at(v);
  hub_entries_ -= tree.erase(neighbor);
  if (tree.size() >= kOrdinaryBelow) return;
  for (const Index other : tree) {
    if (graph_.Position(v, other) < 0) in_->Add(v, other);
  }
  hub_entries_ -= tree.size();
  hubs_.erase(v);
  is_hub_.Remove(v);
}

std::array<absl::Span<const Index>, 2> NeighborIndex::Lists(Index v) {
  if (!changes_.empty()) ApplyChanges();
  return {graph_.Out(v), in_->Get(v)};
}

std::vector<VertexId> NeighborIndex::Page(Index v, BeforeStart before_start,
                                          size_t limit) {
  const VertexTable& vertices = graph_.vertices();
  std::vector<VertexId> ids;
  if (is_hub_.Has(v)) {
    const Tree& tree = hubs_.at(v);
    ids.reserve(std::min(limit, tree.size()));
    for (auto at = tree.lower_bound(before_start);
         at != tree.end() && ids.size() < limit; ++at) {
      ids.push_back(vertices.Id(*at));
    }
    return ids;
  }
  ids.reserve(graph_.Degree(v));
  ForEach(v, [&](Index neighbor) { ids.push_back(vertices.Id(neighbor)); });
  std::erase_if(ids, before_start);
  const auto less = [this](VertexId a, VertexId b) {
    return order_.Less(a, b);
  };
  if (ids.size() > limit) {
    std::nth_element(ids.begin(), ids.begin() + limit, ids.end(), less);
    ids.resize(limit);
  }
  std::sort(ids.begin(), ids.end(), less);
  return ids;
}

void NeighborIndex::Renumber(const Renumbering& renumbered) {
  changes_.clear();
  in_.emplace();
  is_hub_ = {};
  Reserve();
  for (auto& [v, tree] : std::exchange(hubs_, {})) {
    // The ids, and so the tree's order, stay as they are.
    for (const Index& neighbor : tree)
      const_cast<Index&>(neighbor) = renumbered(neighbor);
    AddHub(renumbered(v)) = std::move(tree);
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
