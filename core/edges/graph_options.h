#ifndef VANE_CORE_EDGES_GRAPH_OPTIONS_H_
#define VANE_CORE_EDGES_GRAPH_OPTIONS_H_

#include <cstdint>
#include <optional>
#include <string>

#include "core/edges/edges.h"

namespace vane {

// What a second insert of a pair means. The values are those of the API's
// Repeats, which describes them.
enum class Repeats : uint8_t { kReplace, kLatest, kAdd, kKeep };

// The algorithm under which a graph keeps density ranks.
inline constexpr char kRanksAlgorithm[] = "egalitarian";

// What kind of graph one is. Only `ttl` can change once it is created.
struct GraphOptions {
  bool operator==(const GraphOptions&) const = default;

  // Whether a write that is applied twice counts twice.
  bool counts_repeats() const {
    return repeats == Repeats::kAdd || repeats == Repeats::kKeep;
  }
  // Whether it keeps density ranks.
  bool ranks() const { return algorithm.rfind(kRanksAlgorithm, 0) == 0; }
  // Whether it uses what only a server of API level 3 has.
  bool needs_level_3() const {
    return repeats != Repeats::kReplace || grace || event_clock || bipartite ||
           ranks();
  }

  bool directed = false;
  bool text_ids = false;
  bool times = false;
  bool weights = false;
  // An edge goes when its time plus this has passed. Implies `times`.
  std::optional<Micros> ttl;
  std::string algorithm = "optimal";
  // Listing a vertex's edges needs it.
  bool neighbor_index = true;
  Repeats repeats = Repeats::kReplace;
  // Under Repeats::kLatest: how long a tombstone stays after its delete came.
  std::optional<Micros> grace;
  // The TTL runs by the newest time that a write has given. Implies `times`.
  bool event_clock = false;
  // Sources and targets are separate kinds of vertex. Implies `directed`.
  bool bipartite = false;
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_GRAPH_OPTIONS_H_
