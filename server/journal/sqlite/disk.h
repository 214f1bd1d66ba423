#ifndef VANE_SERVER_JOURNAL_SQLITE_DISK_H_
#define VANE_SERVER_JOURNAL_SQLITE_DISK_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/journal/snapshot_step.h"
#include "server/journal/sqlite/directory.h"
#include "server/journal/sqlite/schema.h"
#include "server/journal/sqlite/sqlite_journal.h"

namespace vane {

// A store on disk. Every method blocks; one thread calls them.
class Disk {
 public:
  Disk(std::unique_ptr<Directory> directory, SqliteOptions options)
      : directory_(std::move(directory)), options_(std::move(options)) {}

  // Creates the store or replays it. One that is refused is left as it was.
  absl::Status Load(const std::function<bool(JournalEvent)>& emit);
  const std::string& id() const { return header_.id; }
  uint64_t revision() const { return revision_; }

  // Stores encoded entries under the next revisions, all or none.
  absl::Status Commit(std::vector<std::string> records, bool sync);
  bool unsynced() const { return synced_revision_ < revision_; }
  absl::Status Sync();

  // After a failure, steps are ignored up to the next kBegin.
  absl::Status Snapshot(SnapshotStep step);
  uint64_t snapshots() const { return snapshots_; }

  // Whether rows that a snapshot has replaced are left, and one step of
  // deleting them.
  bool has_stale_rows() const { return stale_rows_; }
  absl::Status DeleteStaleRows();
  // One step of returning free space to the system. True if there is more.
  absl::StatusOr<bool> Shrink();

 private:
  absl::Status Create();
  absl::Status Inspect(const std::function<bool(JournalEvent)>& emit);
  absl::Status OpenForWriting();
  absl::Status Write(bool sync, const std::function<absl::Status()>& body);
  absl::Status Touch();
  absl::Status TakeStep(SnapshotStep step);

  // Declared first, so that the lock outlives the connection.
  const std::unique_ptr<Directory> directory_;
  const SqliteOptions options_;
  std::unique_ptr<SqliteConnection> database_;
  StoreHeader header_;
  std::optional<StoreHeader> draft_;  // With the snapshot being written.
  uint64_t next_chunk_ = 1;
  uint64_t revision_ = 0;
  uint64_t synced_revision_ = 0;
  uint64_t snapshots_ = 0;
  bool syncing_ = true;
  bool stale_rows_ = true;
  bool deleting_failed_ = false;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_SQLITE_DISK_H_
