#ifndef VANE_CORE_GRAPH_PACKED_RUNS_H_
#define VANE_CORE_GRAPH_PACKED_RUNS_H_

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "absl/types/span.h"
#include "core/graph/big_array.h"
#include "core/graph/block_pool.h"
#include "core/graph/vertex_table.h"
#include "core/limits.h"

namespace vane {

// An edge as one of its ends sees it. What the graph does not keep is 0.
struct LogEntry {
  // By time, and then by the neighbour's index.
  bool operator<(const LogEntry& other) const {
    return time != other.time ? time < other.time : neighbor < other.neighbor;
  }
  // The least entry that is greater than this one.
  LogEntry successor() const { return {time, neighbor + 1}; }

  int64_t time = 0;
  Index neighbor = kNoVertex;
  double weight = 0;
};

// Reads one run. It is valid until any run of its PackedRuns changes.
class RunView {
 public:
  uint32_t size() const { return size_; }
  Index neighbor(size_t i) const {
    return Load<Index>(entries_ + i * stride_) & neighbor_mask_;
  }
  int64_t time(size_t i) const {
    const auto word =
        Load<uint64_t>(entries_ + i * stride_ + neighbor_bits_ / 8);
    return static_cast<int64_t>(
        base_ + (word >> neighbor_bits_ % 8 & time_mask_) * unit_);
  }
  double weight(size_t i) const {
    if (weight_bytes_ == 0) return usual_weight_;
    const char* at = entries_ + (i + 1) * stride_ - weight_bytes_;
    return weight_bytes_ == sizeof(float) ? Load<float>(at) : Load<double>(at);
  }
  LogEntry operator[](size_t i) const {
    return {time(i), neighbor(i), weight(i)};
  }

  // Whether entry `i` is less than `key`.
  bool Precedes(size_t i, LogEntry key) const {
    return time(i) < key.time + (neighbor(i) < key.neighbor);
  }
  // The number of entries that are less than `key`.
  uint32_t LowerBound(LogEntry key) const {
    if (size_ == 0 || Precedes(size_ - 1, key)) return size_;
    if (!Precedes(0, key)) return 0;
    // Each step of the search would wait for memory, so fetch the run first.
    for (size_t at = 64; at < size_t{size_} * stride_; at += 64)
      PrefetchLine(entries_ + at);
    uint32_t low = 0;
    for (uint32_t count = size_; count > 1; count -= count / 2)
      low += count / 2 & -uint32_t{Precedes(low + count / 2 - 1, key)};
    return low;
  }
  void AppendTo(std::vector<LogEntry>* entries) const;

 private:
  friend class PackedRuns;

  template <typename T>
  static T Load(const char* at) {
    T value;
    std::memcpy(&value, at, sizeof(T));
    return value;
  }

  const char* entries_;
  uint32_t size_, stride_, neighbor_bits_, weight_bytes_;
  Index neighbor_mask_;
  uint64_t time_mask_, base_, unit_;
  double usual_weight_;
};

// One short, sorted run of entries for each row, in few bytes.
//
// A run's block holds a base time, and then entries of equal width: the
// neighbour and the time, in as few bytes as their bits need, and the weight in
// 0, 4 or 8 bytes. A time is in seconds, milliseconds or microseconds after the
// base. An entry that does not fit has the run packed again. A lone entry needs
// no block.
class PackedRuns {
 public:
  static constexpr uint32_t kMaxSize = 512;

  // A run's head is kept in its row's `id`, which must start as 0.
  PackedRuns(BigArray<VertexRow>* rows, bool times, bool weights)
      : rows_(*rows),
        base_bytes_(times ? sizeof(int64_t) : 0),
        usual_weight_(weights ? 1 : 0) {}

  void Reserve(size_t slots) { lone_.Extend((slots_ = slots) + 4); }

  uint32_t Size(Index v) const { return HeadOf(v).lone ? 1 : HeadOf(v).size; }
  [[gnu::always_inline]] RunView View(Index v) const;
  void PrefetchHead(Index v) const { PrefetchLine(&rows_[v]); }
  // Starts the loads of a run's two ends.
  void Prefetch(Index v) const {
    const Head head = HeadOf(v);
    if (head.lone) return PrefetchLine(&lone_[v]);
    PrefetchLine(Bytes(head));
    PrefetchLine(Bytes(head) + base_bytes_ + head.size * head.stride());
  }

