#ifndef VANE_CORE_QUERY_SELECT_MEMBER_SET_H_
#define VANE_CORE_QUERY_SELECT_MEMBER_SET_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/types/span.h"
#include "core/base/sum.h"
#include "core/edges/edges.h"
#include "core/query/select/index_table.h"
#include "core/query/select/meter.h"

namespace vane {
class LiveGraph;
}

namespace vane::selection {

inline constexpr Micros kNoTime = INT64_MIN;

// The vertices that hops have started from. A member names one by its position,
// and position 0 stands for none.
using Vias = std::vector<Vertex>;

// A vertex of a set, and the figures of the edges that reached it.
struct Member {
  // Counts edges whose newest has this time and comes from `from`. Of equally
  // new edges, that from the least id gives `via`.
  void Count(uint32_t edges, Micros newest, uint32_t from, const Vias& vias) {
    if (count == 0 || newest > time ||
        (newest == time && vias[from] < vias[via])) {
      time = newest;
      via = from;
    }
    count += edges;
  }

  // The same for one edge, with no branch, if edges come by ascending source.
  void CountInOrder(Micros newest, uint32_t from) {
    const uint32_t replaces = uint32_t{count++ == 0} | uint32_t{newest > time};
    via ^= (via ^ from) & -replaces;
    time = std::max(time, newest);
  }

  Index v = kNoVertex;  // Means something only to its set.
  uint32_t count = 0;
  uint32_t via = 0;
  bool removed = false;
  Micros time = kNoTime;
  Sum weight;
};

// The value of an expression. So that a hop handles no id for each edge, a set
// may belong to one side of a graph, whose indices it then uses. It numbers any
// other vertices itself, and borrows their names.
class MemberSet {
 public:
  explicit MemberSet(Meter* meter, const LiveGraph* graph = nullptr,
                     bool targets = false);
  MemberSet(const MemberSet&) = delete;
  MemberSet& operator=(const MemberSet&) = delete;
  ~MemberSet() { meter_.Release(bytes_); }

  size_t size() const { return used_ - removed_; }
  // Makes room for this many more, so that adding them moves nothing.
  void Reserve(size_t more);

  // These two add the vertex if need be. If there is no room, the meter fails.
  // A vertex that has been removed comes back with no figures.
  Member& Add(Vertex id);
  Member& AddIndex(Index v) {
    if (used_ == capacity_) [[unlikely]] {
      if (table_.Get(v) == 0 && !Grow()) return overflow_;
    }
    // Whether it is new cannot be predicted, so nothing branches on that.
    uint32_t& position = table_[v];
    const uint32_t is_new = position == 0;
    members_[used_] = {v};
    used_ += is_new;
    position |= used_ & -is_new;
    return members_[position - 1];
  }
  // Null if it is no member.
  Member* Find(Vertex id);
  void Remove(Member& member) {
    member.removed = true;
    ++removed_;
  }

  // Members and their ids, for one slice of a loop over the set.
  struct Slice {
    size_t size() const { return members.size(); }

    std::vector<Member*> members;
    std::vector<Vertex> ids;
    size_t end = 0;   // The position after the last member that was read.
    size_t read = 0;  // The members that were read, wanted or not.
  };
  // Moves `slice` on, to those of the next members for which `wanted` is true.
  // False at the end.
  template <typename Wanted>
  bool Next(Slice* slice, Wanted wanted) {
    slice->members.clear();
    const absl::Span<Member> next = all().subspan(slice->end, kSlice);
    for (Member& member : next) {
      if (!member.removed && wanted(member)) slice->members.push_back(&member);
    }
    slice->end += slice->read = next.size();
    LookUpIds(slice);
    return !next.empty();
  }
  bool Next(Slice* slice) {
    return Next(slice, [](const Member& /*member*/) { return true; });
  }
  // The removed members too.
  absl::Span<Member> all() { return {members_.get(), used_}; }

 private:
  using IdKey = std::pair<VertexId, absl::string_view>;

  bool Grow();
  // kNoVertex if it has no index yet.
  Index IndexOf(Vertex id) const;
  void LookUpIds(Slice* slice) const;

  Meter& meter_;
  const LiveGraph* const graph_;
  const bool targets_;
  // The vertices that the graph does not have get the indices from this on.
  const Index first_other_;
  std::vector<Vertex> others_;
  absl::flat_hash_map<IdKey, Index> other_indices_;

  Buffer<Member> members_;  // It has room for one more than the capacity.
  size_t used_ = 0;
  IndexTable table_{0, 0};  // Each member's position, plus 1.
  size_t capacity_ = 0;
  size_t removed_ = 0;
  uint64_t bytes_ = 0;
  Member overflow_;
};

using Set = std::unique_ptr<MemberSet>;

absl::Status SetTooLarge();

// set_operations.cc. Each leaves its result in `left`, and looks up the members
// of the smaller set in the larger.
Steps Unite(Set& left, Set& right, const Vias& vias, Meter& meter);
Steps Subtract(MemberSet& left, MemberSet& right, Meter& meter);
Steps Intersect(MemberSet& left, MemberSet& right, Meter& meter);

}  // namespace vane::selection

#endif  // VANE_CORE_QUERY_SELECT_MEMBER_SET_H_
