#include "core/formats/bytes/source.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "absl/strings/match.h"
#include "core/base/status_macros.h"
#include "core/formats/limits.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

// The longest signature is SQLite's.
constexpr size_t kSignatureBytes = 15;

class FileSource : public Source {
 public:
  explicit FileSource(int fd) : fd_(fd), block_(kBlockBytes, '\0') {}
  ~FileSource() override { close(fd_); }

  absl::StatusOr<absl::string_view> Read() override {
    while (true) {
      const ssize_t size = read(fd_, block_.data(), block_.size());
      if (size >= 0) return absl::string_view(block_.data(), size);
      if (errno == EAGAIN) {
        // Standard input may be inherited in non-blocking mode.
        pollfd readable{.fd = fd_, .events = POLLIN};
        poll(&readable, 1, /*timeout=*/-1);
      } else if (errno != EINTR) {
        return SystemError("read");
      }
    }
  }

  bool StirsWithin(absl::Duration time) override {
    pollfd readable{.fd = fd_, .events = POLLIN};
    return poll(&readable, 1,
                static_cast<int>(absl::ToInt64Milliseconds(time))) > 0;
  }

 private:
  int fd_;
  std::string block_;
};

class MemorySource : public Source {
 public:
  MemorySource(absl::string_view bytes, size_t chunk)
      : rest_(bytes), chunk_(chunk) {}

  absl::StatusOr<absl::string_view> Read() override {
    const absl::string_view bytes = rest_.substr(0, chunk_);
    rest_.remove_prefix(bytes.size());
    return bytes;
  }

 private:
  absl::string_view rest_;
  size_t chunk_;
};

}  // namespace

absl::StatusOr<Input> OpenInput(const std::string& path) {
  return InputOf(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                             : open(path.c_str(), O_RDONLY | O_CLOEXEC));
}

std::unique_ptr<Source> NewMemorySource(absl::string_view bytes, size_t chunk) {
  return std::make_unique<MemorySource>(bytes, chunk);
}

absl::StatusOr<Input> InputOf(int fd) {
  if (fd < 0) return SystemError("open");
  auto source = std::make_unique<FileSource>(fd);
  struct stat info;
  if (fstat(fd, &info) != 0) return SystemError("open");
  if (S_ISDIR(info.st_mode)) {
    return Invalid("this is a directory; name a file in it");
  }
  return Input{std::move(source), !S_ISREG(info.st_mode)};
}

absl::StatusOr<std::unique_ptr<PeekedSource>> PeekedSource::Open(
    std::unique_ptr<Source> source) {
  auto peeked = std::make_unique<PeekedSource>();
  std::string& start = peeked->start_;
  while (!peeked->ended_ &&
         (absl::StartsWith(start, "<?xml")
              ? start.size() < kMaxXmlDeclarationBytes &&
                    !absl::StrContains(start, '>')
              : start.size() < kSignatureBytes &&
                    start.find_first_of("\r\n") == std::string::npos)) {
    VANE_ASSIGN_OR_RETURN(const absl::string_view bytes, source->Read());
    peeked->ended_ = bytes.empty();
    start.append(bytes.data(), bytes.size());
  }
  peeked->rest_ = std::move(source);
  return peeked;
}

absl::StatusOr<absl::string_view> PeekedSource::Read() {
  const absl::string_view bytes = start().substr(served_, kBlockBytes);
  served_ += bytes.size();
  if (!bytes.empty() || ended_) return bytes;
  return rest_->Read();
}

}  // namespace vane::formats
