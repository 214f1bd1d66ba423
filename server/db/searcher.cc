#include "server/db/searcher.h"

#include <utility>

#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"

namespace vane {
namespace {

// The searches' working memory is returned after this long without a question.
constexpr absl::Duration kKeepSearchMemory = absl::Seconds(10);

}  // namespace

absl::Status Searcher::Ask(const ReadView& view,
                           std::shared_ptr<LocalQuestion> question) {
  const StoredGraph& graph = view.graph();
  VANE_RETURN_IF_ERROR(CheckUnsharded(state_.options.shard));
  VANE_RETURN_IF_ERROR(CheckNeighborIndex(graph));
  VANE_RETURN_IF_ERROR(ValidateVertices(question->subjects));
  VANE_RETURN_IF_ERROR(CheckIdKind(graph.options, question->subjects.named()));
  if (queue_.size() >= state_.options.limits.waiters)
    return Error(Reason::kBusy, "too many questions are waiting; try again");
  queue_.push_back({state_.catalog.graphs().at(graph.id), std::move(question)});
  Wake();
  return absl::OkStatus();
}

void Searcher::BeginNext() {
  if (!queue_.empty() && !state_.half_applied) state_.searching = true;
}

absl::StatusOr<bool> Searcher::Continue(const Budget& budget) {
  const auto& [graph, question] = queue_.front();
  VANE_RETURN_IF_ERROR(state_.availability);
  VANE_RETURN_IF_ERROR(graph->gone);
  if (question->cancelled) return absl::CancelledError();
  if (search_ == nullptr)
    search_ =
        question->Begin({neighborhoods_.emplace(graph->live.get()), values_});
  absl::StatusOr<bool> done = search_->Step();
  while (done.ok() && !*done && !budget.spent()) done = search_->Step();
  return done;
}

void Searcher::EndFirst(const absl::Status& status) {
  search_.reset();
  neighborhoods_.reset();
  const std::shared_ptr<LocalQuestion> question = queue_.front().question;
  queue_.pop_front();
  status.ok() ? question->End(state_.revision) : question->End(status);
  values_.Clear();
}

absl::Time Searcher::Step(const Budget& budget) {
  while (state_.searching) {
    const bool resumed = search_ != nullptr;
    const absl::StatusOr<bool> done = Continue(budget);
    if (done.ok() && !*done) return kAtOnce;
    EndFirst(done.status());
    last_answer_ = budget.start();
    state_.searching = !queue_.empty() && !resumed && !budget.spent();
    // The writes that have waited go on in the next turn.
    if (!state_.searching) return kAtOnce;
  }
  if (!queue_.empty()) return kAtOnce;
  if (budget.start() < last_answer_ + kKeepSearchMemory)
    return last_answer_ + kKeepSearchMemory;
  values_ = query::VertexValues();
  return kWhenWoken;
}

}  // namespace vane
