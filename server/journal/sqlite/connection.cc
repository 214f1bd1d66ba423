#include "server/journal/sqlite/connection.h"

#include <sqlite3.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

// Long enough for another program's checkpoint.
constexpr int kBusyMilliseconds = 20000;
// Each try after the first takes a server that has started and stopped again.
constexpr int kMaxReadTries = 3;

std::filesystem::file_time_type LastWriteTime(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::last_write_time(path, ignored);
}

}  // namespace

uint64_t SqliteConnection::Row::Number(int column) const {
  return sqlite3_column_int64(statement_, column);
}

absl::string_view SqliteConnection::Row::Bytes(int column) const {
  const void* bytes = sqlite3_column_blob(statement_, column);
  return {static_cast<const char*>(bytes),
          static_cast<size_t>(sqlite3_column_bytes(statement_, column))};
}

absl::StatusOr<std::unique_ptr<SqliteConnection>> SqliteConnection::Open(
    FileSystem& files, const std::string& path, Mode mode) {
  const bool reads = mode == kCopy || mode == kInspect;
  const std::string vfs = files.vfs();
  std::string uri =
      "file:" +
      absl::StrReplaceAll(
          path, {{"%", "%25"}, {"?", "%3f"}, {"#", "%23"}, {"/", "%2f"}});
  // With no log, no connection is open. SQLite would create an empty log even
  // to read, which a full disk does not allow.
  std::unique_ptr<SqliteConnection> connection(new SqliteConnection);
  connection->immutable_ = reads && !files.Size(path + "-wal");
  if (connection->immutable_) uri += "?immutable=1";
  VANE_RETURN_IF_ERROR(connection->Check(sqlite3_open_v2(
      uri.c_str(), &connection->handle_,
      SQLITE_OPEN_READWRITE | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX |
          SQLITE_OPEN_EXRESCODE | (mode == kCreate ? SQLITE_OPEN_CREATE : 0),
      vfs.empty() ? nullptr : vfs.c_str())));
  sqlite3_db_config(connection->handle_, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE,
                    static_cast<int>(reads), nullptr);
  if (mode == kInspect) {
    // The log's index is then kept in memory, not in a file.
    VANE_RETURN_IF_ERROR(connection->Script("PRAGMA locking_mode = EXCLUSIVE"));
    if (!connection->Script("PRAGMA user_version").ok() &&
        (sqlite3_errcode(connection->handle_) & 0xff) == SQLITE_BUSY) {
      connection.reset();
      return Open(files, path, kCopy);
    }
  }
  sqlite3_busy_timeout(connection->handle_, kBusyMilliseconds);
  return connection;
}

absl::Status SqliteConnection::ReadBesideServer(
    FileSystem& files, const std::string& path, Mode mode,
    const std::function<absl::Status(SqliteConnection&)>& read) {
  for (int tries = 0; tries < kMaxReadTries; ++tries) {
    const auto written = LastWriteTime(path);
    VANE_ASSIGN_OR_RETURN(const auto connection, Open(files, path, mode));
    absl::Status status = read(*connection);
    // A file system may keep times too coarsely to show the change, but a
    // server that is still running has a log.
    const bool disturbed =
        connection->immutable_ &&
        (LastWriteTime(path) != written || files.Size(path + "-wal"));
    if (!disturbed) return status;
  }
  return absl::UnavailableError(
      "a server keeps starting and stopping on it; try again");
}

SqliteConnection::~SqliteConnection() {
  for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
  sqlite3_close(handle_);
}

absl::Status SqliteConnection::Check(int code) {
  if (code == SQLITE_OK || code == SQLITE_DONE) return absl::OkStatus();
  sync_failed_ = code == SQLITE_IOERR_FSYNC;
  std::string message = sqlite3_errmsg(handle_);
  const int primary = code & 0xff;
  if (primary == SQLITE_FULL)
    return absl::ResourceExhaustedError("the disk is full");
  if (primary == SQLITE_CORRUPT || primary == SQLITE_NOTADB)
    return absl::DataLossError(message);
  const int cause = sqlite3_system_errno(handle_);
  if ((primary == SQLITE_IOERR || primary == SQLITE_CANTOPEN) && cause != 0) {
    absl::StrAppend(&message, " (", strerror(cause), ")");
    if (cause == ENOSPC || cause == EDQUOT)
      return absl::ResourceExhaustedError(message);
  }
  return absl::UnavailableError(message);
}

absl::Status SqliteConnection::Script(const std::string& sql) {
  return Check(sqlite3_exec(handle_, sql.c_str(), nullptr, nullptr, nullptr));
}

absl::Status SqliteConnection::Run(const std::string& sql,
                                   std::initializer_list<Value> values,
                                   const Visitor& visit) {
  sqlite3_stmt*& kept = statements_[sql];
  if (kept == nullptr)
    VANE_RETURN_IF_ERROR(
        Check(sqlite3_prepare_v2(handle_, sql.c_str(), -1, &kept, nullptr)));
  sqlite3_stmt* statement = kept;
  const absl::Cleanup reset = [statement] { sqlite3_reset(statement); };
  int position = 0;
  for (const Value& value : values) {
    if (const auto* bytes = std::get_if<absl::string_view>(&value)) {
      VANE_RETURN_IF_ERROR(Check(sqlite3_bind_blob64(
          statement, ++position, bytes->data(), bytes->size(), SQLITE_STATIC)));
    } else {
      VANE_RETURN_IF_ERROR(Check(
          sqlite3_bind_int64(statement, ++position,
                             static_cast<int64_t>(std::get<uint64_t>(value)))));
    }
  }
  int code = SQLITE_OK;
  while ((code = sqlite3_step(statement)) == SQLITE_ROW) {
    if (visit) VANE_RETURN_IF_ERROR(visit(Row(statement)));
  }
  return Check(code);
}

absl::StatusOr<uint64_t> SqliteConnection::Number(
    const std::string& sql, std::initializer_list<Value> values) {
  uint64_t number = 0;
  VANE_RETURN_IF_ERROR(Run(sql, values, [&](Row row) {
    number = row.Number(0);
    return absl::OkStatus();
  }));
  return number;
}

absl::StatusOr<std::string> SqliteConnection::Bytes(
    const std::string& sql, std::initializer_list<Value> values) {
  std::string bytes;
  VANE_RETURN_IF_ERROR(Run(sql, values, [&](Row row) {
    bytes = std::string(row.Bytes(0));
    return absl::OkStatus();
  }));
  return bytes;
}

absl::Status SqliteConnection::Transaction(
    const std::function<absl::Status()>& body) {
  absl::Status status = Run("BEGIN IMMEDIATE");
  if (status.ok()) status = body();
  if (status.ok()) status = Run("COMMIT");
  if (sqlite3_get_autocommit(handle_) == 0)
    sqlite3_exec(handle_, "ROLLBACK", nullptr, nullptr, nullptr);
  return status;
}

absl::Status SqliteConnection::TruncateLog() {
  // Commits would wait for as long as this waits for a backup.
  sqlite3_busy_timeout(handle_, 0);
  absl::Status status = Script("PRAGMA wal_checkpoint(TRUNCATE)");
  sqlite3_busy_timeout(handle_, kBusyMilliseconds);
  return status;
}

int SqliteConnection::changes() const { return sqlite3_changes(handle_); }

}  // namespace vane
