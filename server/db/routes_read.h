#ifndef VANE_SERVER_DB_ROUTES_READ_H_
#define VANE_SERVER_DB_ROUTES_READ_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "core/query/live_neighborhoods.h"
#include "core/query/route.h"
#include "server/db/long_read.h"

namespace vane {

inline constexpr uint64_t kRouteBatchWork = kMaxQuestionWork / 8;
inline constexpr uint64_t kRouteBatchBytes = uint64_t{1} << 20;

// A batch of searches for paths or for cycles. It answers the first of them, up
// to kRouteBatchWork and kRouteBatchBytes.
class RoutesRead final : public LongRead {
 public:
  struct Queries {
    // The ids as the request spells them. For cycles, `to` is empty.
    NameList from;
    NameList to;
    std::vector<std::pair<Micros, Micros>> windows;  // Since and until.
  };

  RoutesRead(Queries queries, const PathOptions& options,
             const EdgeFilter& filter)
      : queries_(std::move(queries)), options_(options), filter_(filter) {}

  absl::StatusOr<Plan> Check(const ReadView& view) const override;
  void Begin(const ReadView& view, query::VertexValues& values) override;
  absl::StatusOr<bool> Step(const ReadView& view) override;

  std::vector<Path> answer;

 private:
  // These work on the first query that has no answer.
  absl::Status StartSearch(const StoredGraph& graph);
  absl::StatusOr<bool> StepSearch(const ReadView& view);
  absl::Status Explain(const absl::Status& error) const;

  const Queries queries_;
  const PathOptions options_;
  const EdgeFilter filter_;

  query::VertexValues* values_ = nullptr;
  std::optional<query::LiveNeighborhoods> neighborhoods_;
  std::unique_ptr<query::RouteSearch> search_;
  Path path_;
  Booking booking_;  // For the largest search so far.
  // Of the queries that have been answered.
  uint64_t work_ = 0;
  uint64_t bytes_ = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_ROUTES_READ_H_
