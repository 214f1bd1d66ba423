#include "core/query/select/member_set.h"

#include <algorithm>
#include <cstdlib>

#include "core/edges/dictionary.h"
#include "core/edges/live_graph.h"
#include "core/graph/graph.h"

namespace vane::selection {
namespace {

// In a vector and a hash table, which both grow by doubling.
constexpr uint64_t kBytesPerOtherId = 96;

}  // namespace

absl::Status SetTooLarge() {
  return Error(Reason::kWorkLimit,
               absl::StrCat("a set of the expression has more than ",
                            kMaxSelectSet, " vertices", Meter::kAdvice));
}

MemberSet::MemberSet(Meter* meter, const LiveGraph* graph, bool targets)
    : meter_(*meter),
      graph_(graph),
      targets_(targets),
      first_other_(graph == nullptr
                       ? 1
                       : std::max<size_t>(graph->engine().graph().slots(), 1)) {
}

void MemberSet::Reserve(size_t more) {
  if (used_ + more <= capacity_) return;
  const size_t capacity =
      std::min(std::max(used_ + more, 2 * capacity_), kMaxSelectSet);
  const auto bytes_for = [](size_t count) {
    return count == 0 ? 0
                      : count * sizeof(Member) + IndexTable::BytesFor(count);
  };
  const uint64_t growth = bytes_for(capacity) - bytes_for(capacity_);
  if (growth == 0 || !meter_.Hold(growth)) return;
  bytes_ += growth;
  capacity_ = capacity;
  auto members = AsBuffer<Member>(std::malloc((capacity + 1) * sizeof(Member)));
  std::ranges::copy(all(), members.get());
  members_ = std::move(members);
  table_ = IndexTable(capacity, first_other_ + capacity);
  for (size_t i = 0; i < used_; ++i) table_[members_[i].v] = i + 1;
}

bool MemberSet::Grow() {
  if (!meter_.status().ok()) return false;
  Reserve(1);
  if (used_ < capacity_) return true;
  meter_.Fail(SetTooLarge());
  return false;
}

Index MemberSet::IndexOf(Vertex id) const {
  if (graph_ != nullptr) {
    const Index v =
        graph_->engine().graph().Find(graph_->EngineId(id, targets_));
    if (v != kNoVertex || others_.empty()) return v;
  }
  const auto found = other_indices_.find(IdKey(id.number, id.name));
  return found == other_indices_.end() ? kNoVertex : found->second;
}

Member& MemberSet::Add(Vertex id) {
  Index v = IndexOf(id);
  if (v == kNoVertex) {
    if (!meter_.Hold(kBytesPerOtherId)) return overflow_;
    bytes_ += kBytesPerOtherId;
    v = first_other_ + others_.size();
    others_.push_back(id);
    other_indices_.emplace(IdKey(id.number, id.name), v);
  }
  Member& member = AddIndex(v);
  if (member.removed) {
    member = {v};
    --removed_;
  }
  return member;
}

Member* MemberSet::Find(Vertex id) {
  const uint32_t position = table_.Get(IndexOf(id));
  if (position == 0 || members_[position - 1].removed) return nullptr;
  return &members_[position - 1];
}

void MemberSet::LookUpIds(Slice* slice) const {
  const std::vector<Member*>& members = slice->members;
  std::vector<Vertex>& ids = slice->ids;
  ids.resize(members.size());
  if (others_.empty() && graph_ != nullptr && graph_->dictionary() != nullptr)
    return graph_->dictionary()->ForEach(
        members.size(), [&](size_t i) { return members[i]->v; },
        [&](size_t i, Vertex id) { ids[i] = id; });
  for (size_t i = 0; i < members.size(); ++i) {
    const Index v = members[i]->v;
    ids[i] = graph_ == nullptr || v >= first_other_
                 ? others_[v - first_other_]
                 : graph_->VertexOf(graph_->engine().graph().Id(v));
  }
}

}  // namespace vane::selection
