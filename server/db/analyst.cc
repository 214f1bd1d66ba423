#include "server/db/analyst.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

// How often a helper thread is checked for its answer.
constexpr absl::Duration kHelperPoll = absl::Milliseconds(1);

double Mebibytes(uint64_t bytes) {
  return static_cast<double>(bytes) / (1 << 20);
}

}  // namespace

AnalysisJob::AnalysisJob(const query::Analysis& analysis,
                         std::shared_ptr<const StoredGraph> graph,
                         uint64_t revision, Booking booking)
    : analysis_(analysis),
      graph_(std::move(graph)),
      revision_(revision),
      booking_(std::move(booking)),
      copy_(analysis.Freeze(graph_->live)) {}

AnalysisJob::~AnalysisJob() {
  Close();
  worker_.reset();
}

void AnalysisJob::Compute() {
  query::Progress progress([this](const char* stage, double done) {
    stage_.store(stage, std::memory_order_relaxed);
    share_done_.store(done, std::memory_order_relaxed);
    return !closed_;
  });
  query::FrozenGraph graph = std::move(*copy_).Finish(progress);
  copy_.reset();
  answer_ =
      std::make_unique<query::Answer>(analysis_, std::move(graph), progress);
}

absl::Time AnalysisJob::Step(const Budget& budget, State& state) {
  if (worker_ != nullptr) {
    if (!computed_) return budget.start() + kHelperPoll;
    worker_.reset();
    work_ += budget.start() - helper_started_;
    if (!closed_ && notify_) notify_();
  }
  if (copy_ == nullptr) return budget.start() + kTick;
  status_ = graph_->gone;
  if (!status_.ok()) {
    copy_.reset();
    return kAtOnce;
  }
  bool copied = false;
  do {
    share_done_ = copy_->share_done();
    copied = copy_->Step(state.options.limits.edges_per_scan_slice);
  } while (!copied && !budget.spent());
  helper_started_ = state.environment.SteadyNow();
  work_ += helper_started_ - budget.start();
  if (!copied) return kAtOnce;
  worker_ = state.environment.StartWorker([this] {
    Compute();
    computed_ = true;
    return kWhenWoken;
  });
  worker_->Wake();
  return budget.start() + kHelperPoll;
}

void AnalysisJob::ForgetClosed(State& state) {
  std::erase_if(state.analyses, [](const auto& job) {
    return job->closed_ && (job->worker_ == nullptr || job->computed_);
  });
}

absl::StatusOr<std::shared_ptr<AnalysisJob>> AnalysisJob::Open(
    State& state, std::shared_ptr<const StoredGraph> graph,
    const query::Analysis& analysis) {
  ForgetClosed(state);
  VANE_RETURN_IF_ERROR(CheckUnsharded(state.options.shard));
  VANE_RETURN_IF_ERROR(analysis.Validate());
  VANE_RETURN_IF_ERROR(analysis.filter.Check(graph->options));
  VANE_RETURN_IF_ERROR(query::CheckFrozenSize(graph->live->edges()));
  const uint64_t needed = analysis.MemoryNeeded(*graph->live);
  if (needed > state.memory.room())
    return Error(
        Reason::kMemoryLimit,
        absl::StrFormat("the question needs up to %.1f MiB for its copy of the "
                        "graph, and %.1f MiB are left under --max-memory; %s",
                        Mebibytes(needed), Mebibytes(state.memory.room()),
                        state.analyses.empty()
                            ? "raise the limit, or export the graph"
                            : "try again when other questions have ended"));
  state.schedule.analysis_opened.Raise();
  return state.analyses.emplace_back(std::make_shared<AnalysisJob>(
      analysis, std::move(graph), state.revision,
      state.memory.Book(MemoryLedger::kAnalyses, needed)));
}

absl::Time Analyst::Step(const Budget& budget) {
  AnalysisJob::ForgetClosed(state_);
  absl::Time next = Await(state_.schedule.analysis_opened);
  for (const auto& job : state_.analyses)
    next = std::min(next, job->Step(budget, state_));
  return next;
}

}  // namespace vane
