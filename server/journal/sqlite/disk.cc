#include "server/journal/sqlite/disk.h"

#include <filesystem>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/journal/bytes.h"
#include "server/journal/codec.h"

namespace vane {
namespace {

// Free space and write-ahead log that an idle store keeps.
constexpr uint64_t kSparePages = 32;
constexpr uint64_t kSpareLogBytes = 256 << 10;

// 0 if there is no such file.
uint64_t FileSize(const std::string& path) {
  std::error_code error;
  const uint64_t size = std::filesystem::file_size(path, error);
  return error ? 0 : size;
}

}  // namespace

absl::Status Disk::Load(const std::function<bool(JournalEvent)>& emit) {
  const std::string path = directory_->database();
  std::error_code error;
  absl::Status status = std::filesystem::exists(path, error) || error
                            ? absl::OkStatus()
                            : Create();
  if (status.ok()) status = Inspect(emit);
  if (status.ok()) status = OpenForWriting();
  if (status.ok()) return status;
  if (!absl::IsDataLoss(status))
    return {status.code(),
            absl::StrCat("cannot open ", path, ": ", status.message())};
  return absl::DataLossError(absl::StrCat(
      path, " is damaged: ", status.message(),
      ". It was left untouched; restore a backup into an empty directory"));
}

absl::Status Disk::Create() {
  if (directory_->ReadMark() > 0 ||
      FileSize(directory_->database() + "-wal") > 0)
    return absl::DataLossError(
        "it is missing, though the store's other files are there");
  VANE_ASSIGN_OR_RETURN(auto draft,
                        SqliteConnection::Open(directory_->StartDraft(),
                                               SqliteConnection::kCreate));
  VANE_RETURN_IF_ERROR(CreateTables(*draft, options_.shard));
  VANE_RETURN_IF_ERROR(draft->Script("PRAGMA journal_mode = WAL"));
  draft.reset();
  return directory_->PublishDraft();
}

absl::Status Disk::Inspect(const std::function<bool(JournalEvent)>& emit) {
  const std::string path = directory_->database();
  // SQLite would delete the write-ahead log of an empty file.
  if (FileSize(path) < 512) return absl::DataLossError("it is cut short");
  VANE_ASSIGN_OR_RETURN(
      const auto database,
      SqliteConnection::Open(path, SqliteConnection::kInspect, options_.vfs));
  VANE_ASSIGN_OR_RETURN(header_, ReadHeader(*database));
  VANE_ASSIGN_OR_RETURN(const uint64_t page_size,
                        database->Number("PRAGMA page_size"));
  if (FileSize(path + "-wal") == 0 && FileSize(path) % page_size != 0)
    return absl::DataLossError("it is cut short");
  if (header_.shard != options_.shard) {
    return absl::FailedPreconditionError(absl::StrCat(
        "it holds shard ", header_.shard.Text(), ", not ",
        options_.shard.Text(), "; to change the shards, export and load"));
  }
  VANE_ASSIGN_OR_RETURN(revision_, Replay(*database, header_, emit));
  if (const uint64_t mark = directory_->ReadMark(); revision_ < mark) {
    return absl::DataLossError(
        absl::StrCat("it ends at revision ", revision_, ", but ", mark,
                     " was stored (to accept that loss, delete ",
                     directory_->mark_path(), ")"));
  }
  return absl::OkStatus();
}

absl::Status Disk::OpenForWriting() {
  VANE_ASSIGN_OR_RETURN(database_, SqliteConnection::Open(
                                       directory_->database(),
                                       SqliteConnection::kWrite, options_.vfs));
  VANE_RETURN_IF_ERROR(
      database_->Script("PRAGMA journal_mode = WAL;"
                        "PRAGMA synchronous = FULL;"
                        "PRAGMA secure_delete = OFF;"
                        "PRAGMA wal_autocheckpoint = 2048;"
                        "PRAGMA journal_size_limit = 33554432;"
                        "PRAGMA busy_timeout = 100"));
  VANE_ASSIGN_OR_RETURN(
      next_chunk_,
      database_->Number("SELECT coalesce(max(id), 0) + 1 FROM chunk"));
  // A snapshot of an empty graph has no chunks, so the table may be empty. The
  // clean-up deletes every id below that snapshot's, so none may be used again.
  next_chunk_ = std::max(next_chunk_, header_.first_chunk + header_.chunks);
  // A killed server may have left writes in the system's cache, and they are
  // about to be read. On a full disk this fails, and reads must still start.
  if (revision_ > directory_->ReadMark()) {
    Sync().IgnoreError();
  } else {
    synced_revision_ = revision_;
  }
  return absl::OkStatus();
}

absl::Status Disk::Write(bool sync, const std::function<absl::Status()>& body) {
  if (sync != syncing_) {
    // NORMAL still syncs around checkpoints, so a power cut only shortens the
    // log.
    VANE_RETURN_IF_ERROR(database_->Script(
        sync ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL"));
    syncing_ = sync;
  }
  return database_->Transaction(body);
}

absl::Status Disk::Touch() {
  return database_->Run("UPDATE store SET syncs = syncs + 1");
}

absl::Status Disk::Commit(std::vector<std::string> records, bool sync) {
  uint64_t revision = revision_;
  absl::Status status = Write(sync, [&] {
    for (std::string& record : records) {
      ++revision;
      VANE_RETURN_IF_ERROR(
          database_->Run("INSERT INTO log VALUES (?, ?)",
                         {revision, Seal(std::move(record), revision)}));
    }
    return records.empty() ? Touch() : absl::OkStatus();
  });
  if (status.ok()) {
    revision_ = revision;
    stale_rows_ |= deleting_failed_;
    if (sync) directory_->WriteMark(synced_revision_ = revision);
  } else if (database_->sync_failed()) {
    // The commit may be whole in the file, where a restart would find it.
    // The next transaction overwrites it.
    Write(true, [this] { return Touch(); }).IgnoreError();
  }
  return status;
}

absl::Status Disk::Sync() { return Commit({}, true); }

absl::Status Disk::Snapshot(SnapshotStep step) {
  absl::Status status = TakeStep(std::move(step));
  if (!status.ok()) {
    draft_.reset();
    stale_rows_ = true;
  }
  return status;
}

absl::Status Disk::TakeStep(SnapshotStep step) {
  if (step.kind == SnapshotStep::kBegin) {
    draft_ = {header_.id, header_.shard, step.position, next_chunk_,
              0,          step.header};
  } else if (draft_ && step.kind == SnapshotStep::kEdges) {
    const uint64_t id = next_chunk_++;
    const std::string chunk = Seal(EncodeChunk(std::move(step.edges)), id);
    ++draft_->chunks;
    return Write(false, [&] {
      return database_->Run("INSERT INTO chunk VALUES (?, ?)", {id, chunk});
    });
  } else if (draft_) {
    const StoreHeader header = *draft_;
    VANE_RETURN_IF_ERROR(
        Write(false, [&] { return WriteHeader(*database_, header); }));
    header_ = header;
    draft_.reset();
    stale_rows_ = true;
    ++snapshots_;
  }
  return absl::OkStatus();
}

absl::Status Disk::DeleteStaleRows() {
  bool deleted = false;
  absl::Status status = Write(false, [&] {
    // A step frees about 4 MiB at most, so that commits do not wait long.
    uint64_t last = 0;
    uint64_t bytes = 0;
    const absl::Status scan = database_->Run(
        "SELECT revision, length(record) FROM log WHERE revision <= ? ORDER BY "
        "revision",
        {header_.snapshot_revision}, [&](SqliteConnection::Row row) {
          last = row.Number(0);
          bytes += row.Number(1) + 512;
          return bytes < (4 << 20) ? absl::OkStatus() : absl::CancelledError();
        });
    if (!absl::IsCancelled(scan)) VANE_RETURN_IF_ERROR(scan);
    VANE_RETURN_IF_ERROR(
        database_->Run("DELETE FROM log WHERE revision <= ?", {last}));
    VANE_RETURN_IF_ERROR(database_->Run(
        "DELETE FROM chunk WHERE id IN (SELECT id FROM chunk WHERE id < ?1 "
        "UNION ALL SELECT id FROM chunk WHERE id >= ?2 AND id < ?3 LIMIT 8)",
        {header_.first_chunk, header_.first_chunk + header_.chunks,
         draft_ ? draft_->first_chunk : next_chunk_}));
    deleted = last > 0 || database_->changes() > 0;
    return absl::OkStatus();
  });
  // After a failure, the next good commit is the sign to try again.
  stale_rows_ = status.ok() && deleted;
  deleting_failed_ = !status.ok();
  return status;
}

absl::StatusOr<bool> Disk::Shrink() {
  VANE_ASSIGN_OR_RETURN(const uint64_t free_pages,
                        database_->Number("PRAGMA freelist_count"));
  if (free_pages > kSparePages) {
    VANE_RETURN_IF_ERROR(Write(false, [this] {
      return database_->Script("PRAGMA incremental_vacuum(256)");
    }));
    return true;
  }
  if (FileSize(directory_->database() + "-wal") > kSpareLogBytes)
    VANE_RETURN_IF_ERROR(database_->Script("PRAGMA wal_checkpoint(TRUNCATE)"));
  return false;
}

}  // namespace vane
