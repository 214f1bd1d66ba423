#ifndef VANE_CORE_FORMATS_VALUES_TWINS_H_
#define VANE_CORE_FORMATS_VALUES_TWINS_H_

#include <cstdint>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/string_view.h"

namespace vane::formats {

// Finds names that look the same but differ in Unicode normal form, such as é
// written as one character and as e with an accent.
class NormalForms {
 public:
  // Whether UTF-8 `name` is another spelling of an earlier one. It says so only
  // once. After kMaxComparedNames, any new name that is not in NFC counts.
  bool FindsTwin(absl::string_view name);

 private:
  // Hashes of the names as written, and of their NFC forms.
  absl::flat_hash_set<uint64_t> written_;
  absl::flat_hash_set<uint64_t> composed_;
  bool found_ = false;
};

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_VALUES_TWINS_H_
