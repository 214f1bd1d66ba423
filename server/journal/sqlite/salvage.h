#ifndef VANE_SERVER_JOURNAL_SQLITE_SALVAGE_H_
#define VANE_SERVER_JOURNAL_SQLITE_SALVAGE_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/journal/sqlite/sqlite_journal.h"

namespace vane {

struct SalvageReport {
  uint64_t revision = 0;            // Of the new store.
  std::vector<std::string> losses;  // A sentence each. Empty if all was read.
};

// Writes what can be read of the store in `source.directory` into a new data
// directory, and leaves the old one untouched. A write that cannot be read is
// left out, and later ones are kept.
absl::StatusOr<SalvageReport> Salvage(const SqliteOptions& source,
                                      const std::string& target);

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_SQLITE_SALVAGE_H_
