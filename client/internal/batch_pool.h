#ifndef VANE_CLIENT_INTERNAL_BATCH_POOL_H_
#define VANE_CLIENT_INTERNAL_BATCH_POOL_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

#include "core/graph/batch.h"
#include "core/graph/big_array.h"

namespace vane {

// A batch of bounded size in borrowed memory.
class PooledBatch {
 public:
  PooledBatch() = default;

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  BatchView view() const {
    return {{u_, size_}, {v_, size_}, {remove_, removes_ ? size_ : 0}};
  }

  // `more` must fit.
  void Append(BatchView more) {
    std::copy(more.u.begin(), more.u.end(), u_ + size_);
    std::copy(more.v.begin(), more.v.end(), v_ + size_);
    if (more.remove.empty()) {
      std::fill_n(remove_ + size_, more.size(), 0);
    } else {
      std::copy(more.remove.begin(), more.remove.end(), remove_ + size_);
      removes_ = true;
    }
    size_ += more.size();
  }

 private:
  friend class BatchPool;
  PooledBatch(VertexId* words, size_t capacity)
      : u_(words),
        v_(words + capacity),
        remove_(reinterpret_cast<uint8_t*>(words + 2 * capacity)) {}

  VertexId* u_ = nullptr;
  VertexId* v_ = nullptr;
  uint8_t* remove_ = nullptr;
  size_t size_ = 0;
  bool removes_ = false;
};

// Owns the memory of a pipeline's batches, in huge pages. With a fault for each
// 4 KiB, filling the first window takes as long as a server needs to apply it.
class BatchPool {
 public:
  explicit BatchPool(size_t capacity) : capacity_(capacity) {}

  // An empty batch with room for `capacity` pairs.
  PooledBatch Take() {
    if (free_.empty()) Grow();
    const PooledBatch batch(free_.back(), capacity_);
    free_.pop_back();
    return batch;
  }
  void Return(const PooledBatch& batch) { free_.push_back(batch.u_); }

 private:
  static constexpr size_t kBatchesPerChunk = 30;

  void Grow() {
    const size_t words = 2 * capacity_ + capacity_ / sizeof(VertexId) + 1;
    BigArray<VertexId>& chunk = chunks_.emplace_back();
    chunk.Reserve(kBatchesPerChunk * words);
    for (size_t i = kBatchesPerChunk; i-- > 0;)
      free_.push_back(chunk.data() + i * words);
  }

  const size_t capacity_;
  std::deque<BigArray<VertexId>> chunks_;
  std::vector<VertexId*> free_;
};

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_BATCH_POOL_H_
