#ifndef VANE_SERVER_JOURNAL_JETSTREAM_JETSTREAM_JOURNAL_H_
#define VANE_SERVER_JOURNAL_JETSTREAM_JETSTREAM_JOURNAL_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/shard.h"
#include "server/journal/journal.h"

namespace vane {

struct JetStreamOptions {
  // nats:// or tls://, each with an optional user:password@ or token@.
  std::vector<std::string> urls;
  std::string credentials_file;
  std::string ca_file;
  std::string certificate_file;
  std::string key_file;

  std::string graph = "default";
  Shard shard;
  int replicas = 3;              // Used only when the streams are created.
  bool index_new_store = false;  // Likewise; see event::Opened.
  // Write the newest format to a store that is in an older one, which shuts out
  // the replicas that cannot read it.
  bool upgrade_format = false;
  // From completing a snapshot to purging what it replaces. NATS 2.9 syncs
  // streams within two minutes and their Raft logs within five; an earlier
  // purge could reach the disk without the snapshot.
  absl::Duration purge_delay = absl::Seconds(310);
};

// Starts connecting and loading on threads of the journal's own.
absl::StatusOr<std::unique_ptr<Journal>> OpenJetStreamJournal(
    const JetStreamOptions& options, Wake wake);

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_JETSTREAM_JOURNAL_H_
