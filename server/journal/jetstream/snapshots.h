#ifndef VANE_SERVER_JOURNAL_JETSTREAM_SNAPSHOTS_H_
#define VANE_SERVER_JOURNAL_JETSTREAM_SNAPSHOTS_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/synchronization/notification.h"
#include "server/journal/jetstream/sequencer.h"
#include "server/journal/jetstream/streams.h"
#include "server/journal/snapshot_step.h"

// A snapshot is a header and sections, cut into messages, and then a
// manifest that lists those messages. It is complete once it has its manifest.
// A list too long for one message is cut up in its turn, and the manifest is
// then a 0 and the list of those pieces.
//
// Replicas write snapshots without agreeing on it. That is safe because a
// snapshot or a log message is only ever purged by the writer of a complete
// snapshot that reaches further.
namespace vane {

// A snapshot's first record.
struct SnapshotHeader {
  SnapshotHead head;
  Sequencer sequencer;
};

// DATA_LOSS if it is damaged, or from a newer server.
absl::StatusOr<SnapshotHeader> DecodeSnapshotHeader(absl::string_view record);

struct StoredSnapshot {
  std::string subject;
  uint64_t position;  // How far it reaches in the log.
  uint64_t server;
  bool manifest;  // Otherwise the subject holds its body.
};

std::optional<StoredSnapshot> ParseSnapshotSubject(const Streams& streams,
                                                   const std::string& subject);
// `info` must have been asked for with subjects.
std::vector<StoredSnapshot> SnapshotsIn(const Streams& streams,
                                        const StreamInfo& info);
absl::StatusOr<std::vector<StoredSnapshot>> ListSnapshots(
    Nats& nats, const Streams& streams);

// Passes `visit`, if given, the header and then each encoded section, and
// returns the position of the first message. DATA_LOSS if a message is damaged
// or missing, which a purge behind a newer snapshot also causes.
absl::StatusOr<uint64_t> ReadSnapshot(
    Nats& nats, const Streams& streams, const StoredSnapshot& manifest,
    const absl::Notification& stop,
    const std::function<absl::Status(absl::string_view)>& visit = nullptr);

class SnapshotWriter {
 public:
  SnapshotWriter(Nats* nats, const Streams* streams, uint64_t server,
                 const absl::Notification* stop)
      : nats_(*nats), streams_(*streams), server_(server), stop_(*stop) {}

  // Returns the snapshot's position if the step completes it. After a failure,
  // steps are ignored up to the next SnapshotBegin.
  absl::StatusOr<std::optional<uint64_t>> Take(SnapshotStep step);
  // Deletes what a failed or abandoned snapshot has left. If NATS cannot do
  // that now, the next call tries again.
  void CleanUp();

 private:
  std::string Subject(absl::string_view kind) const;
  absl::StatusOr<uint64_t> Store(absl::string_view kind,
                                 absl::string_view message);
  absl::Status Begin(const SnapshotBegin& begin);
  absl::Status Write(SnapshotStep step);
  absl::Status Put(std::string record);
  absl::Status StorePieces(std::string* bytes, bool all);
  absl::Status StoreManifest();

  Nats& nats_;
  const Streams& streams_;
  const uint64_t server_;
  const absl::Notification& stop_;

  bool writing_ = false;
  int format_ = 1;
  uint64_t position_ = 0;
  uint64_t records_ = 0;
  uint64_t last_message_ = 0;
  std::string unsent_;
  std::string manifest_;
  // The messages of a snapshot that is known to have no manifest.
  std::vector<uint64_t> unfinished_;
  bool sent_once_ = true;  // Whether the last Store() needed only one try.

  // A snapshot that does not fit takes the room of writes while it is tried, so
  // the tries get rarer.
  absl::Status full_;
  absl::Time full_until_;
  absl::Duration full_pause_;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_SNAPSHOTS_H_
