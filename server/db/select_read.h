#ifndef VANE_SERVER_DB_SELECT_READ_H_
#define VANE_SERVER_DB_SELECT_READ_H_

#include <cstddef>
#include <optional>

#include "core/query/select/evaluation.h"
#include "server/db/graph_set.h"
#include "server/db/long_read.h"

namespace vane {

// A Select. It first runs with a small allowance, without waiting for a turn,
// and starts again as a long read once that proves too small.
class SelectRead final : public LongRead {
 public:
  // `expression` is that of `query`. `one_shard` is as in SelectRequest.
  SelectRead(SelectQuery query, selection::Expression expression,
             bool one_shard);

  GraphSet graphs() const;
  // About what it holds while it waits.
  size_t bytes() const;

  absl::StatusOr<Plan> Check(const ReadView& view) const override;
  absl::StatusOr<bool> TryAtOnce(const ReadView& view) override;
  void Begin(const ReadView& view, query::VertexValues& values) override;
  absl::StatusOr<bool> Step(const ReadView& view) override;

  SelectAnswer answer;

 private:
  absl::Status Start(const ReadView& view, selection::Allowance allowance);
  void Stop();

  SelectQuery query_;
  const selection::Expression expression_;
  const bool one_shard_;
  selection::Plan plan_;
  std::optional<selection::Evaluation> evaluation_;
  Booking booking_;  // For the evaluation's sets.
};

}  // namespace vane

#endif  // VANE_SERVER_DB_SELECT_READ_H_
