#ifndef VANE_TESTS_BENCH_BLOCKING_H_
#define VANE_TESTS_BENCH_BLOCKING_H_

#include <atomic>
#include <chrono>
#include <ctime>
#include <numeric>
#include <thread>
#include <vector>

#include "core/base/check.h"
#include "core/shard.h"
#include "tests/bench/measures.h"

namespace vane {

inline double ProcessorSeconds() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

// Each thread calls `insert(thread, u, v)` on new edges for a second. Then it
// calls `adjacent(thread, u, v)` for a second, on its edges and on other pairs
// in turn. Gives calls a second, and this process's CPU time for each call.
template <typename Insert, typename Adjacent>
Figures MeasureBlocking(int threads, Insert insert, Adjacent adjacent) {
  Figures figures;
  const auto phase = [&](const std::string& name, auto call) {
    std::vector<uint64_t> counts(threads);
    std::atomic<bool> stop = false;
    const double cpu_before = ProcessorSeconds();
    const double seconds = Time([&] {
      std::vector<std::jthread> callers;
      callers.reserve(threads);
      for (int thread = 0; thread < threads; ++thread) {
        callers.emplace_back([&, thread] {
          uint64_t count = 0;
          do {
            call(thread, count++);
          } while (!stop);
          counts[thread] = count;
        });
      }
      std::this_thread::sleep_for(std::chrono::seconds(1));
      stop = true;
    });
    const double calls = std::accumulate(counts.begin(), counts.end(), 0.0);
    figures[name] = calls / seconds;
    figures[name + "_cpu"] = (ProcessorSeconds() - cpu_before) / calls;
    return counts;
  };
  // A thread's edge `i` has a new vertex at one end, and shares the other with
  // seven more.
  const auto end = [](uint64_t thread, uint64_t side, uint64_t i) {
    return Mix(thread << 40 | side << 32 | i);
  };
  const std::vector<uint64_t> inserted =
      phase("writes", [&](int thread, uint64_t i) {
        VANE_CHECK(insert(thread, end(thread, 0, i / 8), end(thread, 1, i)));
      });
  phase("reads", [&](int thread, uint64_t count) {
    const uint64_t i = Mix(count) % inserted[thread];
    const uint64_t miss = count % 2;
    VANE_CHECK(adjacent(thread, end(thread, 0, i / 8 + miss),
                        end(thread, 1, i)) == (miss == 0));
  });
  return figures;
}

}  // namespace vane

#endif  // VANE_TESTS_BENCH_BLOCKING_H_
