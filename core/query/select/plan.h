#ifndef VANE_CORE_QUERY_SELECT_PLAN_H_
#define VANE_CORE_QUERY_SELECT_PLAN_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/edges/graph_options.h"
#include "core/query/select/expression.h"
#include "core/query/select/position.h"
#include "core/shard.h"

namespace vane::selection {

// What a query comes to once its graphs' kinds are known. Whether a hop is
// listed or probed depends on degrees, so the Evaluation decides that.
class Plan {
 public:
  // `graphs` has the options of `expression.graphs`. Fails if those graphs
  // cannot answer the query. `expression` must outlive the plan.
  static absl::StatusOr<Plan> Make(const SelectQuery& query,
                                   const Expression& expression,
                                   absl::Span<const GraphOptions> graphs,
                                   Shard shard);

  // An id of the expression, or of a shard's answer. A name is borrowed.
  Vertex IdOf(absl::string_view text) const;
  // Where the last page ended, if there was one.
  std::optional<Position> after() const;
  std::string TokenAfter(Position last) const;

  const Expression* expression = nullptr;
  SelectOrder order = SelectOrder::kId;
  size_t page_size = 0;
  bool totals = false;
  bool explain = false;
  bool text_ids = false;
  bool weighted = false;  // Whether the rows have weights.

 private:
  absl::Status ReadToken(absl::string_view token);

  // Of what a page token is tied to: the sets, the hops and the order.
  uint64_t fingerprint_ = 0;
  int64_t after_key_ = 0;
  std::string after_id_;
};

// The token with which a query would go on after a position.
absl::StatusOr<std::string> TokenAfter(const SelectQuery& query, Position last);

}  // namespace vane::selection

#endif  // VANE_CORE_QUERY_SELECT_PLAN_H_
