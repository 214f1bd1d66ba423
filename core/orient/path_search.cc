#include "core/orient/path_search.h"

#include <algorithm>
#include <cstring>

namespace vane {
namespace {

constexpr uint32_t kGatheredEntries = 96;
constexpr uint32_t kCopyWidth = 4;

}  // namespace

// Lays the lists of the vertices from `head` on end to end, up to `end` or
// until there are enough. Returns the number of entries.
inline uint32_t PathSearch::Gather(uint32_t& head, uint32_t end) {
  Index* entries = entries_.data();
  uint32_t* owners = owners_.data();
  uint32_t count = 0;
  for (; head < end && count < kGatheredEntries; ++head) {
    const absl::Span<const Index> list = graph_.Out(queue_[head].vertex);
    size_t i = 0;
    do {
      std::memcpy(entries + count + i, list.data() + i,
                  kCopyWidth * sizeof(Index));
      std::fill_n(owners + count + i, kCopyWidth, head);
    } while ((i += kCopyWidth) < list.size());
    count += list.size();
  }
  return count;
}

// A loop for each list would end on a mispredicted branch every few entries. So
// each step is one flat loop over many lists, whose cache misses also overlap.
bool PathSearch::Find(std::initializer_list<Index> sources, uint32_t below,
                      uint32_t depth, size_t limit) {
  marks_.Reset(graph_.slots());
  queue_.Reserve(graph_.slots() + 1);
  Node* queue = queue_.data();
  const Marks::Visitor marks = marks_.visitor();
  entries_.Reserve(kGatheredEntries + graph_.MaxOutDegree() + kCopyWidth);
  owners_.Reserve(kGatheredEntries + graph_.MaxOutDegree() + kCopyWidth);
  uint32_t tail = 0;
  for (const Index source : sources) {
    marks_.Add(source);
    queue[tail] = {source, tail};
    ++tail;
  }

  uint32_t head = 0;
  uint32_t checked = tail;
  for (uint32_t level_end = tail;
       checked == tail && head < tail && head < limit;) {
    if (head == level_end) {
      if (--depth == 0) break;
      level_end = tail;
    }
    const uint32_t count = Gather(head, level_end);
    work_ += count;
    const Index* entries = entries_.data();
    const uint32_t* owners = owners_.data();
    for (uint32_t i = 0; i < count; ++i) {
      const Index w = entries[i];
      graph_.PrefetchRow(w);
      queue[tail] = {w, owners[i]};
      tail += !marks.Visit(w);
    }
    for (; checked < tail && graph_.OutDegree(queue[checked].vertex) >= below;
         ++checked)
      graph_.PrefetchList(queue[checked].vertex);
  }
  const bool found = checked < tail;
  gave_up_ = !found && head < tail;
  reached_ = found ? checked + 1 : tail;
  most_reached_ = std::max<size_t>(most_reached_, tail);
  return found;
}

Index PathSearch::FlipPath() {
  // Inner vertices trade one entry for another, so only the ends change length.
  const Node end = queue_[reached_ - 1];
  Index next = end.vertex;
  uint32_t at = end.parent;
  for (; queue_[at].parent != at; at = queue_[at].parent) {
    const Index v = queue_[at].vertex;
    graph_.Replace(v, graph_.Position(v, next),
                   queue_[queue_[at].parent].vertex);
    graph_.CountFlips(1);
    next = v;
  }
  const Index source = queue_[at].vertex;
  graph_.Remove(source, graph_.Position(source, next));
  graph_.Push(end.vertex, queue_[end.parent].vertex);
  graph_.CountFlips(1);
  return source;
}

void PathSearch::Tidy() {
  marks_.Tidy();
  queue_.Shrink(0);
  reached_ = most_reached_ = 0;
}

}  // namespace vane
