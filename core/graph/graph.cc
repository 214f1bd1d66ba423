#include "core/graph/graph.h"

#include "core/graph/graph_scan.h"
#include "core/graph/pages.h"

namespace vane {

Graph::Graph() { Reserve(0); }

std::vector<uint64_t> Graph::Histogram() const {
  std::vector<uint64_t> counts(max_out_degree_ + 1);
  uint64_t above = 0;
  for (size_t d = max_out_degree_; d > 0; --d) {
    counts[d] = at_least_[d] - above;
    above = at_least_[d];
  }
  counts[0] = vertex_count_ - above;
  return counts;
}

void Graph::Clear(Index v) {
  if (observers_ > 0) {
    for (const Index w : Out(v)) TellObservers(v, w, kNoVertex);
  }
  const size_t size = OutDegree(v);
  uint32_t* at_least = at_least_.data();
  for (size_t d = 1; d <= size; ++d) --at_least[d];
  while (max_out_degree_ > 0 && at_least[max_out_degree_] == 0)
    --max_out_degree_;
  lists_.Truncate(v);
}

uint32_t Graph::FlipAll(Index v, uint32_t degree, Index* reached) {
  const uint32_t size = OutDegree(v);
  Index* next = reached;
  // No list gains more than one entry.
  const size_t most = max_out_degree_;
  at_least_.Reserve(most + 2);
  for (uint32_t done = 0; done < size; ++done) {
    if (observers_ == 0) {
      done += PushInPlace(Out(v).subspan(done), v, degree, next);
      if (done == size) break;
    }
    const Index w = *next = Out(v)[done];
    Push(w, v);
    next += OutDegree(w) == degree;
  }
  max_out_degree_ = most + (at_least_[most + 1] > 0);
  Clear(v);
  flips_ += size;
  return next - reached;
}

// Does Push(owner, entry) for each owner, and returns how many that was. Stops
// at the first full block. The caller updates the maximum.
inline size_t Graph::PushInPlace(absl::Span<const Index> owners, Index entry,
                                 size_t degree, Index*& reached) {
  const ListPool<VertexRow>::InPlace lists = lists_.in_place();
  uint32_t* at_least = at_least_.data();
  Index* next = reached;
  const Index* at = owners.begin();
  for (; at != owners.end(); ++at) {
    const Index owner = *at;
    const size_t grown = lists.TryPush(owner, entry);
    if (grown == 0) break;
    ++at_least[grown];
    *next = owner;
    next += grown == degree;
  }
  reached = next;
  return at - owners.begin();
}

void Graph::TellObservers(Index v, Index lost, Index gained) {
  for (GraphScan* scan : scans_) scan->BeforeChange(v);
  for (VertexObserver* copy : copies_) copy->BeforeChange(v);
  if (neighbors_ == nullptr) return;
  if (lost != kNoVertex) neighbors_->Note(v, lost, false);
  if (gained != kNoVertex) neighbors_->Note(v, gained, true);
}

void Graph::RemoveVertex(Index v) {
  for (GraphScan* scan : scans_) scan->LookUpIds();
  for (VertexObserver* copy : copies_) copy->BeforeChange(v);
  lists_.Drop(v);
  --vertex_count_;
  if (!direct_) vertices_.Remove(v);
}

void Graph::BuildNeighborIndex() {
  observers_ += neighbors_ == nullptr;
  neighbors_ = std::make_unique<NeighborIndex>(this);
}

void Graph::DropNeighborIndex() {
  observers_ -= neighbors_ != nullptr;
  neighbors_.reset();
}

void Graph::AddObserver(VertexObserver* observer) {
  copies_.push_back(observer);
  ++observers_;
}

void Graph::RemoveObserver(VertexObserver* observer) {
  observers_ -= std::erase(copies_, observer);
}

std::optional<Renumbering> Graph::Tidy() {
  std::optional<Renumbering> renumbered;
  // Open scans and copies hold indices.
  if (scans_.empty() && copies_.empty() && Sparse()) renumbered = Renumber();
  vertices_.Trim();
  lists_.Trim();
  degrees_.Shrink(slots());
  if (neighbors_ != nullptr) neighbors_->Trim();
  // A small graph would soon fault them in again, 4 KiB at a time.
  if (memory_bytes() > 4 * kHugePage) ReleaseSparePieces();
  return renumbered;
}

Renumbering Graph::Renumber() {
  Renumbering renumbered(slots(), [this](Index v) { return degrees_[v] > 0; });
  for (Index v = 1; v < slots(); ++v) {
    if (degrees_[v] > 0) degrees_[renumbered(v)] = degrees_[v];
  }
  vertices_.Renumber(renumbered);
  for (Index v = 1; v < slots(); ++v) {
    if (v + 16 < slots()) PrefetchList(v + 16);
    lists_.Renumber(v, renumbered);
  }
  if (neighbors_ != nullptr) neighbors_->Renumber(renumbered);
  return renumbered;
}

size_t Graph::memory_bytes() const {
  size_t bytes = vertices_.memory_bytes() + lists_.memory_bytes() +
                 slots() * sizeof(uint32_t);
  if (neighbors_ != nullptr) bytes += neighbors_->memory_bytes();
  for (const GraphScan* scan : scans_) bytes += scan->saved_bytes();
  return bytes;
}

}  // namespace vane
