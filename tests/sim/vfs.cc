// SQLite's way to a SimDisk. It does what SQLite's own VFS does on Unix.

#include <sqlite3.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <new>

#include "tests/sim/disk.h"

namespace vane::sim {
namespace {

SimDisk* mounted = nullptr;

// What the open handles of one file share. It goes with the last of them.
struct Sharing {
  std::deque<std::string> regions;  // The write-ahead log's index.
  std::set<struct Handle*> handles;
};

struct Handle {
  sqlite3_file base;
  std::shared_ptr<SimDisk::File> file;
  std::shared_ptr<Sharing> sharing;
  bool name_unsynced = false;
  int lock = SQLITE_LOCK_NONE;
  bool mapped = false;
  // A bit for each lock of the index.
  unsigned shared_locks = 0;
  unsigned exclusive_locks = 0;
};

Handle& HandleOf(sqlite3_file* file) {
  return *reinterpret_cast<Handle*>(file);
}

template <typename Test>
bool AnyOther(const Handle& handle, Test test) {
  const std::set<Handle*>& all = handle.sharing->handles;
  return std::any_of(all.begin(), all.end(), [&](const Handle* other) {
    return other != &handle && test(*other);
  });
}

int CloseFile(sqlite3_file* file) {
  Handle& handle = HandleOf(file);
  handle.sharing->handles.erase(&handle);
  handle.~Handle();
  return SQLITE_OK;
}

int ReadFile(sqlite3_file* file, void* out, int count, sqlite3_int64 offset) {
  if (!mounted->Allows(SimDisk::kRead)) return SQLITE_IOERR_READ;
  const std::string& bytes = HandleOf(file).file->cached;
  const size_t got = bytes.copy(static_cast<char*>(out), count,
                                std::min<size_t>(offset, bytes.size()));
  std::memset(static_cast<char*>(out) + got, 0, count - got);
  return static_cast<int>(got) == count ? SQLITE_OK : SQLITE_IOERR_SHORT_READ;
}

int WriteFile(sqlite3_file* file, const void* bytes, int count,
              sqlite3_int64 offset) {
  const SimDisk::Result result = mounted->WriteAt(
      *HandleOf(file).file, offset,
      {static_cast<const char*>(bytes), static_cast<size_t>(count)});
  if (result == SimDisk::kDone) return SQLITE_OK;
  return result == SimDisk::kFull ? SQLITE_FULL : SQLITE_IOERR_WRITE;
}

int SyncHandle(sqlite3_file* file, int /*flags*/) {
  Handle& handle = HandleOf(file);
  if (!mounted->SyncFile(*handle.file) ||
      (handle.name_unsynced && !mounted->Sync(SimDisk::kDirectory).ok()))
    return SQLITE_IOERR_FSYNC;
  handle.name_unsynced = false;
  return SQLITE_OK;
}

int LockFile(sqlite3_file* file, int level) {
  Handle& handle = HandleOf(file);
  const int conflict = level == SQLITE_LOCK_SHARED     ? SQLITE_LOCK_PENDING
                       : level == SQLITE_LOCK_RESERVED ? SQLITE_LOCK_RESERVED
                                                       : SQLITE_LOCK_SHARED;
  if (AnyOther(handle, [&](auto& other) { return other.lock >= conflict; }))
    return SQLITE_BUSY;
  handle.lock = std::max(handle.lock, level);
  return SQLITE_OK;
}

int MapIndex(sqlite3_file* file, int region, int size, int extend,
             void volatile** out) {
  HandleOf(file).mapped = true;
  std::deque<std::string>& regions = HandleOf(file).sharing->regions;
  *out = nullptr;
  if (region >= std::ssize(regions)) {
    if (extend == 0) return SQLITE_OK;
    if (mounted->full) {
      ++mounted->other_failures;
      return SQLITE_IOERR_SHMSIZE;
    }
    regions.resize(region + 1, std::string(size, '\0'));
  }
  *out = regions[region].data();
  return SQLITE_OK;
}

int LockIndex(sqlite3_file* file, int first, int count, int flags) {
  Handle& handle = HandleOf(file);
  const unsigned bits = ((1U << count) - 1) << first;
  if ((flags & SQLITE_SHM_UNLOCK) != 0) {
    handle.shared_locks &= ~bits;
    handle.exclusive_locks &= ~bits;
    return SQLITE_OK;
  }
  const bool exclusive = (flags & SQLITE_SHM_EXCLUSIVE) != 0;
  if (AnyOther(handle, [&](auto& other) {
        return (other.exclusive_locks | (exclusive ? other.shared_locks : 0)) &
               bits;
      }))
    return SQLITE_BUSY;
  (exclusive ? handle.exclusive_locks : handle.shared_locks) |= bits;
  return SQLITE_OK;
}

int UnmapIndex(sqlite3_file* file, int /*remove*/) {
  Handle& handle = HandleOf(file);
  handle.mapped = false;
  handle.shared_locks = handle.exclusive_locks = 0;
  if (!AnyOther(handle, [](auto& other) { return other.mapped; }))
    handle.sharing->regions.clear();
  return SQLITE_OK;
}

constexpr sqlite3_io_methods kFileMethods = {
    .iVersion = 2,
    .xClose = CloseFile,
    .xRead = ReadFile,
    .xWrite = WriteFile,
    .xTruncate =
        [](sqlite3_file* file, sqlite3_int64 size) {
          return mounted->Truncate(*HandleOf(file).file, size)
                     ? SQLITE_OK
                     : SQLITE_IOERR_TRUNCATE;
        },
    .xSync = SyncHandle,
    .xFileSize =
        [](sqlite3_file* file, sqlite3_int64* size) {
          *size = std::ssize(HandleOf(file).file->cached);
          return SQLITE_OK;
        },
    .xLock = LockFile,
    .xUnlock =
        [](sqlite3_file* file, int level) {
          HandleOf(file).lock = std::min(HandleOf(file).lock, level);
          return SQLITE_OK;
        },
    .xCheckReservedLock =
        [](sqlite3_file* file, int* held) {
          *held = AnyOther(HandleOf(file), [](auto& other) {
            return other.lock >= SQLITE_LOCK_RESERVED;
          });
          return SQLITE_OK;
        },
    .xFileControl = [](sqlite3_file*, int, void*) { return SQLITE_NOTFOUND; },
    .xSectorSize = [](sqlite3_file*) { return 4096; },
    .xDeviceCharacteristics =
        [](sqlite3_file*) { return SQLITE_IOCAP_POWERSAFE_OVERWRITE; },
    .xShmMap = MapIndex,
    .xShmLock = LockIndex,
    .xShmBarrier = [](sqlite3_file*) {},
    .xShmUnmap = UnmapIndex};

int OpenHandle(sqlite3_vfs* /*vfs*/, const char* path, sqlite3_file* file,
               int flags, int* granted) {
  static std::map<SimDisk::File*, std::weak_ptr<Sharing>> open_files;
  file->pMethods = nullptr;
  const bool create = (flags & SQLITE_OPEN_CREATE) != 0;
  const std::shared_ptr<SimDisk::File> opened =
      path == nullptr ? std::make_shared<SimDisk::File>()
                      : mounted->Open(path, create);
  if (opened == nullptr) return SQLITE_CANTOPEN;
  std::shared_ptr<Sharing> sharing = open_files[opened.get()].lock();
  if (sharing == nullptr)
    open_files[opened.get()] = sharing = std::make_shared<Sharing>();
  const bool journal =
      (flags & (SQLITE_OPEN_MAIN_JOURNAL | SQLITE_OPEN_WAL)) != 0;
  sharing->handles.insert(
      new (file) Handle{{&kFileMethods}, opened, sharing, create && journal});
  if (granted != nullptr) *granted = flags;
  return SQLITE_OK;
}

sqlite3_vfs simulated_vfs = {
    .iVersion = 1,
    .szOsFile = sizeof(Handle),
    .mxPathname = 256,
    .zName = "simulated",
    .xOpen = OpenHandle,
    .xDelete =
        [](sqlite3_vfs*, const char* path, int sync) {
          return mounted->Unlink(path) &&
                         (sync == 0 || mounted->Sync(SimDisk::kDirectory).ok())
                     ? SQLITE_OK
                     : SQLITE_IOERR_DELETE;
        },
    .xAccess =
        [](sqlite3_vfs*, const char* path, int /*flags*/, int* exists) {
          *exists = mounted->Size(path).value_or(0) > 0;
          return SQLITE_OK;
        },
    .xFullPathname =
        [](sqlite3_vfs*, const char* path, int size, char* out) {
          sqlite3_snprintf(size, out, "%s", path);
          return SQLITE_OK;
        },
    .xRandomness =
        [](sqlite3_vfs*, int size, char* out) {
          std::memset(out, 0, size);
          return size;
        },
    .xSleep = [](sqlite3_vfs*, int micros) { return micros; },
    .xCurrentTime =
        [](sqlite3_vfs*, double* days) {
          *days = 0;
          return SQLITE_OK;
        }};

}  // namespace

void MountForSqlite(SimDisk* disk) {
  mounted = disk;
  // SQLite seeds its salts from the default VFS.
  sqlite3_vfs_register(&simulated_vfs, /*makeDflt=*/1);
  sqlite3_randomness(0, nullptr);
}

}  // namespace vane::sim
