#ifndef VANE_CORE_GRAPH_ID_TABLE_H_
#define VANE_CORE_GRAPH_ID_TABLE_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "core/base/check.h"
#include "core/base/process.h"
#include "core/graph/big_array.h"
#include "core/graph/bucket_table.h"
#include "core/graph/index.h"
#include "core/graph/renumbering.h"

namespace vane {

// Maps 64-bit ids to dense indices and back. A Row starts with its `id`, and
// has in_use() and Unused(id). An unused row's id is the next unused index.
//
// The hash table grows without a pause: each new row copies a few others into
// a larger table, which takes over when it has them all. Until then both are
// kept current, and lookups use the old one alone.
template <typename Row>
class IdTable {
 public:
  IdTable() {
    rows_.Reserve(1 + kSpareRows);
    rows_[kNoVertex] = Row::Unused(0);
  }

  // Seeded at random, so that no choice of ids collides more than another.
  uint64_t Hash(uint64_t id) const {
    const __uint128_t wide =
        static_cast<__uint128_t>(id ^ seed_) * 0x9e3779b97f4a7c15;
    return (static_cast<uint64_t>(wide) ^ static_cast<uint64_t>(wide >> 64)) *
           0xd6e8feb86659fd93;
  }
  const BucketTable& buckets() const { return table_; }

  // The index of `id`, or kNoVertex. A right `guess` saves the lookup.
  Index Find(uint64_t id, Index guess) const {
    if (rows_[guess].id == id && InUse(guess)) [[likely]]
      return guess;
    return Find(id);
  }
  [[gnu::noinline]] Index Find(uint64_t id) const {
    return FindIf(id, [](Index /*v*/) { return true; });
  }
  // For a table in which several rows may have one id.
  template <typename Wanted>
  Index FindIf(uint64_t id, Wanted wanted) const {
    return table_.Find(Hash(id),
                       [&](Index v) { return rows_[v].id == id && wanted(v); });
  }

  // Adds a row that is zero but for its id.
  [[gnu::noinline]] Index Add(uint64_t id) {
    const Index v = AddRow(id);
    ++size_;
    const uint64_t hash = Hash(id);
    table_.Insert(hash, v);
    if (growing()) [[unlikely]] {
      if (v < copied_rows_) larger_.Insert(hash, v);
      ContinueGrowth();
    } else if (size_ > kRowsPerBucket * table_.buckets()) [[unlikely]] {
      StartGrowth();
    }
    return v;
  }
  [[gnu::noinline]] void Remove(Index v) {
    const uint64_t hash = Hash(rows_[v].id);
    table_.Erase(hash, v);
    if (v < copied_rows_) larger_.Erase(hash, v);
    RemoveRow(v);
    --size_;
  }

  // The same for a row that no look-up finds, and that size() leaves out. The
  // caller must make it one that is not in_use().
  Index AddRow(uint64_t id) {
    Index v = first_unused_;
    if (v != kNoVertex) {
      first_unused_ = rows_[v].id;
      PrefetchLine(&rows_[first_unused_]);
    } else {
      VANE_CHECK(slots_ < UINT32_MAX);
      v = slots_++;
      rows_.Extend(slots_ + kSpareRows);
    }
    rows_[v] = {id, {}};
    ++used_rows_;
    return v;
  }
  void RemoveRow(Index v) {
    rows_[v] = Row::Unused(std::exchange(first_unused_, v));
    --used_rows_;
  }

  // For a table that is used for its rows alone: adds rows of zero bytes, until
  // there are `slots`.
  void AddBlankRows(size_t slots) {
    slots_ = std::max(slots_, slots);
    rows_.Extend(slots_ + kSpareRows);
  }

  uint64_t Id(Index v) const { return rows_[v].id; }
  bool InUse(Index v) const { return rows_[v].in_use(); }
  BigArray<Row>& rows() { return rows_; }
  const BigArray<Row>& rows() const { return rows_; }

