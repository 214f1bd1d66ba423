#include "core/edges/id_order.h"

#include <algorithm>
#include <utility>

#include "core/limits.h"

namespace vane {
namespace {

// A key that sorts as the ids do. Equal keys need a full comparison.
//
// Names often share a long prefix. So a name's key tells where it first differs
// from `pivot`, which is any one name, and then holds the bytes from there on.
uint64_t SortKey(Vertex vertex, absl::string_view pivot) {
  const absl::string_view name = vertex.name;
  if (name.empty()) return vertex.number;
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
  std::vector<std::pair<uint64_t, LogEntry>> keyed;
  keyed.reserve(entries->size() - first);
  const LogEntry* unsorted = entries->data() + first;
  const absl::string_view pivot = dictionary.Get(unsorted->neighbor).name;
  dictionary.ForEach(
      entries->size() - first, [&](size_t i) { return unsorted[i].neighbor; },
      [&](size_t i, Vertex vertex) {
        if (!(vertex < start))
          keyed.emplace_back(SortKey(vertex, pivot), unsorted[i]);
      });
  const auto less = [&](const auto& a, const auto& b) {
    if (a.first != b.first) return a.first < b.first;
    if (a.second.neighbor == b.second.neighbor)
      return EventLess(a.second, b.second);
    return dictionary.Get(a.second.neighbor) <
           dictionary.Get(b.second.neighbor);
  };
  if (keyed.size() > limit - first) {
    std::nth_element(keyed.begin(), keyed.begin() + (limit - first),
                     keyed.end(), less);
    keyed.resize(limit - first);
  }
  std::sort(keyed.begin(), keyed.end(), less);
  entries->resize(first);
  for (const auto& [key, entry] : keyed) entries->push_back(entry);
}

}  // namespace vane
