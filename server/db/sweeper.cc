#include "server/db/sweeper.h"

#include <utility>

#include "server/db/rise_log.h"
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
                  std::shared_ptr<GraphLock::Claim> contents,
                  const Budget& budget) {
  Job job = {state_.catalog.graphs().at(graph.id), revision, std::move(sweep),
             std::move(contents)};
  if (Continue(job, budget)) return;
  job.admission = std::make_unique<GraphLock::Claim>(
      &state_.schedule.admission, GraphLock::kReader, graph.name);
  jobs_.push_back(std::move(job));
  Wake();
}

bool Sweeper::Run(StoredGraph& graph, uint64_t revision, Sweep& sweep,
                  const Budget& budget) {
  Edges deletes;
  Effects effects;
  while (true) {
    const uint64_t before = sweep.graph().events();
    const bool more =
        sweep.Step(state_.options.limits.pairs_per_slice, &deletes, &effects);
    snapshotter_.NoteLogged(before - sweep.graph().events());
    if (&sweep.graph() != graph.live.get()) {
      // Tombstones go with no change to the graph.
      graph.needs_compaction = true;
      state_.catalog.Recount(graph);
    } else if (sweep.listed()) {
      RecordChanges(state_, graph, revision, deletes, sweep.context(), effects);
    } else {
      NoteChange(state_, graph, revision);
      graph.copy.reset();
      graph.history->ForgetThrough(revision);
    }
    if (!more || budget.spent()) return !more;
  }
}

bool Sweeper::Continue(Job& job, const Budget& budget) {
  StoredGraph& graph = *job.graph;
  if (job.sweep != nullptr) {
    const auto rises = graph.rises.lock();
    if (rises != nullptr) rises->ExpectOnlyDeletes(true);
    if (!graph.gone.ok() || Run(graph, job.revision, *job.sweep, budget))
      job.sweep.reset();
    if (rises != nullptr) rises->ExpectOnlyDeletes(false);
    graph.sweep = job.sweep.get();
    graph.history->unfinished =
        job.sweep == nullptr ? UINT64_MAX : job.revision;
  }
  const auto ranking = [&] { return graph.gone.ok() && AwaitsRanking(graph); };
  while (job.sweep == nullptr && ranking()) {
    RankSlice(state_, graph, job.revision);
    if (budget.spent()) break;
  }
  const bool over = job.sweep == nullptr && !ranking();
  graph.unfinished = over ? UINT64_MAX : job.revision;
  return over;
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
