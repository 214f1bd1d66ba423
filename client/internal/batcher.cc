#include "client/internal/batcher.h"

#include <algorithm>
#include <utility>

#include "core/limits.h"

namespace vane {
namespace {

template <typename T>
absl::Span<const T> Tail(absl::Span<const T> column, size_t first) {
  return column.empty() ? column : column.subspan(first);
}

template <typename T>
void AppendFirst(std::vector<T>& to, absl::Span<const T> from, size_t count) {
  if (!from.empty()) to.insert(to.end(), from.begin(), from.begin() + count);
}

// How many of the `count` pairs from `first` on have names within `bytes`.
size_t NamesThatFit(const Edges& pairs, size_t first, size_t count,
                    size_t bytes) {
  const NameList& u = pairs.u.names;
  const NameList& v = pairs.v.names;
  const size_t limit = u.begin_of(first) + v.begin_of(first) + bytes;
  const auto fits = [&](const uint32_t& end) {
    return size_t{end} + v.ends[&end - u.ends.data()] <= limit;
  };
  const uint32_t* ends = u.ends.data() + first;
  return std::partition_point(ends, ends + count, fits) - ends;
}

}  // namespace

size_t Batcher::Room(Shape shape, size_t count,
                     absl::Span<const uint8_t> remove) {
  if (open_ == nullptr) {
    if (spare_.empty()) spare_.push_back(std::make_unique<Round>());
    open_ = std::move(spare_.back());
    spare_.pop_back();
    shape_ = shape;
    if (!shape.named) {
      open_->batch.u.numbers.reserve(capacity_);
      open_->batch.v.numbers.reserve(capacity_);
    }
  }
  count = std::min(count, capacity_ - open_->batch.size());
  if (shape == shape_) return count;
  // Deletes need no time or weight, so they go with inserts that have them.
  // Where their times count, they must agree with the batch about times.
  if (shape !=
      Shape{.named = shape_.named, .times = timed_deletes_ && shape_.times})
    return 0;
  remove = remove.subspan(0, count);
  return std::find(remove.begin(), remove.end(), 0) - remove.begin();
}

size_t Batcher::Added(size_t count, absl::Span<const uint8_t> remove) {
  Edges& batch = open_->batch;
  if (writes_ && !remove.empty()) {
    batch.remove.resize(batch.size() - count);
    AppendFirst(batch.remove, remove, count);
  } else if (!batch.remove.empty()) {
    batch.remove.resize(batch.size());
  }
  if (shape_.times) batch.times.resize(batch.size());
  if (shape_.weights) batch.weights.resize(batch.size());
  if (count == 0 || batch.size() == capacity_)
    closed_.push_back(std::move(open_));
  return count;
}

size_t Batcher::Append(BatchView pairs, size_t first, size_t end) {
  const absl::Span<const uint8_t> remove = Tail(pairs.remove, first);
  const size_t count = Room({}, end - first, remove);
  AppendFirst(open_->batch.u.numbers, pairs.u.subspan(first), count);
  AppendFirst(open_->batch.v.numbers, pairs.v.subspan(first), count);
  return Added(count, remove);
}

size_t Batcher::Append(const Edges& pairs, size_t first, size_t end) {
  const Shape shape = {pairs.u.named(), writes_ && !pairs.times.empty(),
                       writes_ && !pairs.weights.empty()};
  const auto remove = Tail<uint8_t>(pairs.remove, first);
  size_t count = Room(shape, end - first, remove);
  Edges& batch = open_->batch;
  if (shape.named) {
    count = NamesThatFit(
        pairs, first, count,
        kMaxBatchNameBytes - std::min(batch.name_bytes(), kMaxBatchNameBytes));
    // Names too long for any batch go alone, for the server to refuse.
    if (batch.empty()) count = std::max<size_t>(count, 1);
  }
  batch.u.Append(pairs.u, first, count);
  batch.v.Append(pairs.v, first, count);
  if (writes_) {
    AppendFirst(batch.times, Tail<Micros>(pairs.times, first), count);
    AppendFirst(batch.weights, Tail<double>(pairs.weights, first), count);
  }
  return Added(count, remove);
}

std::unique_ptr<Round> Batcher::Take() {
  if (closed_.empty()) return std::move(open_);
  std::unique_ptr<Round> round = std::move(closed_.front());
  closed_.pop_front();
  return round;
}

void Batcher::Recycle(std::unique_ptr<Round> round) {
  round->batch.Clear();
  spare_.push_back(std::move(round));
}

}  // namespace vane
