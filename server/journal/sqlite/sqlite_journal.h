#ifndef VANE_SERVER_JOURNAL_SQLITE_SQLITE_JOURNAL_H_
#define VANE_SERVER_JOURNAL_SQLITE_SQLITE_JOURNAL_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "core/shard.h"
#include "server/journal/journal.h"

namespace vane {

struct SqliteOptions {
  std::string directory;
  Shard shard;
  // Zero: sync before every answer. Otherwise within this time after it.
  absl::Duration sync_interval;
  bool index_new_store = false;  // See event::Opened.
};

// Locks the directory and starts loading it on a worker.
absl::StatusOr<std::unique_ptr<Journal>> OpenSqliteJournal(
    Environment& environment, const SqliteOptions& options, Wake wake);

// Creates the directory if need be, and holds it. Refuses one that has files.
absl::StatusOr<std::unique_ptr<FileSystem::Lock>> LockEmptyDirectory(
    const std::string& path);

// Copies one revision of the store in `source`, which a server may be using,
// into a new data directory, and checks the copy. Returns the revision.
absl::StatusOr<uint64_t> BackUp(const std::string& source,
                                const std::string& target);

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_SQLITE_SQLITE_JOURNAL_H_
