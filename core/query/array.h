#ifndef VANE_CORE_QUERY_ARRAY_H_
#define VANE_CORE_QUERY_ARRAY_H_

#include <cstddef>

#include "absl/types/span.h"
#include "core/graph/big_array.h"

namespace vane::query {

// A BigArray that knows its size. Unlike a vector, it costs no time to make or
// to grow, and its huge pages make random access cheaper.
template <typename T>
class Array {
 public:
  // Loops may read or write this far past the end, which saves them a branch.
  static constexpr size_t kPadding = 32;

  // The elements start as zero.
  explicit Array(size_t size = 0) { Resize(size); }

  // Elements that come back into range keep their old values.
  void Resize(size_t size) {
    elements_.Reserve(size + kPadding);
    size_ = size;
  }
  void Add(T value) {
    Resize(size_ + 1);
    elements_[size_ - 1] = value;
  }

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* data() { return elements_.data(); }
  const T* data() const { return elements_.data(); }
  T& operator[](size_t i) { return elements_[i]; }
  const T& operator[](size_t i) const { return elements_[i]; }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size_; }
  absl::Span<const T> span() const { return {data(), size_}; }

 private:
  BigArray<T> elements_;
  size_t size_ = 0;
};

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_ARRAY_H_
