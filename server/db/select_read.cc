#include "server/db/select_read.h"

#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/query/select/live_hop.h"

namespace vane {
namespace {

// What a Select may take without waiting for a turn: under a millisecond.
constexpr selection::Allowance kShortSelect = {.work = 1 << 15,
                                               .bytes = 4 << 20};
constexpr int kStepsOfAShortSelect = 9;

}  // namespace

SelectRead::SelectRead(SelectQuery query, selection::Expression expression,
                       bool one_shard)
    : query_(std::move(query)),
      expression_(std::move(expression)),
      one_shard_(one_shard) {
  query_.params.clear();  // The expression has those that it uses.
}

GraphSet SelectRead::graphs() const {
  GraphSet graphs;
  for (const std::string& name : expression_.graphs) graphs.Add(name);
  return graphs;
}

size_t SelectRead::bytes() const {
  size_t bytes = 2 * expression_.text.size() + query_.page_token.size();
  for (const selection::Node& node : expression_.nodes) {
    bytes += sizeof(node);
    for (const std::string& id : node.ids)
      bytes += sizeof(std::string) + id.size();
  }
  return bytes;
}

absl::StatusOr<LongRead::Plan> SelectRead::Check(const ReadView& view) const {
  if (view.shard().count > 1 && !one_shard_)
    return Error(Reason::kWrongShard,
                 "one shard cannot answer a Select; ask all the shards through "
                 "the gateway, the CLI or the C++ library");
  return Plan{.is_short = true, .bytes = kMaxMessageBytes};
}

absl::Status SelectRead::Start(const ReadView& view,
                               selection::Allowance allowance) {
  answer = {};
  std::vector<const LiveGraph*> graphs;
  std::vector<GraphOptions> options;
  for (const std::string& name : expression_.graphs) {
    const StoredGraph& graph = view.Of(name).graph();
    graphs.push_back(graph.live.get());
    options.push_back(graph.options);
  }
  VANE_ASSIGN_OR_RETURN(
      plan_, selection::Plan::Make(query_, expression_, options, view.shard()));
  evaluation_.emplace(plan_, selection::ReadLive(std::move(graphs)), &answer,
                      allowance);
  return absl::OkStatus();
}

void SelectRead::Stop() {
  evaluation_.reset();
  booking_ = {};
}

absl::StatusOr<bool> SelectRead::TryAtOnce(const ReadView& view) {
  // A long read needs a graph to hold. With none, the ids bound the work.
  const bool must_end = expression_.graphs.empty();
  VANE_RETURN_IF_ERROR(
      Start(view, must_end ? selection::Allowance() : kShortSelect));
  absl::StatusOr<bool> done = false;
  for (int i = 0; (must_end || i < kStepsOfAShortSelect) && done.ok() && !*done;
       ++i)
    done = evaluation_->Step();
  Stop();
  if (!must_end && FindReason(done.status()) == Reason::kWorkLimit)
    done = false;
  if (done.ok() && !*done) answer = {};
  return done;
}

void SelectRead::Begin(const ReadView& /*view*/,
                       query::VertexValues& /*values*/) {
  Stop();
}

absl::StatusOr<bool> SelectRead::Step(const ReadView& view) {
  if (!evaluation_) VANE_RETURN_IF_ERROR(Start(view, {}));
  VANE_ASSIGN_OR_RETURN(const bool done, evaluation_->Step());
  if (done) {
    Stop();
  } else if (evaluation_->bytes() > booking_.bytes()) {
    // A set's memory is untouched when it is made, so this is soon enough.
    booking_ = {};
    absl::StatusOr<Booking> booked = view.BookAnalysis(evaluation_->bytes());
    if (!booked.ok())
      return Error(Reason::kMemoryLimit,
                   absl::StrCat("the expression needs more memory than is left "
                                "under --max-memory",
                                selection::Meter::kAdvice));
    booking_ = *std::move(booked);
  }
  return done;
}

}  // namespace vane
