#ifndef VANE_CLIENT_CLI_COPY_GRAPH_COPIER_H_
#define VANE_CLIENT_CLI_COPY_GRAPH_COPIER_H_

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "absl/synchronization/mutex.h"
#include "client/cli/copy/store.h"

namespace vane {

// What the copiers of all graphs share.
struct CopyJob {
  const Store& source;
  const Store& target;
  const bool follow;
  // While this is set, a side that cannot be reached is waited for.
  std::atomic<bool> patient = follow;
  std::atomic<bool> cancelled = false;
  // Graphs are exported one at a time, since a server allows few exports.
  absl::Mutex export_mutex;
};

// Makes one graph of the target equal to the source's, and keeps it so.
//
// It writes an export to the target, deletes there what the source lacks, and
// then repeats the changes since the export. Each change gives an edge's whole
// state, so repeating some twice does no harm. Whenever the source no longer
// has the changes, or the graph is swapped or gets another TTL, it starts over.
//
// Under Repeats::kKeep a change is one event, and must be written exactly once.
// So there it starts over after any failure, from an empty graph.
class GraphCopier {
 public:
  struct Progress {
    GraphOptions options;  // At the latest export.
    uint64_t edges = 0;    // Of the latest export.
    uint64_t changes = 0;  // Since then.
    // The target has stored everything up to here. Empty during an export.
    Revisions revisions;
    std::optional<absl::Status> outcome;  // Set when Run() ends.
    bool dropped = false;  // On the source, and so on the target.
  };

  GraphCopier(CopyJob* job, std::string name);

  // Returns once the graph is copied. If the job follows, returns only once it
  // is cancelled or fails, or the graph is dropped.
  void Run();
  // For any thread.
  Progress progress() const;

 private:
  absl::Status CopyWithRetries();
  absl::Status Attempt();
  absl::Status CopyEdges();
  absl::Status CreateOnTarget(const GraphOptions& options);
  absl::Status DropOnTarget();
  absl::Status DeleteExtraEdges(const GraphOptions& options, Pipeline& writer);
  absl::Status FollowChanges();
  absl::Status CheckNotCancelled() const;
  absl::Status CheckOptionsUnchanged() const;
  absl::StatusOr<std::unique_ptr<Pipeline>> NewWriter(
      const GraphOptions& options) const;

  CopyJob& job_;
  const std::string name_;
  const GraphClient source_;
  const GraphClient target_;
  int failures_ = 0;  // In a row.

  mutable absl::Mutex mutex_;
  Progress progress_;
};

// Repeats on the target the deletes that a graph under Repeats::kLatest still
// remembers, so that late inserts lose there too.
absl::Status CopyTombstones(const CopyJob& job, const std::string& name);

}  // namespace vane

#endif  // VANE_CLIENT_CLI_COPY_GRAPH_COPIER_H_
