#include "core/lab/gnuplot.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/filter.h"

namespace vane {

// Inside single quotes gnuplot expands no escape, backquote or macro. Doubling
// is its rule for a quote, but its scanner misreads that at a string's start,
// so a quote is joined on in double quotes instead.
std::string GnuplotText(absl::string_view text) {
  std::string literal = "'";
  for (const char c : text) {
    if (c == '\'') {
      absl::StrAppend(&literal, R"('."\047".')");
    } else {
      literal.push_back(absl::ascii_iscntrl(c) ? ' ' : c);
    }
  }
  return literal + "'";
}

absl::StatusOr<std::string> RunGnuplot(absl::string_view script) {
  return RunFilter(
      {.command = {"gnuplot", "--default-settings"},
       .if_missing =
           "plots need gnuplot on the PATH; on Debian, install gnuplot-nox",
       .if_failed = "gnuplot failed; plots need version 5 or later"},
      script);
}

}  // namespace vane
