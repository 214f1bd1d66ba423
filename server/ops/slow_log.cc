#include "server/ops/slow_log.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/edges/validate.h"
#include "server/limits.h"
#include "server/ops/log.h"

namespace vane {

void SlowLog::Write(absl::string_view call, absl::string_view token,
                    const Receipt& receipt, absl::StatusCode code,
                    absl::Duration total, absl::Time now) {
  if (now >= second_ends_) {
    second_ends_ = now + absl::Seconds(1);
    lines_ = 0;
  }
  if (++lines_ > kSlowLinesPerSecond) {
    ++skipped_;
    return;
  }
  std::string graphs;
  // A name that no graph can have might pass for more of the line.
  for (const std::string& name : receipt.graphs)
    absl::StrAppend(&graphs, graphs.empty() ? "" : ",",
                    ValidateGraphName(name).ok() ? name : "?");
  const absl::Duration work = std::min(receipt.work, total);
  std::string line = absl::StrFormat(
      "slow call=%s graph=%s token=%s wait=%.1fms work=%.1fms status=%s", call,
      graphs.empty() ? "-" : graphs, token.empty() ? "-" : token,
      absl::ToDoubleMilliseconds(total - work),
      absl::ToDoubleMilliseconds(work), absl::StatusCodeToString(code));
  if (skipped_ > 0)
    absl::StrAppend(&line, " skipped=", std::exchange(skipped_, 0));
  LogInfo(line);
}

}  // namespace vane
