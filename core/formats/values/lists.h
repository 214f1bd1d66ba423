#ifndef VANE_CORE_FORMATS_VALUES_LISTS_H_
#define VANE_CORE_FORMATS_VALUES_LISTS_H_

#include "absl/strings/string_view.h"

namespace vane::formats {

// Whether `list`, which has a blank before and after each word, has `word`.
inline bool Listed(absl::string_view list, absl::string_view word) {
  if (word.empty() || word.find(' ') != absl::string_view::npos) return false;
  for (size_t at = list.find(word); at != absl::string_view::npos;
       at = list.find(word, at + 1)) {
    if (list[at - 1] == ' ' && list[at + word.size()] == ' ') return true;
  }
  return false;
}

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_VALUES_LISTS_H_
