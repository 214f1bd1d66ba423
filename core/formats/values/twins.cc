#include "core/formats/values/twins.h"

#include <utf8proc.h>

#include <cstdlib>
#include <memory>

#include "core/formats/ids.h"
#include "core/formats/limits.h"

namespace vane::formats {
namespace {

uint64_t HashOfNfc(absl::string_view name) {
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(
      reinterpret_cast<const utf8proc_uint8_t*>(name.data()),
      static_cast<utf8proc_ssize_t>(name.size()), &bytes,
      static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE));
  if (size < 0) return HashName(name);
  const std::unique_ptr<void, void (*)(void*)> owner(bytes, std::free);
  return HashName({reinterpret_cast<char*>(bytes), static_cast<size_t>(size)});
}

}  // namespace

bool NormalForms::FindsTwin(absl::string_view name) {
  const uint64_t written = HashName(name);
  if (found_ || written_.contains(written)) return false;
  const uint64_t composed = HashOfNfc(name);
  if (written_.size() < kMaxComparedNames) {
    written_.insert(written);
    found_ = !composed_.insert(composed).second;
  } else {
    found_ = composed != written || composed_.contains(composed);
  }
  return found_;
}

}  // namespace vane::formats
