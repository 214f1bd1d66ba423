#include "core/edges/id_order.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include "core/limits.h"

namespace vane {
namespace {

// A key that sorts as the ids do. Equal keys need a full comparison.
//
// Names often share a long prefix. So a name's key tells where it first differs
// from `pivot`, which is any one name, and then holds the bytes from there on.
uint64_t NameKey(absl::string_view name, absl::string_view pivot) {
  const size_t same =
      std::mismatch(name.begin(), name.end(), pivot.begin(), pivot.end())
          .first -
      name.begin();
  const auto byte = [&](size_t i) -> uint8_t {
    return i < name.size() ? name[i] : 0;
  };
  const bool after =
      same < pivot.size() && byte(same) > static_cast<uint8_t>(pivot[same]);
  static_assert(2 * kMaxNameBytes <= UINT16_MAX);
  uint64_t key = after ? 2 * pivot.size() - same : same;
  for (size_t i = same; i < same + 6; ++i) key = key << 8 | byte(i);
  return key;
}

uint64_t SortKey(Vertex vertex, absl::string_view pivot) {
  return vertex.named() ? NameKey(vertex.name, pivot) : vertex.number;
}

struct Keyed {
  uint64_t key;
  const LogEntry* entry;
};

// Puts the least `wanted` items first, in order. This is a radix sort, since
// the processor would guess half of all comparisons wrong.
void SortFront(const Dictionary& dictionary, absl::Span<Keyed> items,
               size_t wanted) {
  constexpr size_t kMostCompared = 8;
  constexpr int kMostBits = 8;
  uint64_t low = UINT64_MAX;
  uint64_t high = 0;
  for (const Keyed& item : items) {
    low = std::min(low, item.key);
    high = std::max(high, item.key);
  }
  if (items.size() <= kMostCompared || low == high)
    return std::sort(items.begin(), items.end(), [&](Keyed a, Keyed b) {
      if (a.key != b.key) return a.key < b.key;
      if (a.entry->neighbor == b.entry->neighbor)
        return EventLess(*a.entry, *b.entry);
      return dictionary.Get(a.entry->neighbor) <
             dictionary.Get(b.entry->neighbor);
    });
  const int bits = std::min<int>(kMostBits, std::bit_width(items.size()));
  const int shift = std::max<int>(bits, std::bit_width(high - low)) - bits;
  const auto bucket = [&](Keyed item) { return (item.key - low) >> shift; };
  std::array<uint32_t, (1 << kMostBits) + 1> places = {};
  for (const Keyed& item : items) ++places[bucket(item) + 1];
  std::partial_sum(places.begin(), places.begin() + (1 << bits),
                   places.begin());
  for (const Keyed& item : std::vector(items.begin(), items.end()))
    items[places[bucket(item)]++] = item;
  for (size_t i = 0, begin = 0; begin < std::min(wanted, items.size());
       begin = places[i++]) {
    if (places[i] - begin > 1)
      SortFront(dictionary, items.subspan(begin, places[i] - begin),
                wanted - begin);
  }
}

}  // namespace

void IdOrder::Add(absl::Span<const Index> vertices) {
  dictionary_.ForEach(
      vertices.size(), [&](size_t i) { return vertices[i]; },
      [&](size_t i, Vertex vertex) {
        if (items_.empty())
          pivot_.assign(vertex.name.begin(), vertex.name.end());
        items_.insert(Item{SortKey(vertex, pivot_), vertices[i]});
      });
}

void IdOrder::Remove(Index v) {
  items_.erase(Item{SortKey(dictionary_.Get(v), pivot_), v});
}

std::vector<Index> IdOrder::Page(Vertex start, size_t limit) const {
  std::vector<Index> page;
  for (auto at = items_.lower_bound(Bound{SortKey(start, pivot_), start});
       at != items_.end() && page.size() < limit; ++at)
    page.push_back(Index{at->v});
  return page;
}

void SortById(const Dictionary& dictionary, Vertex start, size_t first,
              size_t limit, std::vector<LogEntry>* entries) {
  if (first == entries->size()) return;
  const std::vector<LogEntry> unsorted(entries->begin() + first,
                                       entries->end());
  std::vector<Keyed> keyed(unsorted.size());
  size_t count = 0;
  const absl::string_view pivot = dictionary.Get(unsorted[0].neighbor).name;
  dictionary.ForEach(
      unsorted.size(), [&](size_t i) { return unsorted[i].neighbor; },
      [&](size_t i, Vertex vertex) {
        if (!(vertex < start))
          keyed[count++] = {SortKey(vertex, pivot), &unsorted[i]};
      });
  SortFront(dictionary, {keyed.data(), count}, limit - first);
  entries->resize(std::min(first + count, limit));
  for (size_t i = first; i < entries->size(); ++i)
    (*entries)[i] = *keyed[i - first].entry;
}

}  // namespace vane
