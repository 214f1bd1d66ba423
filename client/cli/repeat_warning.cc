#include "client/cli/repeat_warning.h"

#include <string>
#include <utility>

#include "absl/hash/hash.h"
#include "client/cli/output.h"

namespace vane {

bool RepeatWarning::GivenBefore(Vertex u, Vertex v) {
  if (!directed_ && v < u) std::swap(u, v);
  const uint64_t pair = absl::HashOf(u.number, u.name, v.number, v.name);
  return given_.size() < kMaxRemembered ? !given_.insert(pair).second
                                        : given_.contains(pair);
}

void RepeatWarning::Check(const Edges& updates,
                          absl::Span<const Outcome> outcomes) {
  for (size_t i = 0; i < outcomes.size() && !warned_; ++i) {
    const bool updated = outcomes[i] == Outcome::kUpdated;
    if (!updated && (was_empty_ || given_.size() == kMaxRemembered)) continue;
    const bool again = was_empty_ || GivenBefore(updates.u[i], updates.v[i]);
    if (!updated || !again) continue;
    std::string pair;
    AppendEnds(updates.u[i], updates.v[i], false, &pair);
    warn_(
        "the pair " + pair +
        " comes again with another time or weight, and only its last row "
        "counts; to keep the newest, a total or every event, create the graph "
        "with --repeats=latest, add or keep");
    warned_ = true;
  }
}

}  // namespace vane
