#include "tests/sim/support.h"

#include <cstdio>
#include <cstdlib>

#include "server/journal/bytes.h"

namespace vane::sim {
namespace {

uint64_t story_digest = 0;

}  // namespace

std::map<std::string, uint64_t>& Counts() {
  static std::map<std::string, uint64_t> counts;
  return counts;
}

void TraceLine(const std::string& line) {
  story_digest = Checksum(line, story_digest);
  if (tracing) std::fprintf(stderr, "%s\n", line.c_str());
}

uint64_t StoryDigest() { return story_digest; }

void Break(const char* promise, const std::string& details) {
  std::fprintf(stderr, "broken promise: %s\n  %s\n", promise, details.c_str());
  std::_Exit(1);
}

}  // namespace vane::sim
