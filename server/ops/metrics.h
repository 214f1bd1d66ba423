#ifndef VANE_SERVER_OPS_METRICS_H_
#define VANE_SERVER_OPS_METRICS_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "server/grpc/route.h"
#include "server/ops/sockets.h"

namespace vane {

// metrics.cc has the meaning of each figure, as its help text.
struct ServerFigures {
  bool healthy = false;
  uint64_t revision = 0;
  uint64_t memory_bytes = 0;  // Of all graphs.
  uint64_t max_memory_bytes = 0;
  uint64_t open_streams = 0;
  uint64_t open_exports = 0;
  absl::Duration longest_turn;
  bool journal_cut_off = false;
  uint64_t journal_lag = 0;
  uint64_t journal_syncs = 0;
  absl::Duration journal_sync_time;
  uint64_t snapshots = 0;
};

struct GraphFigures {
  std::string name;  // kDefaultGraph for the default graph.
  uint64_t vertices = 0;
  uint64_t edges = 0;
  uint64_t max_out_degree = 0;
  uint64_t lower_bound = 0;
  uint64_t memory_bytes = 0;
  uint64_t inserts = 0;
  uint64_t deletes = 0;
  uint64_t flips = 0;
  uint64_t queries = 0;
};

// Prometheus metrics. The loop sets them, and another thread serves them.
class Metrics {
 public:
  // Serves /metrics, and logs where.
  static absl::StatusOr<std::unique_ptr<Metrics>> Start(
      const HostPort& address, const std::vector<Route>& routes);
  ~Metrics();

  // Counts one answered request, by its route's position.
  void Observe(size_t route, absl::StatusCode code, absl::Duration latency);
  // Replaces all figures, so a graph that is left out loses its series.
  void Update(const ServerFigures& server, std::vector<GraphFigures> graphs);

 private:
  struct State;
  explicit Metrics(std::unique_ptr<State> state);

  const std::unique_ptr<State> state_;
};

}  // namespace vane

#endif  // VANE_SERVER_OPS_METRICS_H_
