#ifndef VANE_CLIENT_INTERNAL_JOINER_H_
#define VANE_CLIENT_INTERNAL_JOINER_H_

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/internal/open_batches.h"
#include "client/internal/shared_stream.h"
#include "client/pipeline.h"
#include "core/edges/edges.h"

namespace vane {

class Cluster;

// Carries one shard's single reads, or its single writes, on a shared stream.
// Calls that come while the stream is busy go together, as one batch.
// Thread-safe.
class Joiner {
 public:
  struct Call {
    const std::string& graph;
    Vertex u;
    Vertex v;
    bool removal = false;
    EdgeData data;
  };

  Joiner(Cluster* cluster, uint32_t shard, bool writes);

  // Returns a write's Outcome, or a read's 0 or 1. Returns nothing if the
  // caller should make a gRPC call of its own: because calls are too rare to
  // keep a stream, or because its batch was refused and changed nothing.
  absl::StatusOr<std::optional<uint8_t>> Carry(const Call& call);

 private:
  struct Group {
    bool Takes(const Call& call) const;

    std::string graph;
    Edges pairs;
    absl::StatusOr<std::vector<uint8_t>> answers;
  };

  // Returns an answer for each pair, or none if each call must go alone.
  absl::StatusOr<std::vector<uint8_t>> Read(const Group& group, bool on_stream);
  absl::StatusOr<std::vector<uint8_t>> Write(const Group& group,
                                             bool on_stream);
  // Sends until there is an answer or a lasting error. Counts the `tries`.
  template <typename Method, typename Request, typename Response>
  absl::Status Send(Method unary, bool on_stream, Request* request,
                    Response* response, int* tries);

  Cluster& cluster_;
  const uint32_t shard_;
  const bool writes_;
  std::atomic<int64_t> last_call_micros_ = 0;
  OpenBatches<Group> groups_;

  // These belong to the thread whose group has the turn.
  SharedStream stream_;
  absl::Time no_stream_until_ = absl::InfinitePast();
};

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_JOINER_H_
