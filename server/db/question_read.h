#ifndef VANE_SERVER_DB_QUESTION_READ_H_
#define VANE_SERVER_DB_QUESTION_READ_H_

#include <functional>
#include <memory>
#include <optional>
#include <utility>

#include "core/base/status_macros.h"
#include "core/query/live_neighborhoods.h"
#include "core/query/local.h"
#include "server/db/long_read.h"

namespace vane {

// A question about the surroundings of some vertices.
template <typename Answer>
class QuestionRead final : public LongRead {
 public:
  using MakeSearch = std::function<std::unique_ptr<query::Search>(
      query::SearchSpace, const Vertices& subjects, Answer*)>;

  // A question that follows only one edge from its subjects gives its `side`.
  // No other can be asked of a bipartite graph.
  QuestionRead(Vertices subjects, MakeSearch make,
               std::optional<query::Side> side = {},
               const EdgeFilter& filter = {})
      : subjects_(std::move(subjects)),
        make_(std::move(make)),
        side_(side),
        filter_(filter) {}

  absl::StatusOr<Plan> Check(const ReadView& view) const override {
    VANE_RETURN_IF_ERROR(view.CheckQuestion(subjects_));
    VANE_RETURN_IF_ERROR(view.CheckFilter(filter_));
    if (!side_) VANE_RETURN_IF_ERROR(CheckNotBipartite(view.graph()));
    // A value for each vertex, and a list of those that have one.
    return Plan{.bytes = 2 * sizeof(Index) * view.graph().live->vertices()};
  }
  void Begin(const ReadView& view, query::VertexValues& values) override {
    search_.reset();
    answer = {};
    search_ = make_(
        {neighborhoods_.emplace(view.graph().live.get(), kMaxQuestionWork,
                                side_.value_or(query::Side::kOut), filter_),
         values},
        subjects_, &answer);
  }
  absl::StatusOr<bool> Step(const ReadView& /*view*/) override {
    return search_->Step();
  }

  Answer answer = {};

 private:
  const Vertices subjects_;
  const MakeSearch make_;
  const std::optional<query::Side> side_;
  const EdgeFilter filter_;
  std::optional<query::LiveNeighborhoods> neighborhoods_;
  std::unique_ptr<query::Search> search_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_QUESTION_READ_H_
