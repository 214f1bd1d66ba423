#ifndef VANE_SERVER_DB_TOP_READ_H_
#define VANE_SERVER_DB_TOP_READ_H_

#include <optional>

#include "core/base/status_macros.h"
#include "core/query/top.h"
#include "server/db/long_read.h"

namespace vane {

// The vertices with the most edges or weight.
class TopRead final : public LongRead {
 public:
  TopRead(const TopOptions& options, const EdgeFilter& filter)
      : options_(options), filter_(filter) {}

  absl::StatusOr<Plan> Check(const ReadView& view) const override {
    VANE_RETURN_IF_ERROR(view.CheckWholeGraphHere());
    VANE_RETURN_IF_ERROR(view.CheckFilter(filter_));
    VANE_RETURN_IF_ERROR(
        query::CheckTopOptions(view.graph().options, options_));
    return Plan{.bytes =
                    kMaxMessageBytes +
                    options_.limit * sizeof(query::TopRanking::Row) +
                    PickedTally::MemoryNeeded(*view.graph().live, filter_)};
  }
  void Begin(const ReadView& view, query::VertexValues& /*values*/) override {
    search_.emplace(view.graph().live.get(), filter_, options_);
  }
  absl::StatusOr<bool> Step(const ReadView& /*view*/) override {
    if (!search_->Step()) return false;
    VANE_ASSIGN_OR_RETURN(answer, search_->Finish());
    return true;
  }

  TopList answer;

 private:
  const TopOptions options_;
  const EdgeFilter filter_;
  std::optional<query::TopSearch> search_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_TOP_READ_H_
