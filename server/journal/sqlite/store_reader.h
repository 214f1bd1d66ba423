#ifndef VANE_SERVER_JOURNAL_SQLITE_STORE_READER_H_
#define VANE_SERVER_JOURNAL_SQLITE_STORE_READER_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "server/journal/journal.h"
#include "server/journal/sqlite/connection.h"
#include "server/journal/sqlite/schema.h"

namespace vane {

// Reads a store back as the journal's events, and checks all that it reads.
class StoreReader {
 public:
  static absl::StatusOr<std::unique_ptr<StoreReader>> Open(
      std::unique_ptr<SqliteConnection> connection);

  const StoreHeader& header() const { return header_; }
  // The last revision read so far.
  uint64_t revision() const { return revision_; }

  // The snapshot's events and then the log's. Nothing at the end.
  absl::StatusOr<std::optional<JournalEvent>> Next();

 private:
  StoreReader() = default;

  absl::StatusOr<JournalEvent> NextSection();
  absl::StatusOr<JournalEvent> NextEntry();

  std::unique_ptr<SqliteConnection> connection_;
  StoreHeader header_;
  uint64_t chunks_read_ = 0;
  uint64_t revision_ = 0;
  uint64_t last_revision_ = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_SQLITE_STORE_READER_H_
