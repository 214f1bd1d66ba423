#include "core/base/process.h"

#include <malloc.h>
#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <fstream>

#include "absl/synchronization/mutex.h"
#include "core/graph/pages.h"

namespace vane {

double ResidentBytes() {
  double total = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> total >> resident;
  return resident * static_cast<double>(SystemPageSize());
}

void TuneProcess() {
  // Debian builds Abseil with a lock-order check that every call would pay for.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);

  // By default malloc hands each large message's memory back to the kernel, and
  // faults it in again for the next. One heap, kept and in huge pages, does
  // not.
  constexpr size_t kHeap = 8 * kHugePage;
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_THRESHOLD, kHeap + kHugePage);
  mallopt(M_TRIM_THRESHOLD, 2 * kHeap);
  char* heap = static_cast<char*>(std::malloc(kHeap));
  const size_t lead = -reinterpret_cast<uintptr_t>(heap) % kHugePage;
  madvise(heap + lead, kHeap - lead, MADV_HUGEPAGE);
  // What lies before the first huge page stays allocated and untouched, so that
  // it costs nothing. The rest is freed.
  [[maybe_unused]] static void* volatile unused = std::realloc(heap, lead + 1);
}

}  // namespace vane
