#include <filesystem>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/journal/sqlite/directory.h"
#include "server/journal/sqlite/sqlite_journal.h"
#include "server/journal/sqlite/store_reader.h"

namespace vane {
namespace {

absl::StatusOr<uint64_t> CopyAndCheck(const Directory& source,
                                      const Directory& target) {
  FileSystem& files = source.files();
  const uint64_t mark = source.ReadMark();
  std::string draft;
  VANE_RETURN_IF_ERROR(SqliteConnection::ReadBesideServer(
      files, source.database(), SqliteConnection::kCopy,
      [&](SqliteConnection& store) {
        draft = target.StartDraft();
        return store.Run("VACUUM INTO CAST(? AS TEXT)", {draft});
      }));
  VANE_ASSIGN_OR_RETURN(
      auto connection,
      SqliteConnection::Open(files, draft, SqliteConnection::kWrite));
  VANE_RETURN_IF_ERROR(connection->Script("PRAGMA journal_mode = WAL"));
  VANE_ASSIGN_OR_RETURN(const auto reader,
                        StoreReader::Open(std::move(connection)));
  for (bool more = true; more;) {
    VANE_ASSIGN_OR_RETURN(const auto event, reader->Next());
    more = event.has_value();
  }
  if (reader->revision() >= mark) return reader->revision();
  return absl::DataLossError(absl::StrCat("it is damaged: it ends at revision ",
                                          reader->revision(), ", but ", mark,
                                          " was stored"));
}

}  // namespace

absl::StatusOr<std::unique_ptr<FileSystem::Lock>> LockEmptyDirectory(
    const std::string& path) {
  VANE_ASSIGN_OR_RETURN(auto lock, SystemEnvironment().files().LockDirectory(
                                       std::filesystem::absolute(path)));
  for (const auto& file : std::filesystem::directory_iterator(path)) {
    // A new file system has this at its root.
    if (file.path().filename() != "lost+found")
      return absl::AlreadyExistsError(
          absl::StrCat(path, " is not empty; name a new directory"));
  }
  return lock;
}

absl::StatusOr<uint64_t> BackUp(const std::string& source,
                                const std::string& target) {
  FileSystem& files = SystemEnvironment().files();
  const Directory from(&files, source);
  const Directory to(&files, std::filesystem::absolute(target));
  const auto failure = [&](absl::StatusCode code, absl::string_view why) {
    return absl::Status(
        code, absl::StrCat("cannot back up ", from.database(), ": ", why));
  };
  if (!files.Size(from.database()))
    return failure(absl::StatusCode::kNotFound, "there is no such file");
  VANE_ASSIGN_OR_RETURN(const auto lock, LockEmptyDirectory(target));
  absl::StatusOr<uint64_t> revision = CopyAndCheck(from, to);
  if (!revision.ok()) {
    to.StartDraft();
    return failure(revision.status().code(), revision.status().message());
  }
  VANE_RETURN_IF_ERROR(to.PublishDraft());
  return revision;
}

}  // namespace vane
