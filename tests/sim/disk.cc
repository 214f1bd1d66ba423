#include "tests/sim/disk.h"

#include <algorithm>
#include <utility>

namespace vane::sim {
namespace {

constexpr uint64_t kSectorBytes = 512;

void Put(std::string& contents, uint64_t offset, absl::string_view bytes) {
  if (bytes.empty()) return contents.resize(offset);
  contents.resize(std::max(contents.size(), offset + bytes.size()));
  bytes.copy(contents.data() + offset, bytes.size());
}

template <typename Names>
void ApplyNames(const Names& change, Names& names) {
  for (const auto& [name, file] : change) {
    names.erase(name);
    if (file != nullptr) names[name] = file;
  }
}

absl::Status DiskStatus(bool done) {
  return done ? absl::OkStatus() : absl::UnavailableError("the disk failed");
}

struct DirectoryLock final : FileSystem::Lock {
  std::shared_ptr<int> held = std::make_shared<int>();
};

}  // namespace

SimDisk::SimDisk(Dice* dice) : dice_(*dice) { MountForSqlite(this); }

SimDisk::~SimDisk() { MountForSqlite(nullptr); }

bool SimDisk::Allows(Operation operation) {
  if (halted_) return false;
  const bool allowed = before(operation);
  if (!allowed && !halted_)
    ++(operation == kSync ? failed_syncs : other_failures);
  return allowed && !halted_;
}

void SimDisk::ChangeNames(Names change) {
  ApplyNames(change, names_);
  unsynced_names_.push_back(std::move(change));
}

std::shared_ptr<SimDisk::File> SimDisk::Open(const std::string& path,
                                             bool create) {
  if (!Allows(kName)) return nullptr;
  if (!names_.contains(path)) {
    if (!create) return nullptr;
    ChangeNames({{path, std::make_shared<File>()}});
  }
  return names_[path];
}

SimDisk::Result SimDisk::WriteAt(File& file, uint64_t offset,
                                 absl::string_view bytes) {
  if (!Allows(kWrite)) return kError;
  Result result = kDone;
  if (const uint64_t size = file.cached.size();
      full && offset + bytes.size() > size) {
    bytes = bytes.substr(0, size - std::min(size, offset));
    result = kFull;
    ++other_failures;
  }
  if (bytes.empty()) return result;
  Put(file.cached, offset, bytes);
  file.unsynced.push_back({offset, std::string(bytes)});
  return result;
}

bool SimDisk::Truncate(File& file, uint64_t size) {
  if (!Allows(kWrite)) return false;
  file.cached.resize(size);
  file.unsynced.push_back({size, ""});
  return true;
}

bool SimDisk::SyncFile(File& file) {
  if (!Allows(kSync)) return false;
  if (ignores_syncs) return true;
  for (const File::Change& change : std::exchange(file.unsynced, {}))
    Put(file.durable, change.offset, change.bytes);
  return true;
}

bool SimDisk::Unlink(const std::string& path) {
  if (!Allows(kName)) return false;
  ChangeNames({{path, nullptr}});
  return true;
}

void SimDisk::LoseWrites(File& file) {
  const auto percent_lost = dice_.Of<uint64_t>({0, 2, 20, 50, 100});
  for (const File::Change& change : std::exchange(file.unsynced, {})) {
    if (dice_.Below(100) < percent_lost) continue;
    if (change.bytes.empty() || dice_.Below(200) >= percent_lost) {
      Put(file.durable, change.offset, change.bytes);
      continue;
    }
    // A torn write: some of its sectors arrive.
    const absl::string_view bytes = change.bytes;
    for (uint64_t done = 0; done < bytes.size();) {
      const uint64_t at = change.offset + done;
      const uint64_t count = kSectorBytes - at % kSectorBytes;
      if (dice_.OneIn(2)) Put(file.durable, at, bytes.substr(done, count));
      done += count;
    }
  }
  file.cached = file.durable;
}

void SimDisk::CutPower() {
  for (const Names& change : std::exchange(unsynced_names_, {})) {
    if (dice_.OneIn(2)) ApplyNames(change, durable_names_);
  }
  names_ = durable_names_;
  for (const auto& [name, file] : names_) LoseWrites(*file);
}

uint64_t SimDisk::bytes_used() const {
  uint64_t bytes = 0;
  for (const auto& [name, file] : names_) bytes += file->cached.size();
  return bytes;
}

absl::StatusOr<std::unique_ptr<FileSystem::Lock>> SimDisk::LockDirectory(
    const std::string& /*path*/) {
  if (!lock_.expired()) return absl::FailedPreconditionError("it is in use");
  auto lock = std::make_unique<DirectoryLock>();
  lock_ = lock->held;
  return lock;
}

std::optional<uint64_t> SimDisk::Size(const std::string& path) {
  const auto found = names_.find(path);
  if (found == names_.end()) return std::nullopt;
  return found->second->cached.size();
}

std::string SimDisk::Read(const std::string& path) {
  const std::shared_ptr<File> file = Open(path, false);
  return file == nullptr ? "" : file->cached;
}

absl::Status SimDisk::Overwrite(const std::string& path,
                                const std::string& bytes) {
  const std::shared_ptr<File> file = Open(path, true);
  return DiskStatus(file != nullptr && WriteAt(*file, 0, bytes) == kDone);
}

absl::Status SimDisk::Allocate(const std::string& path, uint64_t bytes) {
  const std::shared_ptr<File> file = Open(path, true);
  if (file == nullptr) return DiskStatus(false);
  if (!full || bytes <= file->cached.size())
    return DiskStatus(Truncate(*file, bytes));
  ++other_failures;
  return absl::ResourceExhaustedError("the disk is full");
}

absl::Status SimDisk::Sync(const std::string& path) {
  if (path != kDirectory) {
    const std::shared_ptr<File> file = Open(path, false);
    return DiskStatus(file != nullptr && SyncFile(*file));
  }
  if (!Allows(kSync)) return DiskStatus(false);
  durable_names_ = names_;
  unsynced_names_.clear();
  return absl::OkStatus();
}

absl::Status SimDisk::Rename(const std::string& from, const std::string& to) {
  const std::shared_ptr<File> file = Open(from, false);
  if (file != nullptr) ChangeNames({{from, nullptr}, {to, file}});
  return DiskStatus(file != nullptr);
}

}  // namespace vane::sim
