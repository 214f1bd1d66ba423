#include "core/graph/vertex_table.h"

#include <algorithm>

#include "core/base/check.h"
#include "core/base/process.h"

namespace vane {
namespace {

constexpr size_t kFirstBuckets = 64;
// Up to here a table is small enough to grow fourfold and at once.
constexpr size_t kSmallBuckets = 16384;
// Slowly enough for the Prefaulter to stay ahead.
constexpr size_t kTouchedPerStep = 4;
constexpr size_t kRowsPerStep = 32;
constexpr size_t kPrefetchRows = 16;

// Of 12 slots. An entry that has left its own bucket is missed by the prefetch,
// and at this load about three in a hundred have.
size_t Capacity(size_t buckets) { return buckets * 9; }

}  // namespace

VertexTable::VertexTable() : table_(kFirstBuckets), seed_(RandomId()) {
  rows_.Reserve(1);
  rows_[kNoVertex].list.size_class = kUnused;
}

Index VertexTable::Find(VertexId id) const {
  return table_.Find(Hash(id), [&](Index v) { return rows_[v].id == id; });
}

Index VertexTable::Add(VertexId id) {
  Index v = first_unused_;
  if (v != kNoVertex) {
    first_unused_ = rows_[v].id;
    PrefetchLine(&rows_[first_unused_]);
  } else {
    VANE_CHECK(slots_ < UINT32_MAX);
    v = slots_++;
    rows_.Extend(slots_);
  }
  rows_[v] = {id, {}};
  ++size_;
  const uint64_t hash = Hash(id);
  table_.Insert(hash, v);
  if (growing()) [[unlikely]] {
    if (v < copied_rows_) larger_.Insert(hash, v);
    ContinueGrowth();
  } else if (size_ > Capacity(table_.buckets())) [[unlikely]] {
    StartGrowth();
  }
  return v;
}

void VertexTable::Remove(Index v) {
  const uint64_t hash = Hash(rows_[v].id);
  table_.Erase(hash, v);
  if (v < copied_rows_) larger_.Erase(hash, v);
  rows_[v] = {first_unused_, {0, 0, kUnused}};
  first_unused_ = v;
  --size_;
}

void VertexTable::StartGrowth() {
  const size_t buckets = table_.buckets();
  if (buckets < kSmallBuckets) {
    larger_ = BucketTable(4 * buckets);
    CopyRows(slots_);
  } else {
    larger_ = BucketTable(buckets + buckets / 2);
  }
}

void VertexTable::ContinueGrowth() {
  // Pages come first and in order: random inserts would fault them all at once.
  if (touched_buckets_ < larger_.buckets()) {
    larger_.Touch(touched_buckets_);
    touched_buckets_ += kTouchedPerStep;
  } else {
    CopyRows(kRowsPerStep);
  }
}

void VertexTable::CopyRows(size_t count) {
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

void VertexTable::Renumber(const Renumbering& renumbered) {
  for (Index v = 1; v < slots_; ++v) {
    if (InUse(v)) rows_[renumbered(v)] = rows_[v];
  }
  slots_ = size_ + 1;
  first_unused_ = kNoVertex;
  larger_ = BucketTable(std::max(kFirstBuckets, size_ / 7));
  copied_rows_ = 0;
  CopyRows(slots_);
}

size_t VertexTable::memory_bytes() const {
  return slots_ * sizeof(VertexRow) + table_.memory_bytes() +
         larger_.memory_bytes();
}

}  // namespace vane
