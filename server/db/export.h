#ifndef VANE_SERVER_DB_EXPORT_H_
#define VANE_SERVER_DB_EXPORT_H_

#include <cstdint>
#include <memory>

#include "absl/status/status.h"
#include "core/edges/edge_scan.h"
#include "server/db/state.h"

namespace vane {

// Reads every edge of one revision of a graph, while writes go on. It must not
// outlive its database.
class Export {
 public:
  Export(State* state, std::shared_ptr<const StoredGraph> graph,
         bool tombstones = false, const EdgeFilter& filter = {});

  uint64_t revision() const { return revision_; }
  // Each gives one slice, as in EdgeScan. Use one of the two throughout.
  bool Next(Edges* edges);
  bool Extend(Chunk* chunk);

  // Call regularly, with how long the reader has left edges untaken. After an
  // error, destroy the export, so that what it holds is freed.
  absl::Status Check(absl::Duration stalled);

 private:
  State& state_;
  const std::shared_ptr<const StoredGraph> graph_;
  const bool tombstones_;
  const uint64_t revision_;
  const uint64_t deletes_at_start_;
  EdgeScan scan_;
  Booking replaced_graph_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_EXPORT_H_
