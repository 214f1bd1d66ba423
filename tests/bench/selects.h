#ifndef VANE_TESTS_BENCH_SELECTS_H_
#define VANE_TESTS_BENCH_SELECTS_H_

#include <map>
#include <string>

#include "tests/bench/measures.h"

namespace vane {

// Times one call after another, for each of the ids `subjects` in turn: a
// Select with the id as $me or, given a `port`, a Lua `script` with it as
// ARGV[1]. The figure "check" depends on the ids of every answer, and on their
// order.
Figures MeasureSelect(const std::map<std::string, std::string>& given);

}  // namespace vane

#endif  // VANE_TESTS_BENCH_SELECTS_H_
