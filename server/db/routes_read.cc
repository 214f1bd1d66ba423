#include "server/db/routes_read.h"

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"

namespace vane {
namespace {

// Starting a search takes about as long as looking at this many edges.
constexpr uint64_t kEdgesPerSearch = 64;
// The most that a response takes for a vertex with its edge, besides a name.
constexpr uint64_t kBytesPerHop = 40;

}  // namespace

absl::StatusOr<LongRead::Plan> RoutesRead::Check(const ReadView& view) const {
  VANE_RETURN_IF_ERROR(view.CheckQuestion({}));
  VANE_RETURN_IF_ERROR(view.CheckFilter(filter_));
  VANE_RETURN_IF_ERROR(query::CheckPathOptions(view.graph().options, options_));
  return Plan{.bytes = kMaxMessageBytes +
                       2 * sizeof(Index) * view.graph().live->vertices()};
}

void RoutesRead::Begin(const ReadView& /*view*/, query::VertexValues& values) {
  values_ = &values;
  search_.reset();
  answer.clear();
  work_ = bytes_ = 0;
}

absl::Status RoutesRead::StartSearch(const StoredGraph& graph) {
  const size_t i = answer.size();
  VANE_ASSIGN_OR_RETURN(const Vertex from,
                        ParseId(graph.options, queries_.from[i]));
  std::optional<Vertex> to;
  if (!queries_.to.empty()) {
    VANE_ASSIGN_OR_RETURN(to, ParseId(graph.options, queries_.to[i]));
  }
  const EdgeFilter filter =
      filter_.During(queries_.windows[i].first, queries_.windows[i].second);
  VANE_RETURN_IF_ERROR(filter.Check(graph.options));
  values_->Clear();
  path_ = {};
  neighborhoods_.emplace(graph.live.get(), kMaxQuestionWork, query::Side::kOut,
                         filter);
  search_ = query::SearchRoute({*neighborhoods_, *values_}, from, to, options_,
                               &path_);
  return absl::OkStatus();
}

absl::StatusOr<bool> RoutesRead::StepSearch(const ReadView& view) {
  if (search_ == nullptr) VANE_RETURN_IF_ERROR(StartSearch(view.graph()));
  VANE_ASSIGN_OR_RETURN(const bool done, search_->Step());
  if (search_->memory_bytes() > booking_.bytes()) {
    booking_ = {};
    VANE_ASSIGN_OR_RETURN(booking_, view.BookAnalysis(search_->memory_bytes()));
  }
  if (!done) return false;
  search_.reset();
  const uint64_t bytes =
      kBytesPerHop * path_.vertices.size() + path_.vertices.names.text.size();
  if (bytes > kMaxBatchNameBytes)
    return Error(Reason::kBatchTooLarge,
                 "the path is too long for one answer; allow fewer hops");
  bytes_ += bytes;
  work_ += kEdgesPerSearch + neighborhoods_->work();
  answer.push_back(std::move(path_));
  return true;
}

absl::Status RoutesRead::Explain(const absl::Status& error) const {
  if (queries_.windows.size() == 1) return error;
  return Error(
      FindReason(error),
      absl::StrCat("in the search from \"",
                   absl::CHexEscape(queries_.from[answer.size()].substr(0, 40)),
                   "\": ", error.message()));
}

absl::StatusOr<bool> RoutesRead::Step(const ReadView& view) {
  const uint64_t pause = work_ + 4 * view.limits().pairs_per_slice;
  while (answer.size() < queries_.windows.size() && work_ < kRouteBatchWork &&
         bytes_ < kRouteBatchBytes) {
    const absl::StatusOr<bool> done = StepSearch(view);
    if (!done.ok()) return Explain(done.status());
    if (work_ + (*done ? 0 : neighborhoods_->work()) >= pause) return false;
  }
  return true;
}

}  // namespace vane
