#include "server/db/expirer.h"

#include <algorithm>
#include <utility>

namespace vane {
namespace {

constexpr absl::Duration kExpiryPoll = absl::Milliseconds(50);
constexpr absl::Duration kPauseAfterFailedExpiry = absl::Milliseconds(250);
// Writes that name expired edges, and that one graph may have in the journal,
// so that syncs overlap work.
constexpr int kMaxPendingExpiries = 16;
// While another replica is removing a graph's edges, this one leaves to it
// those that are overdue by less than this.
constexpr absl::Duration kLeftToAnotherReplica = absl::Milliseconds(400);

}  // namespace

absl::Time Expirer::Step(const Budget& budget) {
  if (!state_.availability.ok()) return Await(state_.schedule.loaded);
  if (budget.start() < not_before_) return not_before_;
  const Micros now =
      std::clamp(state_.environment.WallNow(), kMinTime, kMaxTime);
  bool released = false;
  for (const auto& [id, graph] : state_.catalog.graphs()) {
    if (const auto& tombstones = graph->live->tombstones();
        tombstones != nullptr && graph->sweep == nullptr &&
        tombstones->ExpiredThrough(now) &&
        !std::exchange(graph->tombstone_expiry_pending, true))
      writes_.Submit(
          graph->name, ExpireCommand{now, /*tombstones=*/true}, {},
          [graph = graph](const absl::StatusOr<Applied>& /*applied*/) {
            graph->tombstone_expiry_pending = false;
          });
    if (!graph->options.ttl) continue;
    const bool whole =
        !state_.schedule.contents.Claimed(GraphLock::kWriter, graph->name);
    if (graph->awaits_expiry) Await(state_.schedule.applied);
    if (graph->sweep != nullptr) continue;
    const Micros deadline = graph->live->next_deadline().value_or(INT64_MAX);
    // Under a steady flow of deadlines, some edge is always a little overdue.
    if (graph->awaits_expiry && whole &&
        deadline >
            std::max(*graph->awaits_expiry,
                     now - absl::ToInt64Microseconds(kLeftToAnotherReplica))) {
      graph->awaits_expiry.reset();
      released = true;
    }
    // What had expired at loading must go even if the clock has stepped back,
    // since reads wait for it.
    const Micros cutoff = std::max(now, graph->awaits_expiry.value_or(now));
    const bool elsewhere =
        !graph->awaits_expiry &&
        budget.start() - graph->last_expiry_elsewhere < kLeftToAnotherReplica;
    if (deadline <=
        cutoff -
            (elsewhere ? absl::ToInt64Microseconds(kLeftToAnotherReplica) : 0))
      Expire(graph, cutoff);
  }
  if (released) waiters_.Release();
  return budget.start() + kExpiryPoll;
}

void Expirer::Expire(const std::shared_ptr<StoredGraph>& graph, Micros now) {
  const bool by_name = state_.journal->format() < FormatOf({ExpireCommand()});
  if (by_name ? graph->expiries_pending >= kMaxPendingExpiries || writes_.full()
              : graph->expiries_pending > 0)
    return;
  Command command = ExpireCommand{now};
  bool more = false;
  if (by_name) {
    // A slice of the longest names is within a batch's limit.
    const size_t limit = state_.options.limits.pairs_per_slice;
    Edges deletes =
        graph->live->Expired(now, graph->expiries_pending * limit, limit);
    if (deletes.empty()) return;
    more = deletes.size() == limit;
    if (more) Wake();
    command = UpdateCommand{std::move(deletes), {now, /*expiry=*/true}};
  }
  ++graph->expiries_pending;
  writes_.Submit(graph->name, std::move(command), {},
                 [this, graph, more](const absl::StatusOr<Applied>& applied) {
                   --graph->expiries_pending;
                   if (!applied.ok())
                     not_before_ = state_.environment.SteadyNow() +
                                   kPauseAfterFailedExpiry;
                   if (more || graph->awaits_expiry) Wake();
                 });
}

}  // namespace vane
