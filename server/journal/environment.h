#ifndef VANE_SERVER_JOURNAL_ENVIRONMENT_H_
#define VANE_SERVER_JOURNAL_ENVIRONMENT_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "core/edges/edges.h"

// The outside world, as the database and the SQLite journal see it. A
// simulation hands in its own, and so runs the real code from one seed.

namespace vane {

// Files, by their paths. Thread-safe.
class FileSystem {
 public:
  // Holds a directory until it is destroyed.
  class Lock {
   public:
    virtual ~Lock() = default;
  };

  virtual ~FileSystem() = default;

  // The name of the SQLite VFS over the same files. Empty for the system's.
  virtual std::string vfs() const = 0;

  // Creates the directory if need be, so that it outlasts a power cut. Fails if
  // another process holds it.
  virtual absl::StatusOr<std::unique_ptr<Lock>> LockDirectory(
      const std::string& path) = 0;
  // Nothing if there is no such file.
  virtual std::optional<uint64_t> Size(const std::string& path) = 0;
  // OK too if there is no such file.
  virtual absl::Status CheckWritable(const std::string& path) = 0;
  // A small file's bytes. Empty if it cannot be read.
  virtual std::string Read(const std::string& path) = 0;
  // Writes over the start of a file, which it creates if need be. No sync.
  virtual absl::Status Overwrite(const std::string& path,
                                 const std::string& bytes) = 0;
  // Gives a file this size, and the disk space for it. It creates the file if
  // need be. RESOURCE_EXHAUSTED for a full disk, and then the size is as it
  // was.
  virtual absl::Status Allocate(const std::string& path, uint64_t bytes) = 0;
  // Of a file's contents, or of a directory's entries.
  virtual absl::Status Sync(const std::string& path) = 0;
  virtual absl::Status Rename(const std::string& from,
                              const std::string& to) = 0;
  virtual void Remove(const std::string& path) = 0;
};

// What a step returns to be run again at once, or only when it is woken.
inline constexpr absl::Time kAtOnce = absl::InfinitePast();
inline constexpr absl::Time kWhenWoken = absl::InfiniteFuture();

// A helper thread. It runs a step, which may block on files but never on
// another thread, and which returns when to run it again. Destroying the worker
// waits for the step in progress.
class Worker {
 public:
  using Step = std::function<absl::Time()>;

  virtual ~Worker() = default;
  // Has a step start after this call. For any thread.
  virtual void Wake() = 0;
};

// Thread-safe.
class Environment {
 public:
  virtual ~Environment() = default;

  // For timeouts. It never goes back, and its epoch means nothing.
  virtual absl::Time SteadyNow() = 0;
  // The date, for the times of edges. It may jump either way.
  virtual Micros WallNow() = 0;
  virtual uint64_t Random() = 0;
  virtual FileSystem& files() = 0;
  // The first step comes when the worker is first woken.
  virtual std::unique_ptr<Worker> StartWorker(Worker::Step step) = 0;
};

// The real one.
Environment& SystemEnvironment();

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_ENVIRONMENT_H_
