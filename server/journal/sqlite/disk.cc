#include "server/journal/sqlite/disk.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/journal/bytes.h"
#include "server/journal/codec.h"

namespace vane {
namespace {

// Free space and write-ahead log that an idle store keeps.
constexpr uint64_t kSparePages = 16;
constexpr uint64_t kSpareLogBytes = 128 << 10;

}  // namespace

absl::StatusOr<JournalEvent> Disk::LoadNext() {
  absl::StatusOr<JournalEvent> next = ReadNext();
  if (next.ok()) return next;
  reader_.reset();
  const absl::Status& error = next.status();
  if (!absl::IsDataLoss(error))
    return absl::Status(
        error.code(), absl::StrCat("cannot open ", directory_.database(), ": ",
                                   error.message()));
  return absl::DataLossError(absl::StrCat(
      directory_.database(), " is damaged: ", error.message(),
      ". It was left untouched; restore a backup into an empty directory, or "
      "save what can be read with --salvage=NEW_DIR"));
}

absl::StatusOr<JournalEvent> Disk::ReadNext() {
  if (reader_ == nullptr) {
    VANE_RETURN_IF_ERROR(OpenForReading());
    return event::Opened{header_.indexed};
  }
  VANE_ASSIGN_OR_RETURN(std::optional<JournalEvent> next, reader_->Next());
  if (const auto* replayed =
          next ? std::get_if<event::Replayed>(&*next) : nullptr;
      replayed != nullptr &&
      std::holds_alternative<DropGraphCommand>(replayed->entry.command))
    last_drop_ = replayed->revision;
  if (next) return *std::move(next);
  VANE_RETURN_IF_ERROR(FinishLoading());
  return event::Loaded{};
}

absl::Status Disk::Create() {
  FileSystem& files = directory_.files();
  if (directory_.ReadMark() > 0 || files.Size(directory_.write_ahead_log()) > 0)
    return absl::DataLossError(
        "it is missing, though the store's other files are there");
  VANE_ASSIGN_OR_RETURN(auto draft,
                        SqliteConnection::Open(files, directory_.StartDraft(),
                                               SqliteConnection::kCreate));
  VANE_RETURN_IF_ERROR(CreateTables(
      *draft,
      {NewJournalId(environment_), options_.shard, options_.index_new_store}));
  VANE_RETURN_IF_ERROR(draft->Script("PRAGMA journal_mode = WAL"));
  draft.reset();
  return directory_.PublishDraft();
}

absl::Status Disk::OpenForReading() {
  FileSystem& files = directory_.files();
  const std::string path = directory_.database();
  if (!files.Size(path)) VANE_RETURN_IF_ERROR(Create());
  // SQLite would open it for reading alone, and every write would then fail.
  VANE_RETURN_IF_ERROR(directory_.CheckWritable());
  // SQLite would delete the write-ahead log of an empty file.
  const uint64_t size = files.Size(path).value_or(0);
  if (size < 512) return absl::DataLossError("it is cut short");
  VANE_ASSIGN_OR_RETURN(
      auto connection,
      SqliteConnection::Open(files, path, SqliteConnection::kInspect));
  VANE_ASSIGN_OR_RETURN(page_size_, connection->Number("PRAGMA page_size"));
  VANE_ASSIGN_OR_RETURN(reader_, StoreReader::Open(std::move(connection)));
  header_ = reader_->header();
  if (files.Size(directory_.write_ahead_log()).value_or(0) == 0 &&
      size % page_size_ != 0)
    return absl::DataLossError("it is cut short");
  if (header_.shard == options_.shard) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "it holds shard ", header_.shard.Text(), ", not ", options_.shard.Text(),
      "; to change the shards, export and load"));
}

absl::Status Disk::FinishLoading() {
  revision_ = std::exchange(reader_, nullptr)->revision();
  const uint64_t mark = directory_.ReadMark();
  if (revision_ < mark) {
    return absl::DataLossError(absl::StrCat(
        "it ends at revision ", revision_, ", but ", mark,
        " was stored (to accept that loss, delete ", directory_.mark(), ")"));
  }
  // A killed server may have left writes in the system's cache, and they are
  // about to be read. Syncing the files needs no room on the disk.
  for (const std::string& path :
       {directory_.database(), directory_.write_ahead_log(),
        directory_.path()}) {
    if (directory_.files().Size(path) || path == directory_.path())
      VANE_RETURN_IF_ERROR(directory_.files().Sync(path));
  }
  synced_revision_ = revision_;
  if (revision_ > mark) directory_.WriteMark(revision_);
  return absl::OkStatus();
}

