#ifndef VANE_TESTS_BENCH_WRITES_H_
#define VANE_TESTS_BENCH_WRITES_H_

#include <cstdint>
#include <string>

#include "tests/bench/measures.h"

// Conditional writes and repeated pairs, in Vane and in Redis.

namespace vane {

// transactions.cc: each of the threads follows users one call at a time, unless
// the user has blocked the follower, as one in ten has.
Figures MeasureFollowsVane(uint64_t calls, int threads,
                           const std::string& server);
Figures MeasureFollowsRedis(uint64_t calls, int threads, int port);

// The pairs of the shape `follows`, and then `repeats` more events of those
// pairs, drawn at random. Each time is late by up to a thousand events.
struct EventRecipe {
  uint64_t pairs = 0;
  uint64_t repeats = 0;
  // latest has times, add has weights, and keep has both.
  std::string rule;
};

// repeats.cc: streams the events. With `replace`, the graph has the rule's
// columns but not the rule. Redis does latest and add, in both directions.
Figures MeasureEventsVane(const EventRecipe& recipe, bool replace,
                          const std::string& server);
Figures MeasureEventsRedis(const EventRecipe& recipe, int port);

}  // namespace vane

#endif  // VANE_TESTS_BENCH_WRITES_H_