  // The entry goes after any that equal it. The run must not be full.
  void Insert(Index v, LogEntry entry);
  void Erase(Index v, uint32_t position);
  // Replaces the run. With `room_before`, older entries are likely to follow.
  void Assign(Index v, absl::Span<const LogEntry> sorted,
              bool room_before = false);

  // One bit of each head is the caller's.
  bool Marked(Index v) const { return HeadOf(v).marked; }
  void Mark(Index v, bool marked);

  void Trim() {
    blocks_.Trim();
    lone_.Shrink(slots_ + 4);
  }
  size_t memory_bytes() const {
    return blocks_.memory_bytes() + slots_ * sizeof(Index);
  }

 private:
  static constexpr uint64_t kUnits[] = {1, 1000, 1'000'000, 1};
  static constexpr uint64_t kLoneTimeMask = (uint64_t{1} << 62) - 1;

  // With `lone`, the bits before `marked` are the entry's time after kMinTime.
  struct Head {
    size_t stride() const { return key_bytes + 4 * weight_words; }
    size_t time_bits() const { return 8 * key_bytes - neighbor_bits; }

    uint64_t block : 32;
    uint64_t size : 10;
    uint64_t size_class : 6;
    uint64_t neighbor_bits : 6;
    uint64_t key_bytes : 4;  // Of the neighbour and the time.
    uint64_t weight_words : 2;
    uint64_t unit : 2;
    uint64_t marked : 1;
    uint64_t lone : 1;
  };

  static uint64_t Mask(size_t bits) {
    return bits >= 64 ? UINT64_MAX : (uint64_t{1} << bits) - 1;
  }
  Head HeadOf(Index v) const { return std::bit_cast<Head>(rows_[v].id); }
  void SetHead(Index v, Head head) {
    rows_[v].id = std::bit_cast<uint64_t>(head);
  }
  const char* Bytes(Head head) const {
    return reinterpret_cast<const char*>(blocks_.Words(head.block));
  }
  char* Bytes(Head head) {
    return reinterpret_cast<char*>(blocks_.Words(head.block));
  }
  size_t UsedBytes(Head head) const {
    return base_bytes_ + head.size * head.stride();
  }
  size_t WeightWords(double weight) const;
  static void Put(char* at, Head head, LogEntry entry, uint64_t offset);
  // Gives `v` the head `head`, with a block that fits it, and with the first
  // `kept_bytes` of its old block. Returns the block.
  char* Reallocate(Index v, Head head, size_t kept_bytes);

  BigArray<VertexRow>& rows_;
  const size_t base_bytes_;
  const double usual_weight_;  // It takes no bytes.
  BlockPool blocks_;
  BigArray<Index> lone_;  // The neighbour of each lone entry.
  size_t slots_ = 0;
  // Of every neighbour so far, so that a run seldom has to widen for one.
  Index neighbor_bits_seen_ = 1;
  std::vector<LogEntry> scratch_;
};

inline RunView PackedRuns::View(Index v) const {
  Head head = HeadOf(v);
  RunView view;
  if (head.lone) {
    view.entries_ = reinterpret_cast<const char*>(&lone_[v]);
    view.base_ = (rows_[v].id & kLoneTimeMask) + kMinTime;
    head = {.size = 1, .neighbor_bits = 32, .key_bytes = sizeof(Index)};
  } else {
    view.entries_ = Bytes(head) + base_bytes_;
    view.base_ = base_bytes_ == 0 ? 0 : RunView::Load<uint64_t>(Bytes(head));
  }
  view.size_ = head.size;
  view.stride_ = head.stride();
  view.neighbor_bits_ = head.neighbor_bits;
  view.weight_bytes_ = 4 * head.weight_words;
  view.neighbor_mask_ = Mask(head.neighbor_bits);
  view.time_mask_ = Mask(head.time_bits());
  view.unit_ = kUnits[head.unit];
  view.usual_weight_ = usual_weight_;
  return view;
}

}  // namespace vane

#endif  // VANE_CORE_GRAPH_PACKED_RUNS_H_