absl::Status Disk::OpenForWriting() {
  if (connection_ != nullptr) return absl::OkStatus();
  VANE_ASSIGN_OR_RETURN(
      auto connection,
      SqliteConnection::Open(directory_.files(), directory_.database(),
                             SqliteConnection::kWrite));
  VANE_RETURN_IF_ERROR(
      connection->Script("PRAGMA journal_mode = WAL;"
                         "PRAGMA synchronous = FULL;"
                         "PRAGMA secure_delete = OFF;"
                         "PRAGMA wal_autocheckpoint = 2048;"
                         "PRAGMA journal_size_limit = 33554432"));
  // A power cut can leave a gap in the write-ahead log, with whole commits
  // after it. Writing the same page into the gap again would bring those back,
  // so the log starts afresh.
  VANE_RETURN_IF_ERROR(connection->TruncateLog());
  VANE_ASSIGN_OR_RETURN(const uint64_t last_chunk,
                        connection->Number("SELECT max(id) FROM chunk"));
  // A snapshot of an empty graph may have no chunks, so the table may be empty.
  // The clean-up deletes every id below that snapshot's, so none may be used
  // again.
  next_chunk_ = std::max(last_chunk + 1, header_.first_chunk + header_.chunks);
  connection_ = std::move(connection);
  return absl::OkStatus();
}

