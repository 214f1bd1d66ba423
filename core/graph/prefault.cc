#include "core/graph/prefault.h"

#include <sys/mman.h>

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>

#include "core/graph/pages.h"

namespace vane {
namespace {

struct Requests {
  std::mutex mutex;
  std::condition_variable changed;
  std::deque<char*> pages;
  bool served = false;
};

// Never destroyed: arrays may outlive any other static object.
Requests& TheRequests() {
  static auto* const requests = new Requests;
  return *requests;
}

void ServeRequests() {
  Requests& requests = TheRequests();
  std::unique_lock lock(requests.mutex);
  while (true) {
    requests.changed.wait(
        lock, [&] { return !requests.served || !requests.pages.empty(); });
    if (!requests.served) return;
    char* page = requests.pages.front();
    requests.pages.pop_front();
    lock.unlock();
    // This changes no contents, so it is harmless if the range has gone by now.
    // Before Linux 5.14 it fails, and the owner takes the fault.
    madvise(page, kHugePage, MADV_POPULATE_WRITE);
    lock.lock();
  }
}

void SetServed(bool served) {
  Requests& requests = TheRequests();
  const std::lock_guard lock(requests.mutex);
  requests.served = served;
  requests.pages.clear();
  requests.changed.notify_one();
}

}  // namespace

Prefaulter::Prefaulter() {
  SetServed(true);
  thread_ = std::thread(ServeRequests);
}

Prefaulter::~Prefaulter() {
  SetServed(false);
  thread_.join();
}

void Prefault(void* begin, size_t bytes) {
  if (bytes <= kLargestPiece) return;
  Requests& requests = TheRequests();
  {
    const std::lock_guard lock(requests.mutex);
    if (!requests.served) return;
    for (size_t at = 0; at < bytes; at += kHugePage)
      requests.pages.push_back(static_cast<char*>(begin) + at);
  }
  requests.changed.notify_one();
}

void CancelPrefault(const char* begin, size_t bytes) {
  Requests& requests = TheRequests();
  const std::lock_guard lock(requests.mutex);
  std::erase_if(requests.pages, [&](const char* page) {
    return page >= begin && page < begin + bytes;
  });
}

}  // namespace vane
