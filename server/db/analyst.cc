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
                         uint64_t revision)
    : analysis_(analysis),
      graph_(std::move(graph)),
      revision_(revision),
      reserved_bytes_(analysis.MemoryNeeded(*graph_->live)),
      copy_(std::make_unique<query::LiveCopy>(graph_->live, analysis.parts())) {
}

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
    if (!closed_ && notify_) notify_();
  }
  if (copy_ == nullptr) return budget.start() + kTick;
  status_ = graph_->gone;
  if (!status_.ok()) {
    copy_.reset();
    return kAtOnce;
  }
  while (!copy_->Step(state.options.limits.edges_per_scan_slice)) {
    share_done_ = copy_->share_done();
    if (budget.spent()) return kAtOnce;
  }
  worker_ = state.environment.StartWorker([this] {
    Compute();
    computed_ = true;
    return kWhenWoken;
  });
  worker_->Wake();
  return budget.start() + kHelperPoll;
}

void Analyst::ForgetClosedJobs() {
  std::erase_if(jobs_, [](const auto& job) {
    return job->closed_ && (job->worker_ == nullptr || job->computed_);
  });
}

absl::Status Analyst::CheckMemory(uint64_t needed) const {
  const uint64_t limit = state_.options.max_memory_bytes;
  uint64_t used = state_.catalog.memory_bytes();
  for (const auto& job : jobs_) used += job->reserved_bytes_;
  if (limit == 0 || used + needed <= limit) return absl::OkStatus();
  return Error(
      Reason::kMemoryLimit,
      absl::StrFormat(
          "the question needs up to %.1f MiB for its copy of the "
          "graph, and %.1f MiB are left under --max-memory; %s",
          Mebibytes(needed), Mebibytes(limit - std::min(used, limit)),
          jobs_.empty() ? "raise the limit, or export the graph"
                        : "try again when other questions have ended"));
}

absl::StatusOr<std::shared_ptr<AnalysisJob>> Analyst::Start(
    const ReadView& view, const query::Analysis& analysis) {
  const StoredGraph& graph = view.graph();
  ForgetClosedJobs();
  VANE_RETURN_IF_ERROR(CheckUnsharded(state_.options.shard));
  VANE_RETURN_IF_ERROR(analysis.Validate());
  VANE_RETURN_IF_ERROR(query::CheckFrozenSize(graph.live->edges()));
  VANE_RETURN_IF_ERROR(CheckMemory(analysis.MemoryNeeded(*graph.live)));
  Wake();
  return jobs_.emplace_back(std::make_shared<AnalysisJob>(
      analysis, state_.catalog.graphs().at(graph.id), view.revision()));
}

absl::Time Analyst::Step(const Budget& budget) {
  ForgetClosedJobs();
  absl::Time next = kWhenWoken;
  for (const auto& job : jobs_)
    next = std::min(next, job->Step(budget, state_));
  return next;
}

}  // namespace vane