absl::Status Disk::Write(bool sync, const std::function<absl::Status()>& body) {
  VANE_RETURN_IF_ERROR(OpenForWriting());
  if (sync != syncing_) {
    // NORMAL still syncs around checkpoints, so a power cut only shortens the
    // log.
    VANE_RETURN_IF_ERROR(connection_->Script(
        sync ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL"));
    syncing_ = sync;
  }
  VANE_RETURN_IF_ERROR(connection_->Transaction([&] {
    if (!migrated_) VANE_RETURN_IF_ERROR(Migrate(*connection_));
    return body();
  }));
  migrated_ = true;
  return absl::OkStatus();
}

absl::Status Disk::Touch() {
  return connection_->Run("UPDATE store SET syncs = syncs + 1");
}

absl::StatusOr<uint64_t> Disk::BytesInUse() {
  VANE_RETURN_IF_ERROR(OpenForWriting());
  VANE_ASSIGN_OR_RETURN(const uint64_t pages,
                        connection_->Number("PRAGMA page_count"));
  return pages * page_size_;
}

absl::Status Disk::ReserveFor(uint64_t new_bytes) {
  VANE_ASSIGN_OR_RETURN(const uint64_t in_use, BytesInUse());
  return reserve_.Cover(in_use + new_bytes);
}

absl::Status Disk::Insert(const std::vector<std::string>& sealed, bool sync) {
  absl::Status status = Write(sync, [&] {
    uint64_t revision = revision_;
    for (const std::string& record : sealed) {
      VANE_RETURN_IF_ERROR(connection_->Run("INSERT INTO log VALUES (?, ?)",
                                            {++revision, record}));
    }
    return sealed.empty() ? Touch() : absl::OkStatus();
  });
  if (!status.ok() && connection_ != nullptr && connection_->sync_failed()) {
    // The commit may be whole in the file, where a restart would find it.
    // The next transaction overwrites it.
    Write(true, [this] { return Touch(); }).IgnoreError();
  }
  return status;
}

absl::Status Disk::Commit(std::vector<std::string> records, bool sync,
                          bool drops) {
  uint64_t revision = revision_;
  uint64_t bytes = 0;
  for (std::string& record : records) {
    record = Seal(std::move(record), ++revision);
    bytes += record.size();
  }
  if (!drops && bytes > 0) VANE_RETURN_IF_ERROR(ReserveFor(bytes));
  VANE_RETURN_IF_ERROR(
      WithReserveIf(drops, [&] { return Insert(records, sync); }));
  revision_ = revision;
  if (drops) last_drop_ = revision;
  stale_rows_ |= deleting_failed_;
  if (sync) directory_.WriteMark(synced_revision_ = revision);
  return absl::OkStatus();
}

absl::Status Disk::WithReserveIf(bool allowed,
                                 const std::function<absl::Status()>& write) {
  absl::Status status = write();
  if (!allowed || !absl::IsResourceExhausted(status)) return status;
  reserve_.Release();
  // Emptying the write-ahead log takes some of that room, and gives back more.
  if (connection_ != nullptr) connection_->TruncateLog().IgnoreError();
  return write();
}

absl::Status Disk::WriteUpkeep(const std::function<absl::Status()>& body) {
  return WithReserveIf(reclaiming(), [&] { return Write(false, body); });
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
  if (auto* begin = std::get_if<SnapshotBegin>(&step)) {
    VANE_RETURN_IF_ERROR(OpenForWriting());
    // The snapshot also covers superseded writes after the last applied one.
    begin->head.revision = begin->position;
    begin->head.format = kFormatVersion;
    draft_ = {header_.id, header_.shard, header_.indexed,
              std::move(begin->head), next_chunk_};
  } else if (auto* section = std::get_if<Section>(&step);
             draft_ && section != nullptr) {
    const uint64_t id = next_chunk_++;
    const std::string chunk =
        Seal(EncodeSection(std::move(*section), kFormatVersion), id);
    ++draft_->chunks;
    if (!reclaiming()) VANE_RETURN_IF_ERROR(ReserveFor(chunk.size()));
    return WriteUpkeep([&] {
      return connection_->Run("INSERT INTO chunk VALUES (?, ?)", {id, chunk});
    });
  } else if (draft_) {
    const StoreHeader header = *draft_;
    VANE_RETURN_IF_ERROR(
        WriteUpkeep([&] { return WriteHeader(*connection_, header); }));
    header_ = header;
    draft_.reset();
    stale_rows_ = true;
    ++snapshots_;
  }
  return absl::OkStatus();
}

absl::Status Disk::DeleteStaleRows() {
  bool deleted = false;
  absl::Status status = WriteUpkeep([&] {
    // A step frees about 4 MiB at most, so that commits do not wait long.
    uint64_t last = 0;
    uint64_t bytes = 0;
    const absl::Status scan = connection_->Run(
        "SELECT revision, length(record) FROM log WHERE revision <= ? ORDER BY "
        "revision",
        {header_.snapshot.revision}, [&](SqliteConnection::Row row) {
          last = row.Number(0);
          bytes += row.Number(1) + 512;
          return bytes < (4 << 20) ? absl::OkStatus() : absl::CancelledError();
        });
    if (!absl::IsCancelled(scan)) VANE_RETURN_IF_ERROR(scan);
    VANE_RETURN_IF_ERROR(
        connection_->Run("DELETE FROM log WHERE revision <= ?", {last}));
    VANE_RETURN_IF_ERROR(connection_->Run(
        "DELETE FROM chunk WHERE id IN (SELECT id FROM chunk WHERE id < ?1 "
        "UNION ALL SELECT id FROM chunk WHERE id >= ?2 AND id < ?3 LIMIT 8)",
        {header_.first_chunk, header_.first_chunk + header_.chunks,
         draft_ ? draft_->first_chunk : next_chunk_}));
    deleted = last > 0 || connection_->changes() > 0;
    return absl::OkStatus();
  });
  // After a failure, the next good commit is the sign to try again.
  stale_rows_ = status.ok() && deleted;
  deleting_failed_ = !status.ok();
  return status;
}

absl::StatusOr<bool> Disk::Shrink() {
  VANE_RETURN_IF_ERROR(OpenForWriting());
  VANE_ASSIGN_OR_RETURN(const uint64_t free_pages,
                        connection_->Number("PRAGMA freelist_count"));
  if (free_pages > kSparePages) {
    VANE_RETURN_IF_ERROR(WriteUpkeep([this] {
      return connection_->Script("PRAGMA incremental_vacuum(256)");
    }));
    return true;
  }
  // The file itself shrinks only at a checkpoint, however short the log is.
  VANE_ASSIGN_OR_RETURN(const uint64_t in_use, BytesInUse());
  FileSystem& files = directory_.files();
  if (files.Size(directory_.write_ahead_log()) > kSpareLogBytes ||
      files.Size(directory_.database()) > in_use)
    VANE_RETURN_IF_ERROR(connection_->TruncateLog());
  if (header_.snapshot.revision >= last_drop_ && !stale_rows_) last_drop_ = 0;
  reserve_.Trim(in_use);
  return false;
}

}  // namespace vane
