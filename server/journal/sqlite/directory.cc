#include "server/journal/sqlite/directory.h"

#include "core/base/status_macros.h"
#include "server/journal/bytes.h"
#include "server/journal/codec.h"

namespace vane {

absl::Status Directory::CheckWritable() const {
  for (const char* suffix : {"", "-wal", "-shm"})
    VANE_RETURN_IF_ERROR(files_.CheckWritable(database() + suffix));
  return files_.CheckWritable(mark());
}

std::string Directory::StartDraft() const {
  std::string draft = database() + ".new";
  for (const char* suffix : {"", "-journal", "-wal", "-shm"})
    files_.Remove(draft + suffix);
  return draft;
}

absl::Status Directory::PublishDraft() const {
  const std::string draft = database() + ".new";
  VANE_RETURN_IF_ERROR(files_.Sync(draft));
  VANE_RETURN_IF_ERROR(files_.Rename(draft, database()));
  return files_.Sync(path_);
}

uint64_t Directory::ReadMark() const {
  const std::string sealed = files_.Read(mark());
  ByteReader in = ByteReader::Unseal(sealed);
  in.Varint();
  return in.Fixed();
}

void Directory::WriteMark(uint64_t revision) const {
  std::string bytes;
  PutVarint(&bytes, kFormatVersion);
  PutFixed(&bytes, revision);
  files_.Overwrite(mark(), Seal(bytes)).IgnoreError();
}

}  // namespace vane
