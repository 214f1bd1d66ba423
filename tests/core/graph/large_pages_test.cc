// Runs the graph's memory on an emulated kernel with 64 KiB pages. The linker
// sends the program's system calls to the __wrap_ functions below.

#include <gtest/gtest.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <random>
#include <vector>

#include "core/base/process.h"
#include "core/graph/big_array.h"
#include "core/graph/pages.h"

namespace {

constexpr size_t kEmulatedPage = 64 << 10;
int misaligned_calls = 0;

size_t WholePages(size_t bytes) {
  return (bytes + kEmulatedPage - 1) / kEmulatedPage * kEmulatedPage;
}

bool Misaligned(const void* address) {
  if (reinterpret_cast<uintptr_t>(address) % kEmulatedPage == 0) return false;
  ++misaligned_calls;
  errno = EINVAL;
  return true;
}

}  // namespace

// NOLINTBEGIN: the linker fixes these names.
extern "C" {
decltype(sysconf) __real_sysconf;
decltype(mmap) __real_mmap;
decltype(munmap) __real_munmap;
decltype(madvise) __real_madvise;

long __wrap_sysconf(int name) {
  return name == _SC_PAGESIZE ? kEmulatedPage : __real_sysconf(name);
}
void* __wrap_mmap(void* at, size_t bytes, int access, int flags, int fd,
                  off_t offset) {
  void* raw = __real_mmap(at, WholePages(bytes) + kEmulatedPage, access, flags,
                          fd, offset);
  if (raw == MAP_FAILED) return raw;
  return reinterpret_cast<void*>(WholePages(reinterpret_cast<uintptr_t>(raw)));
}
int __wrap_munmap(void* at, size_t bytes) {
  return Misaligned(at) ? -1 : __real_munmap(at, WholePages(bytes));
}
int __wrap_madvise(void* at, size_t bytes, int advice) {
  return Misaligned(at) ? -1 : __real_madvise(at, WholePages(bytes), advice);
}
}
// NOLINTEND

namespace vane {
namespace {

TEST(LargePages, ArraysKeepTheirDataAndReadAsZeroPastIt) {
  struct Array {
    BigArray<char> bytes;
    size_t filled = 0;
  };
  std::mt19937 random(1);
  std::vector<Array> arrays(12);
  for (int step = 0; step < 200; ++step) {
    Array& array = arrays[random() % arrays.size()];
    const size_t size = 1 + random() % (size_t{1} << (10 + random() % 13));
    array.bytes.Reserve(size);
    char* data = array.bytes.data();
    const size_t kept = std::min(size, array.filled);
    ASSERT_EQ(std::count(data, data + kept, 1), kept) << step;
    ASSERT_EQ(std::count(data + kept, data + size, 0), size - kept) << step;
    std::fill(data, data + size, 1);
    array.filled = random() % 4 == 0 ? 0 : random() % size;
    array.bytes.Shrink(array.filled);
    ReleaseSparePieces();
  }
  EXPECT_EQ(misaligned_calls, 0);
}

TEST(LargePages, TheHeapIsAdvisedFromAPageBoundary) {
  misaligned_calls = 0;
  TuneProcess();
  EXPECT_EQ(misaligned_calls, 0);
}

}  // namespace
}  // namespace vane