  size_t size() const { return size_; }
  // Every index is below this.
  size_t slots() const { return slots_; }
  size_t memory_bytes() const {
    return slots_ * sizeof(Row) + table_.memory_bytes() +
           larger_.memory_bytes();
  }
  // What it would allocate at one go, if it got this many more ids.
  size_t BytesToGrow(size_t ids) const {
    const BucketTable& table = growing() ? larger_ : table_;
    return size_ + ids > kRowsPerBucket * table.buckets()
               ? table.memory_bytes() + table.memory_bytes() / 2
               : 0;
  }
  // The share of indices that are unused.
  double unused_share() const {
    return static_cast<double>(slots_ - 1 - used_rows_) /
           static_cast<double>(slots_);
  }

  bool growing() const { return larger_.buckets() > 0; }
  // One bounded step of a growth in progress.
  [[gnu::noinline]] void ContinueGrowth() {
    // Pages come first and in order: random inserts would fault them all at
    // once.
    if (touched_buckets_ < larger_.buckets()) {
      larger_.Touch(touched_buckets_);
      touched_buckets_ += kTouchedPerStep;
    } else {
      CopyRows(kRowsPerStep);
    }
  }
  // Spends up to `budget`, counted in list entries, on a growth in progress.
  void Work(int64_t& budget) {
    for (; budget > 0 && growing(); budget -= kWorkPerStep) ContinueGrowth();
  }

  // Moves the rows to their new indices, and fits the table to them.
  void Renumber(const Renumbering& renumbered) {
    for (Index v = 1; v < slots_; ++v) {
      if (InUse(v)) rows_[renumbered(v)] = rows_[v];
    }
    slots_ = size_ + 1;
    first_unused_ = kNoVertex;
    larger_ = BucketTable(std::max(kFirstBuckets, size_ / 7));
    copied_rows_ = 0;
    CopyRows(slots_);
  }
  void Trim() {
    rows_.Shrink(slots_ + kSpareRows);
    table_.Trim();
  }

 private:
  // ListPool needs them to be readable.
  static constexpr size_t kSpareRows = 5;
  static constexpr size_t kFirstBuckets = 16;
  // Up to here a table is small enough to grow fourfold and at once.
  static constexpr size_t kSmallBuckets = 16384;
  // Slowly enough for the Prefaulter to stay ahead.
  static constexpr size_t kTouchedPerStep = 4;
  static constexpr size_t kRowsPerStep = 32;
  static constexpr int64_t kWorkPerStep = 64;
  static constexpr size_t kPrefetchRows = 16;
  // Of 12 slots. An entry that has left its own bucket is missed by the
  // prefetch, and at this load about three in a hundred have.
  static constexpr size_t kRowsPerBucket = 9;

  [[gnu::noinline]] void StartGrowth() {
    const size_t buckets = table_.buckets();
    if (buckets < kSmallBuckets) {
      larger_ = BucketTable(4 * buckets);
      CopyRows(slots_);
    } else {
      larger_ = BucketTable(buckets + buckets / 2);
    }
  }

  void CopyRows(size_t count) {
    const size_t end = std::min(slots_, copied_rows_ + count);
    for (size_t v = copied_rows_; v < end; ++v) {
      larger_.Prefetch(Hash(rows_[std::min(v + kPrefetchRows, slots_ - 1)].id));
      if (InUse(v)) larger_.Insert(Hash(rows_[v].id), v);
    }
    copied_rows_ = end;
    if (end < slots_) return;
    table_ = std::exchange(larger_, BucketTable());
    larger_ = BucketTable();
    touched_buckets_ = copied_rows_ = 0;
  }

  BigArray<Row> rows_;
  BucketTable table_{kFirstBuckets};
  uint64_t seed_ = RandomId();
  size_t size_ = 0;
  size_t used_rows_ = 0;
  size_t slots_ = 1;
  Index first_unused_ = kNoVertex;

  BucketTable larger_;
  size_t touched_buckets_ = 0;
  size_t copied_rows_ = 0;  // Rows below this index are in larger_ too.
};

}  // namespace vane

#endif  // VANE_CORE_GRAPH_ID_TABLE_H_
