#ifndef VANE_SERVER_JOURNAL_SQLITE_SCHEMA_H_
#define VANE_SERVER_JOURNAL_SQLITE_SCHEMA_H_

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "core/shard.h"
#include "server/journal/snapshot.h"
#include "server/journal/sqlite/connection.h"

// The tables of a store: see docs/storage.md.

namespace vane {

// The one row of the table `store`.
struct StoreHeader {
  std::string id;
  Shard shard;
  bool indexed = false;  // See event::Opened.
  // The complete snapshot. With none, its revision is 0.
  SnapshotHead snapshot;
  uint64_t first_chunk = 0;
  uint64_t chunks = 0;
};

absl::Status CreateTables(SqliteConnection& connection,
                          const StoreHeader& header);
absl::Status WriteHeader(SqliteConnection& connection,
                         const StoreHeader& header);
// Refuses another program's file, and a newer format.
absl::StatusOr<StoreHeader> ReadHeader(SqliteConnection& connection);

// Raises an older store to the newest format. Its rows stay as they are, since
// they are valid in that format too. Call it inside a transaction.
absl::Status Migrate(SqliteConnection& connection);

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_SQLITE_SCHEMA_H_
