#include "core/graph/packed_runs.h"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace vane {
namespace {

// A block's last word names its owner.
size_t BlockBytes(size_t size_class) {
  return (kBlockWords[size_class] - 1) * sizeof(Index);
}

// Writes the bytes of `value` that `mask` covers, and leaves the others.
void PutMasked(char* at, uint64_t value, uint64_t mask) {
  uint64_t word = 0;
  std::memcpy(&word, at, sizeof(word));
  word = (word & ~mask) | value;
  std::memcpy(at, &word, sizeof(word));
}

}  // namespace

void RunView::AppendTo(std::vector<LogEntry>* entries) const {
  for (size_t i = 0; i < size_; ++i) entries->push_back((*this)[i]);
}

size_t PackedRuns::WeightWords(double weight) const {
  if (weight == usual_weight_) return 0;
  return std::abs(weight) <= FLT_MAX && static_cast<float>(weight) == weight
             ? 1
             : 2;
}

inline void PackedRuns::Put(char* at, Head head, LogEntry entry,
                            uint64_t offset) {
  const size_t bytes = head.key_bytes;
  const size_t bits = head.neighbor_bits;
  if (bytes <= sizeof(uint64_t)) {
    PutMasked(at, offset << bits | entry.neighbor, Mask(8 * bytes));
  } else {
    std::memcpy(at, &entry.neighbor, sizeof(Index));
    PutMasked(at + bits / 8, offset << bits % 8,
              Mask(head.time_bits()) << bits % 8);
  }
  if (head.weight_words == 1) {
    const auto narrow = static_cast<float>(entry.weight);
    std::memcpy(at + bytes, &narrow, sizeof(narrow));
  } else if (head.weight_words == 2) {
    std::memcpy(at + bytes, &entry.weight, sizeof(double));
  }
}

void PackedRuns::Insert(Index v, LogEntry entry) {
  Head head = HeadOf(v);
  const RunView run = View(v);
  if (run.size() == 0) return Assign(v, {&entry, 1});
  const uint32_t position = run.LowerBound(entry.successor());
  const uint64_t distance = entry.time - run.base_;
  const uint64_t offset = head.unit == 0 ? distance : distance / run.unit_;
  if (head.lone || static_cast<int64_t>(distance) < 0 ||
      offset > run.time_mask_ || offset * run.unit_ != distance ||
      entry.neighbor > run.neighbor_mask_ ||
      WeightWords(entry.weight) > head.weight_words) [[unlikely]] {
    scratch_.clear();
    run.AppendTo(&scratch_);
    scratch_.insert(scratch_.begin() + position, entry);
    return Assign(v, scratch_, position == 0);
  }
  const size_t used = UsedBytes(head);
  ++head.size;
  char* block = Bytes(head);
  if (used + run.stride_ > BlockBytes(head.size_class)) {
    block = Reallocate(v, head, used);
  } else {
    SetHead(v, head);
  }
  char* at = block + base_bytes_ + size_t{position} * run.stride_;
  if (position < run.size())
    std::memmove(at + run.stride_, at, block + used - at);
  Put(at, head, entry, offset);
}

void PackedRuns::Erase(Index v, uint32_t position) {
  if (Size(v) == 1) return Assign(v, {});
  Head head = HeadOf(v);
  if (head.size == 2) {
    const LogEntry other = View(v)[1 - position];
    return Assign(v, {&other, 1});
  }
  --head.size;
  char* at = Bytes(head) + base_bytes_ + position * head.stride();
  std::memmove(at, at + head.stride(), (head.size - position) * head.stride());
  // A run moves down only once it is two classes too large, so that one entry
  // coming and going does not copy it each time.
  if (head.size_class > 2 &&
      UsedBytes(head) <= BlockBytes(head.size_class - 2)) {
    Reallocate(v, head, UsedBytes(head));
  } else {
    SetHead(v, head);
  }
}

void PackedRuns::Assign(Index v, absl::Span<const LogEntry> sorted,
                        bool room_before) {
  Head head = {.marked = Marked(v)};
  if (sorted.empty() ||
      (sorted.size() == 1 && WeightWords(sorted[0].weight) == 0)) {
    Reallocate(v, head, 0);
    if (sorted.empty()) return;
    head.lone = 1;
    rows_[v].id = std::bit_cast<uint64_t>(head) | (sorted[0].time - kMinTime);
    lone_[v] = sorted[0].neighbor;
    return;
  }
  int64_t base = sorted[0].time;
  size_t weight_words = 0;
  size_t unit = 2;
  for (const LogEntry& entry : sorted) {
    neighbor_bits_seen_ |= entry.neighbor;
    weight_words = std::max(weight_words, WeightWords(entry.weight));
    while (unit > 0 && (entry.time - base) % kUnits[unit] != 0) --unit;
  }
  const uint64_t span = (sorted.back().time - base) / kUnits[unit];
  head.size = sorted.size();
  // A time is read with one load of eight bytes, so a long one must start at a
  // whole byte.
  head.neighbor_bits =
      span >> 56 != 0 ? 32 : std::bit_width(neighbor_bits_seen_);
  head.key_bytes = (head.neighbor_bits + std::bit_width(span) + 7) / 8;
  head.weight_words = weight_words;
  head.unit = unit;
  if (room_before)
    base -= static_cast<int64_t>(
        std::min(span, (Mask(head.time_bits()) - span) / 2) * kUnits[unit]);
  char* at = Reallocate(v, head, 0);
  if (base_bytes_ > 0) std::memcpy(at, &base, sizeof(base));
  at += base_bytes_;
  for (const LogEntry& entry : sorted) {
    const uint64_t distance = entry.time - base;
    Put(at, head, entry, unit == 0 ? distance : distance / kUnits[unit]);
    at += head.stride();
  }
}

char* PackedRuns::Reallocate(Index v, Head head, size_t kept_bytes) {
  const auto move = [this](Index owner, BlockPool::Block block) {
    Head moved = HeadOf(owner);
    moved.block = block;
    SetHead(owner, moved);
  };
  const Head old = HeadOf(v).lone ? Head() : HeadOf(v);
  size_t size_class = 0;
  if (head.size > 0) {
    size_class = std::max<size_t>(old.size_class, 1);
    while (BlockBytes(size_class) < UsedBytes(head)) ++size_class;
    while (size_class > 1 && BlockBytes(size_class - 1) >= UsedBytes(head))
      --size_class;
  }
  head.size_class = size_class;
  head.block = old.block;
  if (size_class != old.size_class) {
    head.block = size_class == 0 ? 0 : blocks_.Allocate(size_class, v);
    std::memcpy(Bytes(head), Bytes(old), kept_bytes);
    if (old.size_class != 0)
      move(blocks_.Free(old.size_class, old.block), old.block);
  }
  SetHead(v, head);
  if (blocks_.wants_compaction()) blocks_.Compact(move);
  return Bytes(HeadOf(v));
}

void PackedRuns::Mark(Index v, bool marked) {
  Head head = HeadOf(v);
  head.marked = marked;
  SetHead(v, head);
}

}  // namespace vane
