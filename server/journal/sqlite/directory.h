#ifndef VANE_SERVER_JOURNAL_SQLITE_DIRECTORY_H_
#define VANE_SERVER_JOURNAL_SQLITE_DIRECTORY_H_

#include <cstdint>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "server/journal/environment.h"

namespace vane {

// The files of a data directory.
class Directory {
 public:
  Directory(FileSystem* files, std::string path)
      : files_(*files), path_(std::move(path)) {}

  FileSystem& files() const { return files_; }
  const std::string& path() const { return path_; }
  std::string database() const { return path_ + "/vane.db"; }
  std::string write_ahead_log() const { return database() + "-wal"; }
  std::string mark() const { return path_ + "/vane.mark"; }
  std::string reserve() const { return path_ + "/vane.reserve"; }

  absl::Status CheckWritable() const;

  // A database is built under this name and then published, so that one which
  // is cut short is always damage. Removes the remains of an earlier try.
  std::string StartDraft() const;
  absl::Status PublishDraft() const;

  // The mark is a revision known to be on disk, or 0. SQLite takes a damaged
  // end of its write-ahead log for an unfinished write and drops it without a
  // word; the mark shows when more than that has gone. It is never synced,
  // since a mark that is too low does no harm.
  uint64_t ReadMark() const;
  void WriteMark(uint64_t revision) const;

 private:
  FileSystem& files_;
  const std::string path_;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_SQLITE_DIRECTORY_H_
