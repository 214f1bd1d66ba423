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
  // Each stream also listens on an unused subject that starts with this and
  // holds the store's id. Release 1 ignores it, but would refuse a new
  // description.
  std::string label_prefix;
};

// What a shard's streams say of themselves.
struct StoreInfo {
  std::string id;        // Empty if NATS would not let the streams be labelled.
  int format = 1;        // The one that they were created in.
  bool indexed = false;  // Whether that was under `index_new_store`.
};

// Creates the streams of a new store, and labels those of release 1. Refuses
// those of another shard count or format, and those with unsafe settings.
// ABORTED if the two do not belong together.
absl::StatusOr<StoreInfo> EnsureStreams(Nats& nats,
                                        const JetStreamOptions& options);

// An error if the stream can lose messages.
absl::Status CheckSettings(const std::string& name, const StreamInfo& info);
// An error unless `log` is that of the store `id`; DATA_LOSS if it is
// another's.
absl::Status CheckSameStore(const Streams& streams, const StreamInfo& log,
                            const std::string& id);

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_STREAMS_H_
