#ifndef VANE_CORE_GRAPH_BIG_ARRAY_H_
#define VANE_CORE_GRAPH_BIG_ARRAY_H_

#include <cstddef>
#include <type_traits>
#include <utility>

namespace vane {

// Zero-filled memory straight from the kernel. A large region asks for huge
// pages and grows by remapping, so growth copies nothing.
class Region {
 public:
  Region() = default;
  Region(Region&& other) noexcept { *this = std::move(other); }
  Region& operator=(Region&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(bytes_, other.bytes_);
    std::swap(ready_, other.ready_);
    return *this;
  }
  ~Region() { Shrink(0); }

  // Grows to at least `bytes`, and may move.
  void Grow(size_t bytes);
  // As Grow(), if need be, for a region that is written from its start on. The
  // pages up to `bytes`, and a little beyond, go to the Prefaulter.
  void Extend(size_t bytes);
  // Returns all past the first `bytes` to the system; it reads as zero later.
  void Shrink(size_t bytes);

  void* data() const { return data_; }
  size_t bytes() const { return bytes_; }
  // Up to here, Extend() has nothing to do.
  size_t ready() const { return ready_; }

 private:
  char* data_ = nullptr;
  size_t bytes_ = 0;
  size_t ready_ = 0;
};

// GCC takes a function that only calls __builtin_prefetch for one with no
// effect, and drops the calls to it.
inline void PrefetchLine(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

// An array whose elements start as zero bytes, and cost nothing until touched.
template <typename T>
class BigArray {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  void Reserve(size_t count) {
    if (count * sizeof(T) > region_.bytes()) [[unlikely]]
      region_.Grow(count * sizeof(T));
  }
  // As Reserve(), when all `count` elements will soon be touched.
  void Extend(size_t count) {
    if (count * sizeof(T) > region_.ready()) [[unlikely]]
      region_.Extend(count * sizeof(T));
  }
  void Shrink(size_t count) { region_.Shrink(count * sizeof(T)); }

  T* data() { return static_cast<T*>(region_.data()); }
  const T* data() const { return static_cast<const T*>(region_.data()); }
  T& operator[](size_t i) { return data()[i]; }
  const T& operator[](size_t i) const { return data()[i]; }

 private:
  Region region_;
};

}  // namespace vane

#endif  // VANE_CORE_GRAPH_BIG_ARRAY_H_
