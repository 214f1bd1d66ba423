#ifndef VANE_SERVER_JOURNAL_JETSTREAM_STREAMS_H_
#define VANE_SERVER_JOURNAL_JETSTREAM_STREAMS_H_

#include <string>

#include "absl/status/status.h"
#include "server/journal/jetstream/nats.h"

namespace vane {

// The names of one shard's two streams and their subjects.
struct Streams {
  explicit Streams(const JetStreamOptions& options);

  std::string log;
  std::string log_subject;
  std::string snapshots;
  std::string snapshot_prefix;
};

// Creates the streams that are missing. Refuses those of another shard count
// or format. Returns whether they were created under `index_new_store`.
absl::StatusOr<bool> EnsureStreams(Nats& nats, const JetStreamOptions& options);

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_STREAMS_H_
