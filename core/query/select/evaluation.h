#ifndef VANE_CORE_QUERY_SELECT_EVALUATION_H_
#define VANE_CORE_QUERY_SELECT_EVALUATION_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/query/local.h"
#include "core/query/select/hop_reader.h"
#include "core/query/select/page.h"

namespace vane::selection {

// Answers one Select, in short steps.
class Evaluation final : public query::Search {
 public:
  // `plan` and `answer` must outlive it, and `answer` must start out empty.
  Evaluation(const Plan& plan, MakeReader make_reader, SelectAnswer* answer,
             Allowance allowance = {});

  absl::StatusOr<bool> Step() override;
  // The memory that its sets hold now.
  uint64_t bytes() const { return context_.meter.bytes(); }

 private:
  Steps Run();
  Steps Total();
  // Fills `page` from `after` on, for as long as merging is the cheaper way.
  // Sets `complete` if that was enough, and otherwise moves `after`.
  Steps Merge(std::optional<Position>& after, Page& page, bool* complete);
  // Adds the hops that give a node's rows. Clears `merges` if merging those is
  // not the way to find the first rows.
  Steps FindLastHops(size_t at, std::vector<size_t>* hops, bool* merges);

  Steps Evaluate(size_t at, Wanted wanted, Set* result);
  Steps ReadIds(const Node& node, Set* result);
  Steps ReadHop(size_t at, Wanted wanted, Set* result);
  // Makes a hop's reader, unless it has one.
  Steps Open(size_t at);
  // At least the size of a node's set.
  Steps Measure(size_t at, uint64_t* size);
  Steps IsRightSmaller(const Node& node, bool* smaller);
  // Adds a line to the plan. `edges_before` is the meter's earlier count.
  void Explain(const char* verb, size_t at, uint64_t edges_before);

  const Plan& plan_;
  const std::vector<Node>& nodes_;
  const MakeReader make_reader_;
  SelectAnswer& answer_;
  Context context_;
  Meter& meter_ = context_.meter;
  // By node.
  std::vector<std::unique_ptr<HopReader>> readers_;
  std::vector<std::optional<uint64_t>> sizes_;
  Steps steps_;  // It refers to the members above, so it must go first.
};

}  // namespace vane::selection

#endif  // VANE_CORE_QUERY_SELECT_EVALUATION_H_
