#include "server/journal/sqlite/schema.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/journal/bytes.h"
#include "server/journal/codec.h"

namespace vane {
namespace {

constexpr uint64_t kApplicationId = 0x56414e45;  // "VANE"

}  // namespace

absl::Status CreateTables(SqliteConnection& connection,
                          const StoreHeader& header) {
  VANE_RETURN_IF_ERROR(connection.Script(absl::StrCat(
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
  return WriteHeader(connection, header);
}

absl::Status WriteHeader(SqliteConnection& connection,
                         const StoreHeader& header) {
  const SnapshotHead& snapshot = header.snapshot;
  std::string out;
  PutString(&out, header.id);
  PutVarint(&out, header.shard.index);
  PutVarint(&out, header.shard.count);
  PutVarint(&out, snapshot.revision);
  PutVarint(&out, header.first_chunk);
  PutVarint(&out, header.chunks);
  PutString(&out, snapshot.algorithm);
  PutVarint(&out, header.indexed);
  PutVarint(&out, snapshot.format);
  PutString(&out, snapshot.writers.Encode(snapshot.format));
  return connection.Run("UPDATE store SET header = ?", {Seal(out)});
}

absl::StatusOr<StoreHeader> ReadHeader(SqliteConnection& connection) {
  VANE_ASSIGN_OR_RETURN(const uint64_t application,
                        connection.Number("PRAGMA application_id"));
  VANE_ASSIGN_OR_RETURN(const uint64_t version,
                        connection.Number("PRAGMA user_version"));
  if (application != kApplicationId || version == 0)
    return absl::DataLossError("it is empty, or not a Vane store");
  if (version > kFormatVersion) {
    return absl::FailedPreconditionError(absl::StrCat(
        "it has format version ", version, ", and this server reads up to ",
        kFormatVersion, "; use a newer server"));
  }
  VANE_ASSIGN_OR_RETURN(const std::string sealed,
                        connection.Bytes("SELECT header FROM store"));
  ByteReader in = ByteReader::Unseal(sealed);
  StoreHeader header;
  SnapshotHead& snapshot = header.snapshot;
  header.id = std::string(in.String());
  header.shard.index = in.Varint();
  header.shard.count = in.Varint();
  snapshot.revision = in.Varint();
  header.first_chunk = in.Varint();
  header.chunks = in.Varint();
  snapshot.algorithm = std::string(in.String());
  // A header of format 1 ends here.
  std::optional<Writers> writers = Writers();
  if (!in.rest().empty()) {
    header.indexed = in.Varint() != 0;
    snapshot.format = static_cast<int>(in.Varint());
    writers = Writers::Decode(in.String(), snapshot.format);
  }
  if (!in.done() || !writers)
    return absl::DataLossError("its header fails its checksum");
  snapshot.writers = *std::move(writers);
  return header;
}

absl::Status Migrate(SqliteConnection& connection) {
  VANE_ASSIGN_OR_RETURN(const uint64_t version,
                        connection.Number("PRAGMA user_version"));
  if (version == kFormatVersion) return absl::OkStatus();
  return connection.Script(
      absl::StrCat("PRAGMA user_version = ", kFormatVersion));
}

}  // namespace vane
