#ifndef VANE_CORE_BASE_FILTER_H_
#define VANE_CORE_BASE_FILTER_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace vane {

// Another program, which reads stdin and writes stdout.
struct FilterProgram {
  // Its name, which is looked up on the PATH, and its arguments.
  std::vector<std::string> command;
  // The messages of the two errors that users can put right.
  std::string if_missing;
  std::string if_failed;
};

// Runs it with no shell, and returns what it wrote.
absl::StatusOr<std::string> RunFilter(FilterProgram program,
                                      absl::string_view input);

}  // namespace vane

#endif  // VANE_CORE_BASE_FILTER_H_
