#ifndef VANE_SERVER_JOURNAL_SQLITE_CONNECTION_H_
#define VANE_SERVER_JOURNAL_SQLITE_CONNECTION_H_

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <memory>
#include <string>
#include <variant>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "server/journal/environment.h"

struct sqlite3;
struct sqlite3_stmt;

namespace vane {

// A SQLite connection, for one thread at a time. Errors are RESOURCE_EXHAUSTED
// for a full disk, DATA_LOSS for a damaged file and otherwise UNAVAILABLE.
class SqliteConnection {
 public:
  enum Mode {
    kCreate,
    kWrite,
    // Only reads, beside a server or without one, and never folds the
    // write-ahead log in.
    kCopy,
    // As kCopy, and leaves every file as it is unless another connection is
    // open. Shuts new ones out.
    kInspect,
  };
  // Bytes are bound as a blob.
  using Value = std::variant<uint64_t, absl::string_view>;

  class Row {
   public:
    explicit Row(sqlite3_stmt* statement) : statement_(statement) {}
    uint64_t Number(int column) const;
    // Valid until the next row.
    absl::string_view Bytes(int column) const;

   private:
    sqlite3_stmt* statement_;
  };
  using Visitor = std::function<absl::Status(Row)>;

  static absl::StatusOr<std::unique_ptr<SqliteConnection>> Open(
      FileSystem& files, const std::string& path, Mode mode);
  // Calls `read` with a connection of kCopy or kInspect, for a caller that does
  // not hold the directory. If a server starts meanwhile and changes the file
  // under it, that try is void, and `read` is called again.
  static absl::Status ReadBesideServer(
      FileSystem& files, const std::string& path, Mode mode,
      const std::function<absl::Status(SqliteConnection&)>& read);
  ~SqliteConnection();

  // Runs any number of statements, prepared afresh, as most pragmas need.
  absl::Status Script(const std::string& sql);
  // Runs one statement, which is kept prepared, and visits its rows.
  absl::Status Run(const std::string& sql,
                   std::initializer_list<Value> values = {},
                   const Visitor& visit = nullptr);
  // The first column of the last row, or 0.
  absl::StatusOr<uint64_t> Number(const std::string& sql,
                                  std::initializer_list<Value> values = {});
  // The same, or empty.
  absl::StatusOr<std::string> Bytes(const std::string& sql,
                                    std::initializer_list<Value> values = {});
  // Commits what `body` does, or rolls it back.
  absl::Status Transaction(const std::function<absl::Status()>& body);

  // Folds the write-ahead log in and empties it, unless a reader is in the way.
  absl::Status TruncateLog();

  // Rows changed by the last statement.
  int changes() const;
  // Whether the last error came from syncing, when the data may be on disk.
  bool sync_failed() const { return sync_failed_; }

 private:
  SqliteConnection() = default;
  absl::Status Check(int code);

  sqlite3* handle_ = nullptr;
  absl::flat_hash_map<std::string, sqlite3_stmt*> statements_;
  // Whether SQLite was told that the file cannot change, and so takes no locks.
  bool immutable_ = false;
  bool sync_failed_ = false;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_SQLITE_CONNECTION_H_
