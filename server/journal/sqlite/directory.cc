#include "server/journal/sqlite/directory.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text_file.h"
#include "server/journal/bytes.h"
#include "server/journal/codec.h"

namespace vane {
namespace {

absl::Status SystemError(absl::string_view action, absl::string_view path) {
  return absl::UnavailableError(
      absl::StrCat("cannot ", action, " ", path, ": ", strerror(errno)));
}

absl::Status Sync(const std::string& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  absl::Status status = file >= 0 && fsync(file) == 0
                            ? absl::OkStatus()
                            : SystemError("sync", path);
  if (file >= 0) close(file);
  return status;
}

// Creates `path` and its missing parents so that they outlast a power cut.
absl::Status Create(const std::filesystem::path& path) {
  if (access(path.c_str(), F_OK) == 0 || !path.has_relative_path())
    return absl::OkStatus();
  VANE_RETURN_IF_ERROR(Create(path.parent_path()));
  if (mkdir(path.c_str(), 0700) != 0 && errno != EEXIST)
    return SystemError("create", path.string());
  return Sync(path.has_parent_path() ? path.parent_path().string() : ".");
}

}  // namespace

absl::StatusOr<std::unique_ptr<Directory>> Directory::Lock(
    const std::string& path) {
  VANE_RETURN_IF_ERROR(Create(path));
  std::unique_ptr<Directory> directory(new Directory(path));
  directory->directory_ =
      open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (directory->directory_ < 0) return SystemError("open", path);
  if (access(path.c_str(), W_OK) != 0) return SystemError("write to", path);
  if (flock(directory->directory_, LOCK_EX | LOCK_NB) == 0) return directory;
  if (errno != EWOULDBLOCK) return SystemError("lock", path);
  return absl::FailedPreconditionError(absl::StrCat(
      path,
      " is in use by another server; stop it, or choose another directory"));
}

Directory::~Directory() {
  if (mark_ >= 0) close(mark_);
  if (directory_ >= 0) close(directory_);
}

std::string Directory::StartDraft() const {
  std::string draft = database() + ".new";
  for (const char* suffix : {"", "-journal", "-wal", "-shm"})
    unlink((draft + suffix).c_str());
  return draft;
}

absl::Status Directory::PublishDraft() const {
  const std::string draft = database() + ".new";
  VANE_RETURN_IF_ERROR(Sync(draft));
  if (rename(draft.c_str(), database().c_str()) != 0)
    return SystemError("create", database());
  return Sync(path_);
}

uint64_t Directory::ReadMarkIn(const std::string& path) {
  const std::string sealed = ReadTextFile(MarkIn(path)).value_or("");
  ByteReader in = ByteReader::Unseal(sealed);
  in.Varint();
  return in.Fixed();
}

void Directory::WriteMark(uint64_t revision) {
  if (mark_ < 0)
    mark_ = open(mark_path().c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0644);
  std::string mark;
  PutVarint(&mark, kFormatVersion);
  PutFixed(&mark, revision);
  mark = Seal(mark);
  std::ignore = pwrite(mark_, mark.data(), mark.size(), 0);
}

}  // namespace vane
