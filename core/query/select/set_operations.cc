#include <algorithm>
#include <utility>
#include <vector>

#include "core/query/select/member_set.h"

namespace vane::selection {

Steps Unite(Set& left, Set& right, const Vias& vias, Meter& meter) {
  if (left->size() < right->size()) std::swap(left, right);
  left->Reserve(right->size());
  for (MemberSet::Slice slice; right->Next(&slice);) {
    for (size_t i = 0; i < slice.size(); ++i) {
      const Member& more = *slice.members[i];
      Member& member = left->Add(slice.ids[i]);
      if (more.count == 0) continue;
      member.Count(more.count, more.time, more.via, vias);
      member.weight.Add(more.weight);
    }
    co_yield meter.Handle(slice.read);
  }
}

Steps Subtract(MemberSet& left, MemberSet& right, Meter& meter) {
  const bool by_right = right.size() < left.size();
  MemberSet& smaller = by_right ? right : left;
  MemberSet& larger = by_right ? left : right;
  for (MemberSet::Slice slice; smaller.Next(&slice);) {
    for (size_t i = 0; i < slice.size(); ++i) {
      if (Member* found = larger.Find(slice.ids[i]))
        left.Remove(by_right ? *found : *slice.members[i]);
    }
    co_yield meter.Handle(slice.read);
  }
}

Steps Intersect(MemberSet& left, MemberSet& right, Meter& meter) {
  const bool by_right = right.size() < left.size();
  MemberSet& smaller = by_right ? right : left;
  MemberSet& larger = by_right ? left : right;
  const absl::Span<Member> all = left.all();
  std::vector<bool> shared(all.size());
  for (MemberSet::Slice slice; smaller.Next(&slice);) {
    for (size_t i = 0; i < slice.size(); ++i) {
      if (const Member* found = larger.Find(slice.ids[i]))
        shared[(by_right ? found : slice.members[i]) - all.data()] = true;
    }
    co_yield meter.Handle(slice.read);
  }
  for (size_t first = 0; first < all.size(); first += kSlice) {
    const size_t end = std::min(first + kSlice, all.size());
    for (size_t i = first; i < end; ++i) {
      if (!shared[i] && !all[i].removed) left.Remove(all[i]);
    }
    co_yield meter.Handle(end - first);
  }
}

}  // namespace vane::selection
