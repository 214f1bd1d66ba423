#include "server/journal/sqlite/schema.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/journal/bytes.h"
#include "server/journal/codec.h"

namespace vane {
namespace {

constexpr uint64_t kApplicationId = 0x56414e45;  // "VANE"

using Emit = std::function<bool(JournalEvent)>;

absl::Status Deliver(const Emit& emit, JournalEvent event) {
  return emit(std::move(event)) ? absl::OkStatus()
                                : absl::CancelledError("stopped while loading");
}

absl::Status ReplaySnapshot(SqliteConnection& database,
                            const StoreHeader& header, const Emit& emit) {
  VANE_RETURN_IF_ERROR(Deliver(emit, {.kind = JournalEvent::kReset,
                                      .revision = header.snapshot_revision,
                                      .algorithm = header.algorithm}));
  for (uint64_t id = header.first_chunk;
       id < header.first_chunk + header.chunks; ++id) {
    std::optional<Batch> edges;
    VANE_RETURN_IF_ERROR(database.Run(
        "SELECT edges FROM chunk WHERE id = ?", {id},
        [&](SqliteConnection::Row row) {
          const ByteReader in = ByteReader::Unseal(row.Bytes(0), id);
          if (in.ok()) edges = DecodeChunk(in.rest());
          return absl::OkStatus();
        }));
    if (!edges)
      return absl::DataLossError(absl::StrCat(
          "snapshot chunk ", id, " is missing or fails its checksum"));
    VANE_RETURN_IF_ERROR(Deliver(emit, {.kind = JournalEvent::kSnapshotEdges,
                                        .entry = {*std::move(edges)}}));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CreateTables(SqliteConnection& database, Shard shard) {
  VANE_RETURN_IF_ERROR(database.Script(absl::StrCat(
      "PRAGMA page_size = 8192;"
      "PRAGMA auto_vacuum = INCREMENTAL;"
      "PRAGMA synchronous = OFF;"
      "PRAGMA application_id = ",
      kApplicationId, "; PRAGMA user_version = ", kFormatVersion,
      ";"
      "CREATE TABLE store (id INTEGER PRIMARY KEY, header BLOB, syncs INTEGER);"
      "CREATE TABLE log (revision INTEGER PRIMARY KEY, record BLOB);"
      "CREATE TABLE chunk (id INTEGER PRIMARY KEY, edges BLOB);"
      "INSERT INTO store VALUES (1, NULL, 0)")));
  return WriteHeader(database, {NewJournalId(), shard});
}

absl::Status WriteHeader(SqliteConnection& database,
                         const StoreHeader& header) {
  std::string out;
  PutString(&out, header.id);
  PutVarint(&out, header.shard.index);
  PutVarint(&out, header.shard.count);
  PutVarint(&out, header.snapshot_revision);
  PutVarint(&out, header.first_chunk);
  PutVarint(&out, header.chunks);
  PutString(&out, header.algorithm);
  return database.Run("UPDATE store SET header = ?", {Seal(out)});
}

absl::StatusOr<StoreHeader> ReadHeader(SqliteConnection& database) {
  VANE_ASSIGN_OR_RETURN(const uint64_t application,
                        database.Number("PRAGMA application_id"));
  VANE_ASSIGN_OR_RETURN(const uint64_t version,
                        database.Number("PRAGMA user_version"));
  if (application != kApplicationId || version == 0)
    return absl::DataLossError("it is empty, or not a Vane store");
  if (version > kFormatVersion) {
    return absl::FailedPreconditionError(absl::StrCat(
        "it has format version ", version, ", and this server reads up to ",
        kFormatVersion, "; use a newer server"));
  }
  std::string sealed;
  VANE_RETURN_IF_ERROR(database.Run("SELECT header FROM store", {},
                                    [&](SqliteConnection::Row row) {
                                      sealed = std::string(row.Bytes(0));
                                      return absl::OkStatus();
                                    }));
  ByteReader in = ByteReader::Unseal(sealed);
  StoreHeader header;
  header.id = std::string(in.String());
  header.shard.index = in.Varint();
  header.shard.count = in.Varint();
  header.snapshot_revision = in.Varint();
  header.first_chunk = in.Varint();
  header.chunks = in.Varint();
  header.algorithm = std::string(in.String());
  if (!in.done()) return absl::DataLossError("its header fails its checksum");
  return header;
}

absl::StatusOr<uint64_t> Replay(SqliteConnection& database,
                                const StoreHeader& header, const Emit& emit) {
  if (header.snapshot_revision > 0)
    VANE_RETURN_IF_ERROR(ReplaySnapshot(database, header, emit));
  uint64_t revision = header.snapshot_revision;
  VANE_RETURN_IF_ERROR(database.Run(
      "SELECT revision, record FROM log WHERE revision > ? ORDER BY revision",
      {revision}, [&](SqliteConnection::Row row) {
        if (row.Number(0) != ++revision)
          return absl::DataLossError(
              absl::StrCat("revision ", revision, " is missing from its log"));
        const ByteReader in = ByteReader::Unseal(row.Bytes(1), revision);
        std::optional<Entry> entry = DecodeEntry(in.rest());
        if (!entry)
          return absl::DataLossError(absl::StrCat(
              "the record of revision ", revision, " fails its checksum"));
        return Deliver(emit,
                       {JournalEvent::kReplayed, revision, *std::move(entry)});
      }));
  // Damage to the free pages would show only later, in a write.
  VANE_RETURN_IF_ERROR(
      database.Run("PRAGMA quick_check(1)", {}, [](SqliteConnection::Row row) {
        return row.Bytes(0) == "ok" ? absl::OkStatus()
                                    : absl::DataLossError(row.Bytes(0));
      }));
  return revision;
}

}  // namespace vane
