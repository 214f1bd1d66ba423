#ifndef VANE_SERVER_JOURNAL_SQLITE_RESERVE_H_
#define VANE_SERVER_JOURNAL_SQLITE_RESERVE_H_

#include <cstdint>
#include <optional>

#include "absl/status/status.h"
#include "server/journal/sqlite/directory.h"

namespace vane {

// Disk space that is set aside, so that a graph can be dropped on a full disk.
// The drop is itself a write, and SQLite may have to move its write-ahead log
// into the database first. So the reserve has room for all that the database
// file has yet to take, and some more for the drop and the next snapshot. Other
// writes find the disk full when the reserve cannot grow.
class Reserve {
 public:
  explicit Reserve(const Directory* directory) : directory_(*directory) {}

  // Call before the database grows to `bytes`. RESOURCE_EXHAUSTED for a full
  // disk.
  absl::Status Cover(uint64_t bytes);
  // Returns what is far more than a database of `bytes` needs.
  void Trim(uint64_t bytes);
  void Release();

 private:
  uint64_t Needed(uint64_t bytes) const;
  uint64_t size();
  absl::Status Resize(uint64_t bytes);

  const Directory& directory_;
  std::optional<uint64_t> size_;  // Of the file, if that is known.
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_SQLITE_RESERVE_H_
