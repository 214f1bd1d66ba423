#ifndef VANE_CORE_GRAPH_PREFAULT_H_
#define VANE_CORE_GRAPH_PREFAULT_H_

#include <cstddef>
#include <thread>

// The first touch of a huge page stops a thread while the kernel clears it, in
// a virtual machine for milliseconds. A helper thread can take those faults a
// little ahead. It reads and writes nothing.
namespace vane {

// Runs the helper while it lives. With none, the functions below do nothing.
// At most one may exist.
class Prefaulter {
 public:
  Prefaulter();
  Prefaulter(const Prefaulter&) = delete;
  Prefaulter& operator=(const Prefaulter&) = delete;
  ~Prefaulter();

 private:
  std::thread thread_;
};

// Asks for the huge pages of a range that starts on one. A range of up to
// kLargestPiece is ignored. Thread-safe.
void Prefault(void* begin, size_t bytes);
// Withdraws the requests in a range that is about to be unmapped or moved.
void CancelPrefault(const char* begin, size_t bytes);

}  // namespace vane

#endif  // VANE_CORE_GRAPH_PREFAULT_H_
