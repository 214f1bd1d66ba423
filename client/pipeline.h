#ifndef VANE_CLIENT_PIPELINE_H_
#define VANE_CLIENT_PIPELINE_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "absl/types/span.h"
#include "core/edges/edges.h"
#include "core/graph/batch.h"

namespace vane {

class Cluster;

// An edge's time and weight, where they are given or kept.
struct EdgeData {
  std::optional<Micros> time;
  std::optional<double> weight;
};

struct PipelineOptions {
  // Pairs in a request to one shard. Larger batches keep other clients waiting
  // longer.
  size_t batch_size = 4096;
  // The most batches that are sent and not yet answered. Within that, a
  // pipeline sends 24 ahead, and up to 64 MiB where a long link needs more.
  size_t window = 1024;
  // A batch that is not full is sent after this long.
  absl::Duration linger = absl::Milliseconds(2);
  // Optional. Gets the answers in the order of Add(), on the pipeline's thread:
  // for each pair, whether it changed the graph or is adjacent. An error stops
  // the pipeline. For a graph with text ids, `pairs` is empty.
  std::function<absl::Status(BatchView pairs,
                             absl::Span<const uint8_t> answers)>
      on_answers;
  // The same for any kind of graph: one for a writer, and one for a querier.
  std::function<absl::Status(const Edges& updates,
                             absl::Span<const Outcome> outcomes)>
      on_outcomes;
  std::function<absl::Status(const Edges& pairs,
                             absl::Span<const uint8_t> adjacent)>
      on_adjacent;
  // For mirroring a graph under Repeats::kLatest or kAdd from its feed: an
  // insert sets what it gives, and a delete removes the edge whatever its time.
  bool overwrite = false;
};

// Pairs answered so far. After a resend, an update that had been applied
// unacknowledged counts as unchanged, except under Repeats::kAdd and kKeep,
// where it gets its first answer.
struct PipelineCounts {
  uint64_t answered = 0;
  uint64_t inserted = 0;
  uint64_t deleted = 0;
  uint64_t adjacent = 0;
  // Updates with equal ends. They are dropped, unless the graph is bipartite.
  uint64_t self_loops = 0;
  // Inserts that changed an edge's time or weight, or added an event to it.
  uint64_t updated = 0;
  // Inserts that were not stored, because their deadline had passed.
  uint64_t too_old = 0;
  // Inserts that ended an edge by giving it a deadline that had passed.
  uint64_t expired = 0;
};

// Streams updates or queries in constant memory. It makes batches by itself,
// keeps many in flight, and after a restart or failover resends, in order, what
// was not answered. Thread-safe. Once a method fails, all later calls fail
// alike.
class Pipeline {
 public:
  // Flushes, and ignores the outcome.
  ~Pipeline();

  // These wait only while the window is full. Queries use only a pair's ends.
  absl::Status Add(VertexId u, VertexId v, bool remove = false);
  absl::Status Add(Vertex u, Vertex v, bool remove = false);
  absl::Status Insert(Vertex u, Vertex v, const EdgeData& data);
  // The time counts only under Repeats::kLatest, where a delete that has none
  // gets the server's clock.
  absl::Status Delete(Vertex u, Vertex v, std::optional<Micros> time = {});
  absl::Status Add(BatchView pairs);
  // Of any size. A request's inserts all have times or all lack them, and the
  // same for weights, so each change between the two starts a new request.
  // Under Repeats::kLatest that holds for the times of deletes too.
  absl::Status AddEdges(const Edges& pairs);
  // Waits until everything added has been answered.
  absl::Status Flush();

  PipelineCounts counts() const;
  absl::Status status() const;

 private:
  friend class GraphClient;
  class Driver;
  Pipeline(std::shared_ptr<Cluster> cluster, const std::string& graph,
           uint32_t shards, bool writes, PipelineOptions options);

  const std::unique_ptr<Driver> driver_;
};

}  // namespace vane

#endif  // VANE_CLIENT_PIPELINE_H_
