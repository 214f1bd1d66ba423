#include "server/journal/sqlite/reserve.h"

#include <algorithm>

namespace vane {
namespace {

// The part for the drop and the snapshot: a share of the database, within
// bounds.
constexpr uint64_t kReserveDivisor = 16;
constexpr uint64_t kLeastReserve = uint64_t{128} << 10;
constexpr uint64_t kMostReserve = uint64_t{256} << 20;

}  // namespace

uint64_t Reserve::Needed(uint64_t bytes) const {
  const uint64_t file =
      directory_.files().Size(directory_.database()).value_or(0);
  return bytes - std::min(bytes, file) +
         std::clamp(bytes / kReserveDivisor, kLeastReserve, kMostReserve);
}

uint64_t Reserve::size() {
  if (!size_) size_ = directory_.files().Size(directory_.reserve()).value_or(0);
  return *size_;
}

absl::Status Reserve::Resize(uint64_t bytes) {
  size_.reset();
  return directory_.files().Allocate(directory_.reserve(), bytes);
}

absl::Status Reserve::Cover(uint64_t bytes) {
  const uint64_t needed = Needed(bytes);
  // It grows by more than it must, so that few commits wait for that.
  if (size() >= needed || Resize(needed + needed / 4).ok())
    return absl::OkStatus();
  const absl::Status status = Resize(needed);
  // A file that cannot be made for another reason does not stop writes.
  return absl::IsResourceExhausted(status) ? status : absl::OkStatus();
}

void Reserve::Trim(uint64_t bytes) {
  if (const uint64_t needed = Needed(bytes); size() > needed + needed / 2)
    Resize(needed).IgnoreError();
}

void Reserve::Release() { Resize(0).IgnoreError(); }

}  // namespace vane
