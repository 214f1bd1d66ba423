#ifndef VANE_CORE_QUERY_RANK_ANSWERS_H_
#define VANE_CORE_QUERY_RANK_ANSWERS_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

// What a graph with density ranks tells. ranks.proto has the definitions. An id
// is a name, or a number in decimal.

namespace vane {

// Vertices with their ranks, in no order.
struct RankList {
  std::vector<std::string> ids;
  std::vector<uint32_t> ranks;
};

// A connected set of vertices of one rank.
struct RankGroup {
  bool operator==(const RankGroup&) const = default;

  // Edges per vertex. One that is a source and a target counts twice.
  double density() const {
    const size_t sides = sources.size() + targets.size();
    return static_cast<double>(edges) /
           static_cast<double>(sides > 0 ? sides : ids.size());
  }

  uint32_t rank = 0;
  // Among `ids`; in a directed graph, from `sources` to `targets`.
  uint64_t edges = 0;
  // These three ascend. The last two are empty in an undirected graph.
  std::vector<std::string> ids;
  std::vector<std::string> sources;
  std::vector<std::string> targets;
};

// Which groups to give.
struct GroupFilter {
  bool Passes(double density, uint64_t ids) const {
    return density >= min_density && (max_size == 0 || ids <= max_size);
  }

  double min_density = 0;
  uint64_t max_size = 0;  // The most ids, or 0 for any number.
};

// The groups that rose at one revision, densest first. If there are none, it
// says that there have been no others up to that revision.
struct Rises {
  uint64_t revision = 0;
  std::vector<RankGroup> groups;
};

}  // namespace vane

#endif  // VANE_CORE_QUERY_RANK_ANSWERS_H_
