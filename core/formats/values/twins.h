#ifndef VANE_CORE_FORMATS_VALUES_TWINS_H_
#define VANE_CORE_FORMATS_VALUES_TWINS_H_

#include <cstdint>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/string_view.h"

namespace vane::formats {

// Finds names that look the same but differ: in Unicode normal form, as é does
// from e with an accent, or in invisible characters such as a no-break space.
class Twins {
 public:
  // What to tell the user about UTF-8 `name`, if it may be another spelling of
  // an earlier one, or else empty. Each of the two kinds is told once.
  absl::string_view Check(absl::string_view name);

  // Hashing every name in ASCII would slow the usual file. So after
  // ForgetAscii, those need a Check only while some other name looks like one.
  bool wants_ascii() const { return !forgot_ascii_ || awaits_ascii_; }
  void ForgetAscii() { forgot_ascii_ = true; }

 private:
  // From the hash of how a name looks to the hash of its first spelling. The
  // lowest bit of that says whether it has an invisible character.
  absl::flat_hash_map<uint64_t, uint64_t> spellings_;
  bool forgot_ascii_ = false;
  bool awaits_ascii_ = false;
  bool told_[2] = {};  // Of normal forms, and of invisible characters.
};

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_VALUES_TWINS_H_
