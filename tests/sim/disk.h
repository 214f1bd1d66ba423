#ifndef VANE_TESTS_SIM_DISK_H_
#define VANE_TESTS_SIM_DISK_H_

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "server/journal/environment.h"
#include "tests/sim/support.h"

namespace vane::sim {

// One directory in memory, which knows what a power cut would leave of it. One
// may exist at a time.
//
// A write is in the system's cache until its file is synced, and a new name
// until the directory is. A failed sync leaves them there.
class SimDisk final : public FileSystem {
 public:
  static constexpr char kDirectory[] = "/data";

  enum Operation { kRead, kWrite, kSync, kName };
  enum Result { kDone, kFull, kError };

  struct File {
    struct Change {
      uint64_t offset;
      std::string bytes;  // None: the file was cut at `offset`.
    };
    std::string cached;
    std::string durable;
    std::vector<Change> unsynced;
  };

  explicit SimDisk(Dice* dice);
  ~SimDisk() override;

  // Called before each operation, which fails if it returns false. It may halt
  // the disk or fill it.
  std::function<bool(Operation)> before = [](Operation) { return true; };
  // No file can grow.
  bool full = false;
  // Syncs succeed and do nothing.
  bool ignores_syncs = false;
  // Operations that have failed, other than on a halted disk.
  uint64_t failed_syncs = 0;
  uint64_t other_failures = 0;

  // The process has died: nothing that its code still does has any effect.
  void Halt() { halted_ = true; }
  bool halted() const { return halted_; }
  // Once all its files are closed.
  void Resume() { halted_ = false; }
  // Keeps a random choice of the unsynced names and sectors.
  void CutPower();
  uint64_t bytes_used() const;

  // For the VFS. Open() gives null if it fails.
  std::shared_ptr<File> Open(const std::string& path, bool create);
  bool Allows(Operation operation);
  Result WriteAt(File& file, uint64_t offset, absl::string_view bytes);
  bool Truncate(File& file, uint64_t size);
  bool SyncFile(File& file);
  bool Unlink(const std::string& path);

  std::string vfs() const override { return "simulated"; }
  absl::StatusOr<std::unique_ptr<Lock>> LockDirectory(
      const std::string& path) override;
  std::optional<uint64_t> Size(const std::string& path) override;
  absl::Status CheckWritable(const std::string& /*path*/) override {
    return absl::OkStatus();
  }
  std::string Read(const std::string& path) override;
  absl::Status Overwrite(const std::string& path,
                         const std::string& bytes) override;
  absl::Status Allocate(const std::string& path, uint64_t bytes) override;
  absl::Status Sync(const std::string& path) override;
  absl::Status Rename(const std::string& from, const std::string& to) override;
  void Remove(const std::string& path) override { Unlink(path); }

 private:
  // As a change to the directory, a null file removes its name.
  using Names = std::map<std::string, std::shared_ptr<File>>;

  void ChangeNames(Names change);
  void LoseWrites(File& file);

  Dice& dice_;
  Names names_;
  Names durable_names_;
  std::vector<Names> unsynced_names_;
  bool halted_ = false;
  std::weak_ptr<int> lock_;
};

// Points the SQLite VFS at `disk`, which may be null: vfs.cc
void MountForSqlite(SimDisk* disk);

}  // namespace vane::sim

#endif  // VANE_TESTS_SIM_DISK_H_
