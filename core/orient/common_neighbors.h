#ifndef VANE_CORE_ORIENT_COMMON_NEIGHBORS_H_
#define VANE_CORE_ORIENT_COMMON_NEIGHBORS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/limits.h"
#include "core/orient/engine.h"

namespace vane {

// The work of one page of common neighbours. `next(few, count)` gives up to
// `count` more neighbours of whichever of `u` and `v` has fewer, or none to
// stop. Returns those that the other has too. It stops once they are more than
// `limit`, or once kMaxCommonCandidates have been tried.
template <typename Next>
std::vector<VertexId> FindCommonNeighbors(const Engine& engine, VertexId u,
                                          VertexId v, size_t limit, Next next) {
  constexpr size_t kCount = 1024;
  const bool u_has_fewer = engine.Degree(u) <= engine.Degree(v);
  std::vector<VertexId> common;
  uint8_t adjacent[kCount];
  for (size_t tried = 0; common.size() <= limit && tried < kMaxCommonCandidates;
       tried += kCount) {
    const std::vector<VertexId> ids = next(u_has_fewer ? u : v, kCount);
    if (ids.empty()) break;
    engine.Adjacent({ids, std::vector(ids.size(), u_has_fewer ? v : u), {}},
                    adjacent);
    for (size_t i = 0; i < ids.size(); ++i) {
      if (adjacent[i] != 0) common.push_back(ids[i]);
    }
  }
  return common;
}

}  // namespace vane

#endif  // VANE_CORE_ORIENT_COMMON_NEIGHBORS_H_
