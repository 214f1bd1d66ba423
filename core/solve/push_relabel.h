#ifndef VANE_CORE_SOLVE_PUSH_RELABEL_H_
#define VANE_CORE_SOLVE_PUSH_RELABEL_H_

#include <cstdint>
#include <limits>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/solve/static_graph.h"

namespace vane {

// Maximum flow in which the orientation is its own residual network. Each edge
// weighs some units, which its two ends share, and a vertex's load is the sum
// of its shares. With one unit to an edge, that is its out-degree. Vertices
// over a cap are sources, those under it are sinks, and a push hands units to
// an edge's other end. A general flow library would build that network
// explicitly, and could not keep its flow from one cap to the next.
class PushRelabel {
 public:
  // Starts with all the `units` of each arc at its `u`.
  PushRelabel(uint32_t vertices, absl::Span<const Edge> arcs, uint32_t units);

  // Brings every load down to `cap` and returns true, or gets as near as can
  // be. Gives up when `go_on`, which it asks often, returns false.
  bool Fit(uint64_t cap, absl::FunctionRef<bool()> go_on);
  // After Fit(), the vertices that cannot pass load to one under the cap. They
  // hold no share of an edge that leaves them.
  std::vector<uint32_t> CutOff() const;

  uint64_t load(uint32_t u) const { return load_[u]; }
  // The orientation, if an edge is one unit.
  std::vector<Edge> Arcs() const;

 private:
  static constexpr uint32_t kCutOff = std::numeric_limits<uint32_t>::max();

  // Sets each label to the distance to a sink, and lists in `active_` the
  // sources that can reach one.
  void RelabelAll(uint64_t cap);
  // Pushes away the excess of `u`, and returns the number of slots read.
  uint64_t Discharge(uint32_t u, uint64_t cap);

  const Incidence graph_;
  const uint32_t units_;
  std::vector<uint32_t> share_;  // By slot; two twins add up to `units_`.
  std::vector<uint64_t> load_;
  // Never more than the distance to a sink; kCutOff if there is no path.
  std::vector<uint32_t> label_;
  // No slot of a vertex before this one leads to a lower label.
  std::vector<uint32_t> current_;
  std::vector<uint32_t> active_;
};

}  // namespace vane

#endif  // VANE_CORE_SOLVE_PUSH_RELABEL_H_
