#ifndef VANE_CORE_FORMATS_FORMATS_METIS_H_
#define VANE_CORE_FORMATS_FORMATS_METIS_H_

#include "absl/strings/string_view.h"

namespace vane::formats {

// METIS files carry no mark, so one without its extension has to be told from
// an edge list by its numbers.
enum class MetisLikeness {
  kContrary,   // It breaks the format's rules.
  kUnclear,    // It breaks none, but shows too little.
  kLike,       // Its lists agree with the header and with each other.
  kAmbiguous,  // They do, but every line is also a pair.
};

// `sample` is the first whole lines of a file; `whole` if it is all of them.
MetisLikeness CompareWithMetis(absl::string_view sample, bool whole);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_FORMATS_METIS_H_
