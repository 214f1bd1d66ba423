#include "client/cli/copy/follow.h"

#include <algorithm>
#include <thread>
#include <utility>

#include "absl/time/clock.h"
#include "client/internal/cluster.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

constexpr absl::Duration kPoll = absl::Milliseconds(50);
constexpr absl::Duration kReportEvery = absl::Seconds(1);

// The running copiers, by graph.
class Copiers {
 public:
  Copiers(CopyJob* job, std::string only)
      : job_(*job), only_(std::move(only)) {}
  ~Copiers() { job_.cancelled = true; }

  // Starts a copier for each new graph, and returns the progress of all, or the
  // error of one that has failed.
  absl::StatusOr<ProgressByGraph> Refresh() {
    for (auto next = running_.begin(); next != running_.end();) {
      const auto outcome = next->second.copier.progress().outcome;
      if (outcome) VANE_RETURN_IF_ERROR(*outcome);
      next = outcome ? running_.erase(next) : std::next(next);
    }
    VANE_ASSIGN_OR_RETURN(const GraphMap graphs,
                          job_.source.Graphs(only_, job_.patient));
    for (const auto& [name, options] : graphs)
      running_.try_emplace(name, &job_, name);
    ProgressByGraph all;
    for (const auto& [name, running] : running_) {
      all[name] = running.copier.progress();
      // It is behind until it has dropped the graph on the target.
      if (!graphs.contains(name)) all[name].revisions.clear();
    }
    return all;
  }

 private:
  struct Running {
    Running(CopyJob* job, const std::string& name)
        : copier(job, name), thread([this] { copier.Run(); }) {}

    GraphCopier copier;
    std::jthread thread;
  };

  CopyJob& job_;
  const std::string only_;
  std::map<std::string, Running> running_;
};

FollowState StateAgainst(const Revisions& goal, const ProgressByGraph& all) {
  FollowState state;
  Revisions reached = goal;
  bool exporting = false;
  for (const auto& [name, graph] : all) {
    state.edges += graph.edges;
    state.changes += graph.changes;
    exporting |= graph.revisions.empty();
    for (size_t shard = 0; shard < graph.revisions.size(); ++shard)
      reached[shard] = std::min(reached[shard], graph.revisions[shard]);
  }
  if (exporting) return state;
  state.lag = 0;
  for (size_t shard = 0; shard < goal.size(); ++shard)
    *state.lag += goal[shard] - reached[shard];
  return state;
}

absl::StatusOr<FollowState> CurrentState(const CopyJob& job, Copiers& copiers) {
  VANE_ASSIGN_OR_RETURN(const Revisions goal, job.source.CurrentRevisions());
  VANE_ASSIGN_OR_RETURN(const ProgressByGraph all, copiers.Refresh());
  VANE_RETURN_IF_ERROR(job.target.CurrentRevisions().status());
  return StateAgainst(goal, all);
}

}  // namespace

absl::StatusOr<ProgressByGraph> FollowGraphs(
    CopyJob& job, const std::string& only, const std::function<bool()>& finish,
    const std::function<absl::Status(const FollowState&)>& report) {
  Copiers copiers(&job, only);
  std::optional<FollowState> reported;
  for (absl::Time due = SteadyNow(); !finish(); absl::SleepFor(kPoll)) {
    if (SteadyNow() < due) continue;
    const absl::StatusOr<FollowState> state = CurrentState(job, copiers);
    due = SteadyNow() + kReportEvery;
    // The copiers tell of a side that is away.
    if (Cluster::Transient(state.status())) continue;
    VANE_RETURN_IF_ERROR(state.status());
    if (std::exchange(reported, *state) != *state)
      VANE_RETURN_IF_ERROR(report(*state));
  }

  job.patient = false;
  VANE_ASSIGN_OR_RETURN(const Revisions goal, job.source.client().CatchUp());
  VANE_RETURN_IF_ERROR(job.source.CurrentRevisions().status());
  for (;; absl::SleepFor(kPoll)) {
    VANE_ASSIGN_OR_RETURN(ProgressByGraph all, copiers.Refresh());
    if (StateAgainst(goal, all).lag != 0) continue;
    VANE_RETURN_IF_ERROR(job.target.CurrentRevisions().status());
    return all;
  }
}

}  // namespace vane
