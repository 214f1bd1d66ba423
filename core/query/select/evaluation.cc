// Evaluates an expression by three rules:
//
// - The right side of - or & is asked only about the left side's members, which
//   lets a hop probe them and not list its edges.
// - An & starts from its smaller side.
// - A page by newest or by id takes its candidates from a merge of the last
//   hops' lists, and then evaluates the expression for those alone. If too few
//   of them are rows, it goes on with more.

#include "core/query/select/evaluation.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"

namespace vane::selection {
namespace {

// Each round of a merge takes this many times the candidates of the last.
constexpr size_t kMergeGrowth = 4;
// With more candidates than this, the hops are listed instead.
constexpr size_t kMaxMerged = 4 * kMaxPageSize + 4;

}  // namespace

Evaluation::Evaluation(const Plan& plan, MakeReader make_reader,
                       SelectAnswer* answer, Allowance allowance)
    : plan_(plan),
      nodes_(plan.expression->nodes),
      make_reader_(std::move(make_reader)),
      answer_(*answer),
      context_{plan, Meter(allowance)},
      readers_(nodes_.size()),
      sizes_(nodes_.size()),
      steps_(plan.totals ? Total() : Run()) {
  answer_.text_ids = plan.text_ids;
}

absl::StatusOr<bool> Evaluation::Step() {
  const bool done = steps_.Run(Meter::kStep);
  VANE_RETURN_IF_ERROR(meter_.status());
  answer_.edges_read = meter_.edges();
  if (done && plan_.explain && answer_.plan.empty())
    answer_.plan.emplace_back("no hop had to be read");
  return done;
}

Steps Evaluation::Run() {
  Page page(&context_);
  std::optional<Position> after = plan_.after();
  bool complete = false;
  if (plan_.order == SelectOrder::kId || plan_.order == SelectOrder::kNewest)
    co_yield Merge(after, page, &complete);
  if (!complete) {
    Set all;
    const std::optional<Position> no_end;
    co_yield Evaluate(plan_.expression->root(), Wanted(), &all);
    co_yield page.Collect(*all, after, no_end);
  }
  co_yield page.Finish(&answer_);
}

Steps Evaluation::Total() {
  const size_t root = plan_.expression->root();
  std::optional<SelectTotals>& totals = answer_.totals;
  if (nodes_[root].kind == Node::kHop) {
    co_yield Open(root);
    const uint64_t edges_before = meter_.edges();
    co_yield readers_[root]->Total(&totals);
    if (totals) Explain("count", root, edges_before);
  }
  if (!totals) {
    Set all;
    co_yield Evaluate(root, Wanted(), &all);
    totals.emplace().vertices = all->size();
    Sum weight;
    for (size_t first = 0; first < all->all().size(); first += kSlice) {
      const absl::Span<Member> slice = all->all().subspan(first, kSlice);
      for (const Member& member : slice) {
        if (member.removed) continue;
        totals->edges += member.count;
        weight.Add(member.weight);
      }
      co_yield meter_.Handle(slice.size());
    }
    if (plan_.weighted) totals->weight = weight.value();
  }
  if (!std::isfinite(totals->weight.value_or(0))) meter_.Fail(SumNotFinite());
}

Steps Evaluation::Merge(std::optional<Position>& after, Page& page,
                        bool* complete) {
  std::vector<size_t> hops;
  bool merges = true;
  co_yield FindLastHops(plan_.expression->root(), &hops, &merges);
  for (size_t count = plan_.page_size + 1; merges && !*complete;
       count *= kMergeGrowth) {
    const auto gains = [&](size_t at) { return readers_[at]->Merges(count); };
    if (count > kMaxMerged || std::ranges::none_of(hops, gains)) break;
    Least<Position> first(count);
    for (const size_t at : hops) {
      const uint64_t edges_before = meter_.edges();
      co_yield readers_[at]->First(after, first);
      Explain("merge", at, edges_before);
    }
    std::optional<Position> last;
    if (first.full()) last = first.greatest();

    MemberSet candidates(&meter_);
    candidates.Reserve(first.items().size());
    for (const Position& position : first.items()) {
      candidates.Add(position.id);
      co_yield meter_.Handle(1);
    }
    Set rows;
    const Wanted wanted = {&candidates};
    co_yield Evaluate(plan_.expression->root(), wanted, &rows);
    co_yield Intersect(*rows, candidates, meter_);
    co_yield page.Collect(*rows, after, last);
    *complete = page.full() || !last;
    after = last;
  }
}

Steps Evaluation::FindLastHops(size_t at, std::vector<size_t>* hops,
                               bool* merges) {
  const Node& node = nodes_[at];
  if (node.kind == Node::kIds || node.hop.newest > 0) *merges = false;
  if (*merges && node.kind == Node::kIntersection) {
    bool right_smaller = false;
    co_yield IsRightSmaller(node, &right_smaller);
    *merges = !right_smaller;
  }
  if (!*merges) co_return;
  if (node.kind == Node::kHop) {
    hops->push_back(at);
    co_yield Open(at);
    co_return;
  }
  co_yield FindLastHops(node.left, hops, merges);
  if (node.kind == Node::kUnion)
    co_yield FindLastHops(node.right, hops, merges);
}

Steps Evaluation::Evaluate(size_t at, Wanted wanted, Set* result) {
  const Node& node = nodes_[at];
  if (wanted.among != nullptr && wanted.among->size() == 0) {
    *result = std::make_unique<MemberSet>(&meter_);
    co_return;
  }
  if (node.kind == Node::kIds) {
    co_yield ReadIds(node, result);
    co_return;
  }
  if (node.kind == Node::kHop) {
    co_yield ReadHop(at, wanted, result);
    co_return;
  }
  Set right;
  if (node.kind == Node::kUnion) {
    co_yield Evaluate(node.left, wanted, result);
    co_yield Evaluate(node.right, wanted, &right);
    co_yield Unite(*result, right, context_.vias, meter_);
    co_return;
  }
  bool right_first = false;
  if (node.kind == Node::kIntersection && wanted.among == nullptr)
    co_yield IsRightSmaller(node, &right_first);
  Wanted of_right = {.figures = false};
  if (right_first) {
    co_yield Evaluate(node.right, of_right, &right);
    wanted.among = right.get();
  }
  co_yield Evaluate(node.left, wanted, result);
  if (!right_first) {
    const bool fewer =
        wanted.among != nullptr && wanted.among->size() < (*result)->size();
    of_right.among = fewer ? wanted.among : result->get();
    co_yield Evaluate(node.right, of_right, &right);
  }
  if (node.kind == Node::kDifference) {
    co_yield Subtract(**result, *right, meter_);
  } else {
    co_yield Intersect(**result, *right, meter_);
  }
}

Steps Evaluation::ReadIds(const Node& node, Set* result) {
  *result = std::make_unique<MemberSet>(&meter_);
  (*result)->Reserve(node.ids.size());
  for (const std::string& id : node.ids) {
    (*result)->Add(plan_.IdOf(id));
    co_yield meter_.Handle(1);
  }
}

Steps Evaluation::ReadHop(size_t at, Wanted wanted, Set* result) {
  co_yield Open(at);
  const uint64_t edges_before = meter_.edges();
  bool probed = false;
  co_yield readers_[at]->Read(wanted, result, &probed);
  Explain(probed ? "probe" : "list", at, edges_before);
}

Steps Evaluation::Open(size_t at) {
  if (readers_[at] != nullptr) co_return;
  Set sources;
  const Wanted wanted = {.figures = false};
  co_yield Evaluate(nodes_[at].left, wanted, &sources);
  readers_[at] = make_reader_(nodes_[at].hop, context_);
  // Its entry among the vias, which may double, and in its reader.
  constexpr uint64_t kBytesPerSource = 2 * sizeof(Vertex) + 16;
  if (!meter_.Hold(kBytesPerSource * sources->size())) co_yield Meter::kStep;
  const size_t vias = context_.vias.size() + sources->size();
  if (vias > context_.vias.capacity())
    context_.vias.reserve(std::max(vias, 2 * context_.vias.size()));
  co_yield readers_[at]->Start(*sources);
}

Steps Evaluation::Measure(size_t at, uint64_t* size) {
  const Node& node = nodes_[at];
  *size = sizes_[at].value_or(node.ids.size());
  if (sizes_[at] || node.kind == Node::kIds) co_return;
  if (node.kind == Node::kHop) {
    co_yield Open(at);
    co_yield readers_[at]->Measure(size);
  } else {
    uint64_t right = 0;
    co_yield Measure(node.left, size);
    if (node.kind != Node::kDifference) co_yield Measure(node.right, &right);
    *size = node.kind == Node::kIntersection ? std::min(*size, right)
                                             : *size + right;
  }
  sizes_[at] = *size;
}

Steps Evaluation::IsRightSmaller(const Node& node, bool* smaller) {
  uint64_t left = 0;
  uint64_t right = 0;
  co_yield Measure(node.left, &left);
  co_yield Measure(node.right, &right);
  *smaller = right < left;
}

void Evaluation::Explain(const char* verb, size_t at, uint64_t edges_before) {
  if (!plan_.explain) return;
  const uint64_t edges = meter_.edges() - edges_before;
  answer_.plan.push_back(absl::StrFormat("%s %s: %d %s", verb,
                                         plan_.expression->Quote(at), edges,
                                         edges == 1 ? "edge" : "edges"));
}

}  // namespace vane::selection
