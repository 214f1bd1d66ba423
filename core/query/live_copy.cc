#include "core/query/live_copy.h"

#include <algorithm>
#include <utility>

#include "core/edges/dictionary.h"
#include "core/orient/witness.h"

namespace vane::query {

LiveCopy::LiveCopy(std::shared_ptr<LiveGraph> graph, Parts parts)
    : live_(std::move(graph)),
      graph_(live_->engine().graph()),
      parts_(parts),
      directed_(live_->options().directed && !live_->options().bipartite &&
                !parts.sides) {
  copy_.lists.ranges.Resize(graph_.slots());
  if (directed_) handles_.Resize(graph_.slots());
  taken_.Reserve(graph_.slots());
  graph_.AddObserver(this);
}

LiveCopy::~LiveCopy() {
  if (live_ != nullptr) graph_.RemoveObserver(this);
}

void LiveCopy::BeforeChange(Index v) {
  if (v < cursor_ || v >= copy_.lists.slots() || taken_.Has(v)) return;
  taken_.Add(v);
  Take(v);
}

// An index that was unused when the copy began may have a new vertex by now. No
// copied list holds that index, and its own is empty, so it stays unused here.
void LiveCopy::Take(Index v) {
  const absl::Span<const Index> list = graph_.Out(v);
  Array<Index>& entries = copy_.lists.entries;
  const uint32_t begin = entries.size();
  copy_.lists.ranges[v] = {begin, graph_.OutDegree(v)};
  entries.Resize(begin + list.size());
  std::copy(list.begin(), list.end(), &entries[begin]);

  if (directed_) handles_[v] = live_->dictionary()->Handle(v);
  if (!parts_.labels) return;
  copy_.labels.Set(v, live_->VertexOf(graph_.Id(v)));
  if (live_->options().directed && !directed_)
    copy_.labels.SetKind(v, live_->dictionary()->IsTarget(v));
}

bool LiveCopy::Step(size_t work) {
  constexpr Index kAhead = 16;
  const Index end = copy_.lists.slots();
  const Witness* witness = parts_.witness ? live_->engine().witness() : nullptr;
  for (size_t done = 0; cursor_ < end && done < work; ++cursor_) {
    if (cursor_ + kAhead < end) graph_.PrefetchList(cursor_ + kAhead);
    if (!taken_.Has(cursor_) && graph_.Degree(cursor_) > 0) Take(cursor_);
    // Updates may have changed the witness, but it is only a place to start.
    if (witness != nullptr && witness->members().Has(cursor_))
      copy_.witness.Add(cursor_);
    done += 1 + graph_.OutDegree(cursor_);
  }
  if (cursor_ < end) return false;
  graph_.RemoveObserver(this);
  live_.reset();
  return true;
}

void LiveCopy::DropDirection(Progress& progress) {
  // A vertex keeps whichever of its two indices is met first.
  Array<Index> kept(*std::max_element(handles_.begin(), handles_.end()) + 1);
  const auto joined = [&](Index v) {
    Index& index = kept[handles_[v]];
    if (index == kNoVertex) index = v;
    return index;
  };
  copy_.lists = BuildLists(copy_.lists.slots(), [&](auto add) {
    copy_.lists.ForEachArc(kArranging, progress, [&](Index u, Index v) {
      add(joined(u), joined(v));
    });
  });
  copy_.lists = MergeRepeats(copy_.lists, progress);
  Array<Index> witness;
  for (const Index v : copy_.witness) {
    const Index index = std::exchange(kept[handles_[v]], kNoVertex);
    if (index != kNoVertex) witness.Add(index);
  }
  copy_.witness = std::move(witness);
}

FrozenGraph LiveCopy::Finish(Progress& progress) && {
  if (directed_) DropDirection(progress);
  return std::move(copy_);
}

}  // namespace vane::query
