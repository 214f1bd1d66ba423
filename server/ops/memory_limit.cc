#include "server/ops/memory_limit.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/text_file.h"

namespace vane {
namespace {

// cgroup v1 writes "no limit" as a number near 2^63.
constexpr uint64_t kUnlimited = uint64_t{1} << 60;
// For the program, its buffers and its journal.
constexpr uint64_t kOverhead = uint64_t{128} << 20;

// The lowest limit in `file` of the cgroup and its ancestors.
uint64_t LowestLimit(const std::filesystem::path& mount,
                     std::filesystem::path group, const char* file) {
  uint64_t lowest = kUnlimited;
  for (;; group = group.parent_path()) {
    uint64_t limit = 0;
    if (absl::SimpleAtoi(ReadTextFile(mount / group / file).value_or(""),
                         &limit))
      lowest = std::min(lowest, limit);
    if (group.empty()) return lowest;
  }
}

}  // namespace

absl::StatusOr<uint64_t> ParseSize(absl::string_view text) {
  const std::string lower = absl::AsciiStrToLower(text);
  absl::string_view number =
      absl::StripSuffix(absl::StripSuffix(lower, "b"), "i");
  const size_t unit = number.empty()
                          ? std::string::npos
                          : absl::string_view("kmgt").find(number.back());
  if (unit != std::string::npos) number.remove_suffix(1);
  double bytes = 0;
  if (absl::SimpleAtod(number, &bytes)) {
    bytes = std::ldexp(bytes, unit == std::string::npos
                                  ? 0
                                  : 10 * (static_cast<int>(unit) + 1));
    if (bytes >= 0 && bytes < static_cast<double>(kUnlimited))
      return static_cast<uint64_t>(std::ceil(bytes));
  }
  return absl::InvalidArgumentError("takes a size such as 512M or 4G");
}

uint64_t DefaultMemoryLimit(const std::string& root) {
  uint64_t limit = kUnlimited;
  const std::string groups =
      ReadTextFile(root + "/proc/self/cgroup").value_or("");
  for (const absl::string_view line : absl::StrSplit(groups, '\n')) {
    const std::vector<std::string> fields =
        absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() != 3) continue;
    const std::filesystem::path group =
        std::filesystem::path(fields[2]).relative_path();
    // Past memory.high the kernel does not kill, but throttles the process.
    if (fields[1].empty())
      limit = std::min(
          {limit, LowestLimit(root + "/sys/fs/cgroup", group, "memory.max"),
           LowestLimit(root + "/sys/fs/cgroup", group, "memory.high")});
    if (fields[1] == "memory")
      limit = std::min(limit, LowestLimit(root + "/sys/fs/cgroup/memory", group,
                                          "memory.limit_in_bytes"));
  }
  if (limit == kUnlimited) return 0;
  return std::max(limit / 4, (limit - std::min(limit, kOverhead)) / 5 * 4);
}

}  // namespace vane
