#include "core/query/select/page.h"

#include <bit>
#include <cmath>
#include <utility>
#include <vector>

namespace vane::selection {
namespace {

// A page ends early rather than pass this size, so that it fits a message.
constexpr size_t kMaxPageBytes = size_t{3} << 20;
constexpr size_t kBytesBesideIds = 40;

int64_t KeyOf(const Member& member, SelectOrder order) {
  if (order == SelectOrder::kCount) return member.count;
  if (order == SelectOrder::kNewest) return member.time;
  if (order == SelectOrder::kId) return 0;
  // A double's bits sort as it does, except that negative ones are reversed.
  const auto bits = std::bit_cast<int64_t>(member.weight.value());
  return bits < 0 ? -(bits & INT64_MAX) : bits;
}

}  // namespace

absl::Status SumNotFinite() {
  return Error(Reason::kSumNotFinite,
               "a total weight is too large for a floating-point number");
}

Steps Page::Collect(MemberSet& set, const std::optional<Position>& after,
                    const std::optional<Position>& last) {
  const SelectOrder order = context_.plan.order;
  // Most members are ruled out by their key, and their ids are never read.
  const int64_t most = after ? after->key : INT64_MAX;
  int64_t least = INT64_MIN;
  const auto may_enter = [&](const Member& member) {
    const int64_t key = KeyOf(member, order);
    return key >= least && key <= most;
  };
  for (MemberSet::Slice slice; set.Next(&slice, may_enter);) {
    for (size_t i = 0; i < slice.size(); ++i) {
      const Position position = {KeyOf(*slice.members[i], order), slice.ids[i]};
      if ((!after || *after < position) && !(last && *last < position))
        first_.Offer({position, *slice.members[i]});
    }
    if (first_.full()) least = first_.greatest().position.key;
    co_yield context_.meter.Handle(slice.read);
  }
}

Steps Page::Finish(SelectAnswer* answer) {
  const Plan& plan = context_.plan;
  Meter& meter = context_.meter;
  std::vector<Row> sorted(first_.items().size());
  for (size_t i = sorted.size(); i > 0; --i) {
    sorted[i - 1] = first_.greatest();
    first_.PopGreatest();
    co_yield meter.Handle(1);
  }
  answer->rows.reserve(sorted.size());
  size_t bytes = 0;
  for (size_t i = 0; i < sorted.size(); ++i) {
    if (i == plan.page_size || bytes > kMaxPageBytes) {
      answer->next_page_token = plan.TokenAfter(sorted[i - 1].position);
      break;
    }
    const Member& member = sorted[i].member;
    SelectRow& row = answer->rows.emplace_back();
    row.id = sorted[i].position.id.Text();
    row.count = member.count;
    if (plan.weighted) row.weight = member.weight.value();
    if (member.time != kNoTime) row.time = member.time;
    if (member.count > 0) row.via = context_.vias[member.via].Text();
    bytes += row.id.size() + row.via.size() + kBytesBesideIds;
    if (!std::isfinite(member.weight.value())) meter.Fail(SumNotFinite());
    co_yield meter.Handle(1);
  }
}

}  // namespace vane::selection
