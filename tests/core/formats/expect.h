#ifndef VANE_TESTS_CORE_FORMATS_EXPECT_H_
#define VANE_TESTS_CORE_FORMATS_EXPECT_H_

#include <ostream>
#include <string>

#include "absl/strings/match.h"
#include "gmock/gmock.h"
#include "tests/core/formats/reading.h"

// Matchers for an Outcome.
namespace vane::formats {

inline void PrintTo(const Outcome& outcome, std::ostream* out) {
  *out << "updates: " << outcome.updates.substr(0, 200)
       << "\nerror: " << outcome.error << "\nnotes: " << outcome.notes
       << "warnings: " << outcome.warnings;
}

// NOLINTBEGIN(performance-unnecessary-value-param): the macro's own code.
MATCHER_P(Gives, updates, "") {
  return arg.error.empty() && arg.warnings.empty() && arg.updates == updates;
}

MATCHER_P2(GivesAndWarns, updates, warning, "") {
  return arg.error.empty() && arg.updates == updates &&
         absl::StrContains(arg.warnings, warning);
}

MATCHER_P(Warns, warning, "") {
  return arg.error.empty() && absl::StrContains(arg.warnings, warning);
}

MATCHER_P2(GivesAndNotes, updates, note, "") {
  return arg.error.empty() && arg.updates == updates &&
         absl::StrContains(arg.notes, note);
}

MATCHER_P2(StopsAfter, updates, error, "") {
  return arg.updates == updates && absl::StrContains(arg.error, error);
}

MATCHER_P(Refuses, error, "") {
  return arg.updates.empty() && absl::StrContains(arg.error, error);
}
// NOLINTEND(performance-unnecessary-value-param)

}  // namespace vane::formats

#endif  // VANE_TESTS_CORE_FORMATS_EXPECT_H_
