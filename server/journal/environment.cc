#include "server/journal/environment.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <thread>

#include "absl/strings/str_cat.h"
#include "absl/synchronization/mutex.h"
#include "absl/time/clock.h"
#include "core/base/clock.h"
#include "core/base/process.h"
#include "core/base/status_macros.h"
#include "core/base/text_file.h"

namespace vane {
namespace {

absl::Status SystemError(absl::string_view action, absl::string_view path) {
  return absl::UnavailableError(
      absl::StrCat("cannot ", action, " ", path, ": ", strerror(errno)));
}

class OpenFile final : public FileSystem::Lock {
 public:
  OpenFile(const std::string& path, int flags)
      : fd_(open(path.c_str(), flags | O_CLOEXEC, 0644)) {}
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile() override {
    if (fd_ >= 0) close(fd_);
  }

  int fd() const { return fd_; }

 private:
  const int fd_;
};

class SystemFiles final : public FileSystem {
 public:
  std::string vfs() const override { return ""; }

  absl::StatusOr<std::unique_ptr<Lock>> LockDirectory(
      const std::string& path) override {
    VANE_RETURN_IF_ERROR(Create(path));
    auto directory = std::make_unique<OpenFile>(path, O_RDONLY | O_DIRECTORY);
    if (directory->fd() < 0) return SystemError("open", path);
    VANE_RETURN_IF_ERROR(CheckWritable(path));
    if (flock(directory->fd(), LOCK_EX | LOCK_NB) == 0) return directory;
    if (errno != EWOULDBLOCK) return SystemError("lock", path);
    return absl::FailedPreconditionError(absl::StrCat(
        path,
        " is in use by another server; stop it, or choose another directory"));
  }

  std::optional<uint64_t> Size(const std::string& path) override {
    struct stat file = {};
    // A file that cannot be examined is not taken for a missing one.
    if (stat(path.c_str(), &file) != 0 && errno == ENOENT) return std::nullopt;
    return file.st_size;
  }

  absl::Status CheckWritable(const std::string& path) override {
    return access(path.c_str(), W_OK) == 0 || errno == ENOENT
               ? absl::OkStatus()
               : SystemError("write to", path);
  }

  std::string Read(const std::string& path) override {
    return ReadTextFile(path).value_or("");
  }

  absl::Status Overwrite(const std::string& path,
                         const std::string& bytes) override {
    const OpenFile file(path, O_WRONLY | O_CREAT);
    return file.fd() >= 0 && write(file.fd(), bytes.data(), bytes.size()) ==
                                 std::ssize(bytes)
               ? absl::OkStatus()
               : SystemError("write to", path);
  }

  absl::Status Allocate(const std::string& path, uint64_t bytes) override {
    const auto size = static_cast<off_t>(Size(path).value_or(0));
    const auto wanted = static_cast<off_t>(bytes);
    const OpenFile file(path, O_WRONLY | O_CREAT);
    int error = file.fd() < 0 ? errno : 0;
    if (error == 0 && wanted > size)
      error = posix_fallocate(file.fd(), size, wanted - size);
    // A failed allocation may have taken some of the space.
    if (file.fd() >= 0 && ftruncate(file.fd(), error == 0 ? wanted : size) != 0)
      return SystemError("resize", path);
    if (error == ENOSPC || error == EDQUOT)
      return absl::ResourceExhaustedError("the disk is full");
    errno = error;
    return error == 0 ? absl::OkStatus() : SystemError("resize", path);
  }

  absl::Status Sync(const std::string& path) override {
    const OpenFile file(path, O_RDONLY);
    return file.fd() >= 0 && fsync(file.fd()) == 0 ? absl::OkStatus()
                                                   : SystemError("sync", path);
  }

  absl::Status Rename(const std::string& from, const std::string& to) override {
    return rename(from.c_str(), to.c_str()) == 0 ? absl::OkStatus()
                                                 : SystemError("create", to);
  }

  void Remove(const std::string& path) override { unlink(path.c_str()); }

 private:
  absl::Status Create(const std::filesystem::path& path) {
    if (access(path.c_str(), F_OK) == 0 || !path.has_relative_path())
      return absl::OkStatus();
    VANE_RETURN_IF_ERROR(Create(path.parent_path()));
    if (mkdir(path.c_str(), 0700) != 0 && errno != EEXIST)
      return SystemError("create", path.string());
    return Sync(path.has_parent_path() ? path.parent_path().string() : ".");
  }
};

class ThreadWorker final : public Worker {
 public:
  explicit ThreadWorker(Step step)
      : thread_([this, step = std::move(step)] {
          for (absl::Time next = kWhenWoken; Await(next);) next = step();
        }) {}

  ~ThreadWorker() override {
    {
      absl::MutexLock lock(&mutex_);
      stopping_ = woken_ = true;
    }
    thread_.join();
  }

  void Wake() override {
    absl::MutexLock lock(&mutex_);
    woken_ = true;
  }

 private:
  // False when stopping.
  bool Await(absl::Time until) {
    absl::MutexLock lock(&mutex_);
    if (until != kAtOnce)
      mutex_.AwaitWithTimeout(absl::Condition(&woken_), until - SteadyNow());
    woken_ = false;
    return !stopping_;
  }

  absl::Mutex mutex_;
  bool woken_ = false;
  bool stopping_ = false;
  std::thread thread_;
};

class RealEnvironment final : public Environment {
 public:
  absl::Time SteadyNow() override { return vane::SteadyNow(); }
  // Abseil's own clock would follow a jump only after a while.
  Micros WallNow() override {
    return absl::ToUnixMicros(
        absl::FromChrono(std::chrono::system_clock::now()));
  }
  uint64_t Random() override { return RandomId(); }
  FileSystem& files() override { return files_; }
  std::unique_ptr<Worker> StartWorker(Worker::Step step) override {
    return std::make_unique<ThreadWorker>(std::move(step));
  }

 private:
  SystemFiles files_;
};

}  // namespace

Environment& SystemEnvironment() {
  static auto* const environment = new RealEnvironment;
  return *environment;
}

}  // namespace vane
