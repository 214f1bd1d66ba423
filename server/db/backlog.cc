#include "server/db/backlog.h"

#include <algorithm>
#include <cmath>

#include "server/limits.h"

namespace vane {
namespace {

// A pace is mostly that of this many recent updates.
constexpr double kPaceWeight = 8192;
// Room for commits that take longer than the last ones did.
constexpr double kCommitsOfBacklog = 1.5;
// Commits are timed only when the backlog runs out. So their time fades, and
// the backlog shrinks until that happens again.
constexpr double kCommitHalfLifeSeconds = 0.2;

}  // namespace

absl::Duration Backlog::Estimate(const std::string& graph,
                                 size_t weight) const {
  const auto found = paces_.find(graph);
  const Pace pace = found == paces_.end() ? Pace() : found->second;
  return absl::Seconds(pace.seconds / pace.weight *
                       static_cast<double>(weight));
}

void Backlog::NoteApplied(const std::string& graph, size_t weight,
                          absl::Duration work) {
  // The names of dropped graphs must not pile up.
  if (paces_.size() > 2 * kMaxGraphs) paces_.clear();
  Pace& pace = paces_[graph];
  const auto added = static_cast<double>(weight);
  const double kept = kPaceWeight / (kPaceWeight + added);
  pace = {kept * pace.seconds + absl::ToDoubleSeconds(work),
          kept * pace.weight + added};
}

double Backlog::CommitSeconds(absl::Time now) const {
  const double age = absl::ToDoubleSeconds(now - commit_measured_);
  return commit_seconds_ *
         std::exp2(-std::max(age, 0.0) / kCommitHalfLifeSeconds);
}

absl::Duration Backlog::Limit(absl::Time now) const {
  return std::min(
      kLongestBacklog,
      kShortestBacklog + absl::Seconds(kCommitsOfBacklog * CommitSeconds(now)));
}

void Backlog::NoteAwaitedCommit(absl::Duration delay, absl::Time now) {
  // A rare stall of the disk must not lengthen every later write's wait, so the
  // backlog grows only by running out again and again.
  const double seconds =
      absl::ToDoubleSeconds(std::min(delay, Limit(now) * 3 / 2));
  commit_seconds_ = (CommitSeconds(now) + seconds) / 2;
  commit_measured_ = now;
}

}  // namespace vane
