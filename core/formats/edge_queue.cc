#include "core/formats/edge_queue.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/limits.h"

namespace vane::formats {
namespace {

template <typename T>
void Shorten(std::vector<T>& column, size_t size) {
  column.resize(std::min(size, column.size()));
}

template <typename T>
void Pad(std::vector<T>& column, size_t size, T gap) {
  if (!column.empty()) column.resize(size, gap);
}

template <typename T>
bool HasGap(const std::vector<T>& column, size_t first, size_t count, T gap) {
  if (column.empty()) return false;
  const T* const begin = column.data() + first;
  return std::find(begin, begin + count, gap) != begin + count;
}

// Only deletes have gaps in a column that holds any value.
template <typename T>
void CloseGaps(std::vector<T>& column, T gap, T filler) {
  if (std::all_of(column.begin(), column.end(),
                  [gap](T value) { return value == gap; })) {
    column.clear();
  }
  std::replace(column.begin(), column.end(), gap, filler);
}

}  // namespace

void EdgeQueue::Truncate(size_t size) {
  size += taken_;
  for (Vertices* side : {&edges_.u, &edges_.v}) {
    Shorten(side->numbers, size);
    Shorten(side->names.ends, size);
    side->names.text.resize(side->names.begin_of(side->names.size()));
  }
  Shorten(edges_.remove, size);
  Shorten(edges_.times, size);
  Shorten(edges_.weights, size);
}

size_t EdgeQueue::BatchSize(size_t limit) const {
  limit = std::min(limit, size());
  const bool long_names = edges_.name_bytes() > kMaxBatchNameBytes;
  if (!long_names && !HasGap(edges_.times, taken_, limit, kNoTime) &&
      !HasGap(edges_.weights, taken_, limit, kNoWeight))
    return limit;
  std::optional<bool> timed;
  std::optional<bool> weighted;
  const auto agrees = [](std::optional<bool>& batch, bool row) {
    return std::exchange(batch, row).value_or(row) == row;
  };
  size_t bytes = 0;
  for (size_t i = taken_; i < taken_ + limit; ++i) {
    if (long_names)
      bytes += edges_.u.names[i].size() + edges_.v.names[i].size();
    if (bytes > kMaxBatchNameBytes) return i - taken_;
    const bool has_time = !edges_.times.empty() && edges_.times[i] != kNoTime;
    const bool has_weight =
        !edges_.weights.empty() && edges_.weights[i] != kNoWeight;
    const bool insert = !edges_.removes(i);
    if (((insert || timed_deletes_) && !agrees(timed, has_time)) ||
        (insert && !agrees(weighted, has_weight)))
      return i - taken_;
  }
  return limit;
}

void EdgeQueue::Take(size_t limit, Edges* batch) {
  Pad(edges_.times, edges_.size(), kNoTime);
  Pad(edges_.weights, edges_.size(), kNoWeight);
  const size_t count = BatchSize(limit);
  if (count == edges_.size()) {
    std::swap(edges_, *batch);
  } else {
    batch->Append(edges_, taken_, count);
    taken_ += count;
    if (taken_ >= size()) {
      Edges rest;
      rest.Append(edges_, std::exchange(taken_, 0));
      edges_ = std::move(rest);
    }
  }
  CloseGaps(batch->times, kNoTime, Micros{0});
  CloseGaps(batch->weights, kNoWeight, 1.0);
}

}  // namespace vane::formats
