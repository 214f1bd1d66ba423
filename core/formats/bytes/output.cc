#include "core/formats/bytes/output.h"

#include <archive.h>
#include <archive_entry.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/random/random.h"
#include "absl/strings/match.h"
#include "core/base/status_macros.h"
#include "core/formats/formats/format.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

constexpr int kMaxLinks = 40;

absl::Status WriteAll(int fd, absl::string_view bytes,
                      absl::string_view action) {
  while (!bytes.empty()) {
    const ssize_t written =
        TEMP_FAILURE_RETRY(write(fd, bytes.data(), bytes.size()));
    if (written < 0) return SystemError(action);
    bytes.remove_prefix(written);
  }
  return absl::OkStatus();
}

// Renaming onto a symbolic link would replace the link, not its file.
std::filesystem::path FollowLinks(std::filesystem::path path) {
  for (int i = 0; i < kMaxLinks; ++i) {
    std::error_code not_a_link;
    const auto target = std::filesystem::read_symlink(path, not_a_link);
    if (not_a_link) break;
    path = path.parent_path() / target;
  }
  return path;
}

class FileOutput : public Output {
 public:
  ~FileOutput() override {
    if (fd_ >= 0) close(fd_);
    if (!temporary_.empty()) unlink(temporary_.c_str());
  }

  absl::Status Open(const std::string& path) {
    struct stat old;
    if (path == "-" || path == "/dev/stdout") {
      fd_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    } else if (stat(path.c_str(), &old) != 0) {
      if (errno == ENOENT && !path.empty()) CreateBeside(path, 0666);
    } else if (!S_ISREG(old.st_mode) || absl::StartsWith(path, "/dev/fd/")) {
      fd_ = open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    } else if (access(path.c_str(), W_OK) == 0) {
      CreateBeside(path, 0600);
      // A file system without modes may refuse; the file then stays private.
      if (fd_ >= 0) fchmod(fd_, old.st_mode & 0777);
    }
    return fd_ < 0 ? SystemError("open for writing") : absl::OkStatus();
  }

  absl::Status Write(absl::string_view bytes) override {
    return WriteAll(fd_, bytes, "write");
  }

  absl::Status Commit() override {
    const bool replaces = !temporary_.empty();
    if (replaces && fsync(fd_) != 0) return SystemError("write");
    if (close(std::exchange(fd_, -1)) != 0) return SystemError("write");
    if (replaces && std::rename(temporary_.c_str(), final_.c_str()) != 0) {
      return SystemError("rename the finished file");
    }
    temporary_.clear();
    return absl::OkStatus();
  }

 private:
  void CreateBeside(const std::string& path, mode_t mode) {
    final_ = FollowLinks(path);
    const uint64_t tag = absl::Uniform<uint64_t>(absl::BitGen());
    temporary_ =
        final_.parent_path() / absl::StrCat(".vane-", absl::Hex(tag), ".tmp");
    fd_ =
        open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (fd_ < 0) temporary_.clear();
  }

  int fd_ = -1;
  std::filesystem::path temporary_;  // Empty if the bytes go straight out.
  std::filesystem::path final_;
};

class CompressedOutput : public Output {
 public:
  explicit CompressedOutput(std::unique_ptr<Output> file)
      : file_(std::move(file)) {}

  // Freeing the archive ends its stream, which must not reach a pipe and make
  // a failed export look whole.
  ~CompressedOutput() override { file_.reset(); }

  absl::Status Open(Compression compression) {
    archive* const a = archive_.get();
    const std::unique_ptr<archive_entry, decltype(&archive_entry_free)> entry(
        archive_entry_new(), archive_entry_free);
    archive_entry_set_filetype(entry.get(), AE_IFREG);
    const std::string filter(Title(compression));
    return Check(
        archive_write_add_filter_by_name(a, filter.c_str()) == ARCHIVE_OK &&
        archive_write_set_format_raw(a) == ARCHIVE_OK &&
        archive_write_set_bytes_in_last_block(a, 1) == ARCHIVE_OK &&
        archive_write_open(a, this, nullptr, Forward, nullptr) == ARCHIVE_OK &&
        archive_write_header(a, entry.get()) == ARCHIVE_OK);
  }

  absl::Status Write(absl::string_view bytes) override {
    return Check(
        bytes.empty() ||
        archive_write_data(archive_.get(), bytes.data(), bytes.size()) >= 0);
  }

  absl::Status Commit() override {
    VANE_RETURN_IF_ERROR(
        Check(archive_write_close(archive_.get()) == ARCHIVE_OK));
    return file_->Commit();
  }

 private:
  static la_ssize_t Forward(archive*, void* context, const void* data,
                            size_t size) {
    auto* self = static_cast<CompressedOutput*>(context);
    if (self->file_ != nullptr && self->file_status_.ok()) {
      self->file_status_ =
          self->file_->Write({static_cast<const char*>(data), size});
    }
    return static_cast<la_ssize_t>(size);
  }

  absl::Status Check(bool ok) {
    if (ok || !file_status_.ok()) return file_status_;
    return absl::InternalError(absl::StrCat(
        "cannot compress: ",
        absl::NullSafeStringView(archive_error_string(archive_.get()))));
  }

  std::unique_ptr<Output> file_;
  absl::Status file_status_;
  std::unique_ptr<archive, decltype(&archive_write_free)> archive_{
      archive_write_new(), archive_write_free};
};

}  // namespace

absl::StatusOr<std::unique_ptr<Output>> OpenOutput(const std::string& path) {
  auto file = std::make_unique<FileOutput>();
  VANE_RETURN_IF_ERROR(file->Open(path));
  const Compression compression = CompressionOfPath(path);
  if (compression == Compression::kNone) return file;
  auto compressed = std::make_unique<CompressedOutput>(std::move(file));
  VANE_RETURN_IF_ERROR(compressed->Open(compression));
  return compressed;
}

Spool::~Spool() {
  if (fd_ >= 0) close(fd_);
}

absl::Status Spool::Write(absl::string_view bytes) {
  constexpr absl::string_view kAction =
      "write a temporary file (set TMPDIR to a folder with room)";
  if (fd_ < 0) {
    const char* folder = std::getenv("TMPDIR");
    std::string name = absl::StrCat(
        folder != nullptr && *folder != '\0' ? folder : "/tmp", "/vane-XXXXXX");
    fd_ = mkostemp(name.data(), O_CLOEXEC);
    if (fd_ < 0) return SystemError(kAction);
    unlink(name.c_str());
  }
  return WriteAll(fd_, bytes, kAction);
}

absl::Status Spool::CopyFrom(Source* source) {
  while (true) {
    VANE_ASSIGN_OR_RETURN(const absl::string_view bytes, source->Read());
    if (bytes.empty()) return absl::OkStatus();
    VANE_RETURN_IF_ERROR(Write(bytes));
  }
}

absl::Status Spool::CopyTo(Output* output) {
  VANE_ASSIGN_OR_RETURN(const Input input, Reopen());
  while (true) {
    VANE_ASSIGN_OR_RETURN(const absl::string_view bytes, input.source->Read());
    if (bytes.empty()) return absl::OkStatus();
    VANE_RETURN_IF_ERROR(output->Write(bytes));
  }
}

absl::StatusOr<Input> Spool::Reopen() {
  if (fd_ < 0) return Input{NewMemorySource("", 0)};
  if (lseek(fd_, 0, SEEK_SET) != 0) return SystemError("read a temporary file");
  return InputOf(fcntl(fd_, F_DUPFD_CLOEXEC, 0));
}

}  // namespace vane::formats
