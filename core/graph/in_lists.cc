#include "core/graph/in_lists.h"

#include <utility>

#include "core/base/check.h"

namespace vane {
namespace {

constexpr size_t kLongestInList = 255;
constexpr size_t kShortestInTable = 96;

}  // namespace

size_t InLists::Hub::Home(Index entry) const {
  // The table's size is mixed in. Otherwise moving one table's entries, in
  // order, to a table of another size would pile them up.
  uint64_t hash = (entry + (uint64_t{cells.size()} << 32)) * 0x9e3779b97f4a7c15;
  hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15;
  return (hash >> 32) * cells.size() >> 32;
}

void InLists::Hub::Add(Index entry) {
  size_t cell = Home(entry);
  while (cells[cell] != kNoVertex) cell = After(cell);
  cells[cell] = entry;
  ++size;
}

void InLists::Hub::Remove(Index entry) {
  size_t gap = Home(entry);
  for (; cells[gap] != entry; gap = After(gap))
    VANE_CHECK(cells[gap] != kNoVertex);
  // A later entry moves into the gap, unless its home is after the gap.
  for (size_t cell = After(gap); cells[cell] != kNoVertex; cell = After(cell)) {
    const size_t home = Home(cells[cell]);
    if (gap < cell ? gap < home && home <= cell : gap < home || home <= cell)
      continue;
    cells[gap] = cells[cell];
    gap = cell;
  }
  cells[gap] = kNoVertex;
  --size;
}

void InLists::Flush() {
  constexpr size_t kAhead = 8;
  for (size_t i = 0; i < changes_.size(); ++i) {
    if (i + kAhead < changes_.size()) {
      const Change& later = changes_[i + kAhead];
      if (is_hub_.Has(later.to)) {
        const Hub& hub = hubs_.at(later.to);
        PrefetchLine(&hub.cells[hub.Home(later.from)]);
      } else {
        const absl::Span<const Index> list = lists_.Get(later.to);
        PrefetchLine(list.begin());
        PrefetchLine(list.end());
      }
    }
    Apply(changes_[i]);
  }
  changes_.clear();
}

inline void InLists::Apply(Change change) {
  const auto [from, to, added] = change;
  if (is_hub_.Has(to)) {
    Hub& hub = hubs_.at(to);
    added ? hub.Add(from) : hub.Remove(from);
    if (4 * hub.size > 3 * hub.cells.size() || 4 * hub.size < hub.cells.size())
      Reshape(to);
  } else if (added) {
    if (lists_.Push(to, from) > kLongestInList) Reshape(to);
  } else {
    const absl::Span<const Index> list = lists_.Get(to);
    const int position = kernels_.find(list.data(), list.size(), from);
    VANE_CHECK(position >= 0);
    lists_.Data(to)[position] = list.back();
    lists_.Pop(to);
  }
}

void InLists::Reshape(Index v) {
  std::vector<Index> old;
  size_t size = 0;
  if (is_hub_.Has(v)) {
    Hub hub = std::move(hubs_.extract(v).mapped());
    old = std::move(hub.cells);
    size = hub.size;
    hub_cells_ -= old.size();
    is_hub_.Remove(v);
  } else {
    old.assign(lists_.Get(v).begin(), lists_.Get(v).end());
    size = old.size();
    lists_.Drop(v);
  }
  std::erase(old, kNoVertex);
  if (size < kShortestInTable) {
    for (const Index entry : old) lists_.Push(v, entry);
    return;
  }
  Hub& hub = hubs_[v] = {std::vector<Index>(2 * size)};
  hub_cells_ += hub.cells.size();
  is_hub_.Add(v);
  for (const Index entry : old) hub.Add(entry);
}

}  // namespace vane
