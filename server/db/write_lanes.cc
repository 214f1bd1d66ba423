#include "server/db/write_lanes.h"

#include <algorithm>
#include <iterator>

namespace vane {

size_t WriteLanes::WeightOf(const Key& lane) const {
  const auto found = lanes_.find(lane);
  return found == lanes_.end() ? 0 : found->second.weight;
}

void WriteLanes::Enter(PendingWrite& first, absl::Duration start) {
  first.finish = start + first.cost;
  firsts_.emplace(first.finish, &first);
}

void WriteLanes::Add(PendingWrites write) {
  PendingWrite& added = write.front();
  Lane& lane = lanes_[KeyOf(added.graphs, added.origin.stream)];
  if (lane.writes.empty()) Enter(added, clock_);
  lane.weight += added.weight;
  lane.writes.splice(lane.writes.end(), write);
}

PendingWrite* WriteLanes::Next() {
  for (const auto& [finish, write] : firsts_) {
    if (write->claim && write->claim->granted()) return write;
  }
  return nullptr;
}

PendingWrites WriteLanes::Take(const PendingWrite& first, bool whole_lane) {
  auto place = firsts_.lower_bound(first.finish);
  while (place->second != &first) ++place;
  firsts_.erase(place);
  clock_ = std::max(clock_, first.finish - first.cost / 2);

  const auto lane = lanes_.find(KeyOf(first.graphs, first.origin.stream));
  PendingWrites& writes = lane->second.writes;
  PendingWrites taken;
  taken.splice(taken.end(), writes, writes.begin(),
               whole_lane ? writes.end() : std::next(writes.begin()));
  if (writes.empty()) {
    lanes_.erase(lane);
  } else {
    lane->second.weight -= first.weight;
    Enter(writes.front(), std::max(clock_, first.finish));
  }
  return taken;
}

PendingWrites WriteLanes::TakeAll() {
  PendingWrites all;
  for (auto& [key, lane] : lanes_) all.splice(all.end(), lane.writes);
  lanes_.clear();
  firsts_.clear();
  return all;
}

}  // namespace vane
