#ifndef VANE_TESTS_BENCH_TIMED_EDGES_H_
#define VANE_TESTS_BENCH_TIMED_EDGES_H_

#include <cstdint>
#include <string>

#include "core/edges/edges.h"

// The directed graphs with names and times that applications keep.

namespace vane {

// The same recipe always gives the same edges, and no pair comes twice.
struct TimedRecipe {
  // follows: 25 edges to a user, with heavy tails at both ends.
  // posts:   25 edges to an author, and one to each post.
  // likes:   25 edges to a user, and three to a post on average.
  // hub:     each edge from a new user to user 0, but kOrdinaryDegree to
  // user 1.
  std::string shape;
  uint64_t edges = 0;
  // numbers; names, as in user:7 and post:7; or prefixed or suffixed, which are
  // equally long and have 20 shared bytes before or after the number.
  std::string ids;
  // rising, over 30 days; jittered, where each is late by up to a thousand
  // edges; equal; or none.
  std::string times;
  bool weights = false;
};

inline constexpr uint64_t kOrdinaryDegree = 100;

// The first `limit` edges of the recipe.
Edges MakeEdges(const TimedRecipe& recipe, uint64_t limit = UINT64_MAX);

// A list of one user, spelled as the recipe says.
Vertices User(const TimedRecipe& recipe, uint64_t number);

// Writes CSV with a header, and with times in microseconds.
void SaveEdges(const TimedRecipe& recipe, const std::string& path);

}  // namespace vane

#endif  // VANE_TESTS_BENCH_TIMED_EDGES_H_
