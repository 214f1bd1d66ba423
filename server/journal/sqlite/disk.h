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
#include "server/journal/sqlite/reserve.h"
#include "server/journal/sqlite/schema.h"
#include "server/journal/sqlite/sqlite_journal.h"
#include "server/journal/sqlite/store_reader.h"

namespace vane {

// A store on disk, in a directory that the caller holds. Every method blocks;
// one thread calls them.
class Disk {
 public:
  Disk(Environment* environment, SqliteOptions options)
      : environment_(*environment),
        options_(std::move(options)),
        directory_(&environment->files(), options_.directory) {}

  // Creates the store or replays it, an event at a time from Opened to Loaded.
  // A store that is refused is left as it was.
  absl::StatusOr<JournalEvent> LoadNext();
  const std::string& id() const { return header_.id; }
  uint64_t revision() const { return revision_; }

  // Stores encoded entries under the next revisions, all or none. With
  // `drops`, one of them drops a graph, so they may use the Reserve.
  absl::Status Commit(std::vector<std::string> records, bool sync,
                      bool drops = false);
  bool unsynced() const { return synced_revision_ < revision_; }
  absl::Status Sync();

  // After a failure, steps are ignored up to the next SnapshotBegin.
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
  absl::Status OpenForReading();
  absl::StatusOr<JournalEvent> ReadNext();
  absl::Status FinishLoading();
  absl::Status OpenForWriting();
  absl::Status Write(bool sync, const std::function<absl::Status()>& body);
  absl::Status Touch();
  // Of the database, with what is still in its write-ahead log.
  absl::StatusOr<uint64_t> BytesInUse();
  absl::Status ReserveFor(uint64_t new_bytes);
  // If `write` finds the disk full and may use the reserve, it gets another
  // try.
  absl::Status WithReserveIf(bool allowed,
                             const std::function<absl::Status()>& write);
  // Until a dropped graph's space is free, upkeep may use the reserve too.
  bool reclaiming() const { return last_drop_ != 0; }
  absl::Status WriteUpkeep(const std::function<absl::Status()>& body);
  absl::Status Insert(const std::vector<std::string>& sealed, bool sync);
  absl::Status TakeStep(SnapshotStep step);

  Environment& environment_;
  const SqliteOptions options_;
  const Directory directory_;
  Reserve reserve_{&directory_};
  uint64_t last_drop_ = 0;  // Its revision, or 0 once its space is free.
  std::unique_ptr<StoreReader> reader_;
  // Null until the first write, which a full disk may put off.
  std::unique_ptr<SqliteConnection> connection_;
  StoreHeader header_;
  std::optional<StoreHeader> draft_;  // With the snapshot being written.
  uint64_t page_size_ = 0;
  uint64_t next_chunk_ = 1;
  uint64_t revision_ = 0;
  uint64_t synced_revision_ = 0;
  uint64_t snapshots_ = 0;
  bool migrated_ = false;
  bool syncing_ = true;
  bool stale_rows_ = true;
  bool deleting_failed_ = false;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_SQLITE_DISK_H_
