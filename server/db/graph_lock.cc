#include "server/db/graph_lock.h"

#include <algorithm>
#include <utility>

namespace vane {

GraphLock::Claim::Claim(GraphLock* lock, Side side, GraphSet graphs)
    : lock_(*lock),
      side_(side),
      graphs_(std::move(graphs)),
      number_(++lock->last_number_),
      place_(lock->claims_[side].insert(lock->claims_[side].end(), this)) {}

GraphLock::Claim::~Claim() {
  lock_.claims_[side_].erase(place_);
  ++lock_.releases_[side_];
  lock_.released_[side_].Raise();
}

bool GraphLock::Claim::granted() const {
  for (const Claim* other :
       lock_.claims_[side_ == kReader ? kWriter : kReader]) {
    if (other->number_ > number_) break;
    if (other->graphs_.Overlaps(graphs_)) return false;
  }
  return true;
}

bool GraphLock::Claimed(Side side, absl::string_view graph) const {
  return std::any_of(
      claims_[side].begin(), claims_[side].end(),
      [graph](const Claim* claim) { return claim->graphs_.Has(graph); });
}

}  // namespace vane
