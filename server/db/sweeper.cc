#include "server/db/sweeper.h"

#include <utility>

#include "server/db/waiters.h"

namespace vane {
namespace {

// About the least that a change takes in a history.
constexpr size_t kLeastBytesPerChange = 8;

}  // namespace

uint64_t Sweeper::MostListed(const StoredGraph& graph) const {
  // Changes that the history cannot hold need no order, unless someone reads
  // them as they come.
  if (!graph.history->listeners.empty()) return UINT64_MAX;
  return state_.history.Capacity(*graph.history) / kLeastBytesPerChange;
}

void Sweeper::Add(StoredGraph& graph, uint64_t revision,
                  std::unique_ptr<Sweep> sweep,
                  std::unique_ptr<GraphLock::Claim> contents,
                  const Budget& budget) {
  Job job = {state_.catalog.graphs().at(graph.id), revision, std::move(sweep),
             std::move(contents)};
  if (Continue(job, budget)) return;
  job.admission = std::make_unique<GraphLock::Claim>(
      &state_.schedule.admission, GraphLock::kReader, graph.name);
  jobs_.push_back(std::move(job));
  Wake();
}

bool Sweeper::Continue(Job& job, const Budget& budget) {
  StoredGraph& graph = *job.graph;
  bool more = graph.gone.ok();
  Edges deletes;
  Effects effects;
  while (more) {
    const uint64_t before = graph.live->edges();
    more = job.sweep->Step(state_.options.limits.pairs_per_slice, &deletes,
                           &effects);
    snapshotter_.NoteLogged(before - graph.live->edges());
    if (job.sweep->listed()) {
      RecordChanges(state_, graph, job.revision, deletes, job.sweep->context(),
                    effects);
    } else {
      NoteChange(state_, graph, job.revision);
      graph.copy.reset();
      graph.history->ForgetThrough(job.revision);
    }
    if (budget.spent()) break;
  }
  graph.sweep = more ? job.sweep.get() : nullptr;
  graph.history->unfinished = more ? job.revision : UINT64_MAX;
  return !more;
}

absl::Time Sweeper::Step(const Budget& budget) {
  if (jobs_.empty()) return kWhenWoken;
  const std::shared_ptr<History> history = jobs_.front().graph->history;
  if (Continue(jobs_.front(), budget)) {
    jobs_.pop_front();
    waiters_.Release();
    state_.schedule.applied.Raise();
  } else {
    jobs_.splice(jobs_.end(), jobs_, jobs_.begin());
  }
  for (const auto& listener : history->listeners) listener();
  return kAtOnce;
}

}  // namespace vane
