#include "core/formats/values/twins.h"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "core/formats/ids.h"
#include "core/formats/limits.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

constexpr absl::string_view kTwinWarnings[] = {
    " may differ from another only in Unicode normal form, so they are two "
    "vertices; to join them, normalize the file: uconv -x any-nfc",
    " may differ from another only in an invisible character, such as a "
    "no-break space, so they are two vertices; to join them, remove it"};

// In NFC, with a blank for any kind of space, and without what is not shown.
std::string LookOf(absl::string_view name, bool* invisible) {
  const auto replace = [](utf8proc_int32_t point, void* found) {
    constexpr utf8proc_int32_t kIgnored = 0x200B;
    if (point >= ' ' && point < 0x7F) return point;
    const utf8proc_property_t& kind = *utf8proc_get_property(point);
    const bool space = kind.category == UTF8PROC_CATEGORY_ZS;
    const bool control = kind.category == UTF8PROC_CATEGORY_CC;
    *static_cast<bool*>(found) |= space || control || kind.ignorable != 0;
    return space ? ' ' : control ? kIgnored : point;
  };
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t size = utf8proc_map_custom(
      reinterpret_cast<const utf8proc_uint8_t*>(name.data()),
      static_cast<utf8proc_ssize_t>(name.size()), &bytes,
      static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE |
                                     UTF8PROC_IGNORE),
      replace, invisible);
  if (size < 0) return std::string(name);
  const std::unique_ptr<void, void (*)(void*)> owner(bytes, std::free);
  const absl::string_view look(reinterpret_cast<char*>(bytes), size);
  return std::string(*invisible ? Trim(look) : look);
}

}  // namespace

absl::string_view Twins::Check(absl::string_view name) {
  const uint64_t written = HashName(name);
  const uint64_t spelling = written & ~uint64_t{1};
  auto found = spellings_.find(written);
  if (found != spellings_.end() && found->second == spelling) return "";
  bool invisible = false;
  const std::string look =
      std::all_of(name.begin(), name.end(), absl::ascii_isprint)
          ? std::string(name)
          : LookOf(name, &invisible);
  const bool ascii = IsAscii(look);
  const uint64_t key = look == name ? written : HashName(look);
  found = spellings_.find(key);
  if (found != spellings_.end()) {
    if (found->second == spelling + invisible) return "";
    invisible |= (found->second & 1) != 0;
  } else if (spellings_.size() < kMaxComparedNames &&
             !(ascii && forgot_ascii_)) {
    spellings_.emplace(key, spelling + invisible);
    awaits_ascii_ |= ascii && invisible && !told_[1];
    return "";
  } else if (key == written) {
    return "";  // Only an unusual spelling is suspected of a forgotten twin.
  }
  awaits_ascii_ &= !invisible;
  return std::exchange(told_[invisible], true) ? "" : kTwinWarnings[invisible];
}

}  // namespace vane::formats
