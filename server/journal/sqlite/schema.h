#ifndef VANE_SERVER_JOURNAL_SQLITE_SCHEMA_H_
#define VANE_SERVER_JOURNAL_SQLITE_SCHEMA_H_

#include <cstdint>
#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "core/shard.h"
#include "server/journal/journal.h"
#include "server/journal/sqlite/connection.h"

// The tables of a store, and how they are read back: see docs/storage.md.
namespace vane {

// The one row of the table `store`.
struct StoreHeader {
  std::string id;
  Shard shard;
  // The complete snapshot. With none, the revision is 0.
  uint64_t snapshot_revision = 0;
  uint64_t first_chunk = 0;
  uint64_t chunks = 0;
  std::string algorithm;
};

absl::Status CreateTables(SqliteConnection& database, Shard shard);
absl::Status WriteHeader(SqliteConnection& database, const StoreHeader& header);
// Refuses another program's file, and a newer format.
absl::StatusOr<StoreHeader> ReadHeader(SqliteConnection& database);

// Checks all that is stored and passes it to `emit` as events, until that
// returns false. Returns the last revision.
absl::StatusOr<uint64_t> Replay(SqliteConnection& database,
                                const StoreHeader& header,
                                const std::function<bool(JournalEvent)>& emit);

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_SQLITE_SCHEMA_H_
