#ifndef VANE_CLIENT_INTERNAL_EQUAL_ENDS_H_
#define VANE_CLIENT_INTERNAL_EQUAL_ENDS_H_

#include <cstddef>

#include "core/edges/edges.h"

namespace vane {

// The first pair in [first, end) whose ends are equal, or `end`.
inline size_t FindEqualEnds(BatchView pairs, size_t first, size_t end) {
  // There seldom is one, and a loop with no exit is vectorized.
  constexpr size_t kBlock = 64;
  for (; first + kBlock <= end; first += kBlock) {
    bool found = false;
    for (size_t i = first; i < first + kBlock; ++i)
      found |= pairs.u[i] == pairs.v[i];
    if (found) break;
  }
  while (first < end && pairs.u[first] != pairs.v[first]) ++first;
  return first;
}

inline size_t FindEqualEnds(const Edges& pairs, size_t first, size_t end) {
  if (!pairs.u.named()) return FindEqualEnds(pairs.numbers(), first, end);
  while (first < end && pairs.u.names[first] != pairs.v.names[first]) ++first;
  return first;
}

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_EQUAL_ENDS_H_
