#include <filesystem>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/journal/sqlite/directory.h"
#include "server/journal/sqlite/schema.h"
#include "server/journal/sqlite/sqlite_journal.h"

namespace vane {
namespace {

absl::StatusOr<uint64_t> CopyAndCheck(SqliteConnection& source,
                                      const std::string& draft) {
  VANE_RETURN_IF_ERROR(source.Run("VACUUM INTO CAST(? AS TEXT)", {draft}));
  VANE_ASSIGN_OR_RETURN(
      const auto copy, SqliteConnection::Open(draft, SqliteConnection::kWrite));
  VANE_ASSIGN_OR_RETURN(const StoreHeader header, ReadHeader(*copy));
  VANE_RETURN_IF_ERROR(copy->Script("PRAGMA journal_mode = WAL"));
  return Replay(*copy, header,
                [](const JournalEvent& /*event*/) { return true; });
}

}  // namespace

absl::StatusOr<uint64_t> BackUp(const std::string& source,
                                const std::string& target) {
  const auto failure = [&](const absl::Status& status) {
    return absl::Status(
        status.code(),
        absl::StrCat("cannot back up ", Directory::DatabaseIn(source), ": ",
                     status.message()));
  };
  const uint64_t mark = Directory::ReadMarkIn(source);
  const auto database = SqliteConnection::Open(Directory::DatabaseIn(source),
                                               SqliteConnection::kCopy);
  if (!database.ok()) return failure(database.status());
  VANE_ASSIGN_OR_RETURN(const auto directory,
                        Directory::Lock(std::filesystem::absolute(target)));
  if (!std::filesystem::is_empty(target))
    return absl::AlreadyExistsError(
        absl::StrCat(target, " is not empty; back up into a new directory"));
  absl::StatusOr<uint64_t> revision =
      CopyAndCheck(**database, directory->StartDraft());
  if (revision.ok() && *revision < mark)
    revision = absl::DataLossError(
        absl::StrCat("it is damaged: it ends at revision ", *revision, ", but ",
                     mark, " was stored"));
  if (!revision.ok()) {
    directory->StartDraft();
    return failure(revision.status());
  }
  VANE_RETURN_IF_ERROR(directory->PublishDraft());
  return revision;
}

}  // namespace vane
