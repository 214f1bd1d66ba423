#include "server/db/waiters.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/edges/validate.h"

namespace vane {
namespace {

// A wait ends this long before the caller's deadline, or a fifth of the time
// before it, so that the caller learns the cause.
constexpr absl::Duration kAnswerAhead = absl::Milliseconds(100);

}  // namespace

bool Waiters::AwaitsExpiry(absl::string_view name, const Need& need) const {
  if (need.scope == Need::kOneGraph) {
    const StoredGraph* graph = state_.catalog.Find(name);
    return graph != nullptr && graph->awaits_expiry;
  }
  const Catalog::Graphs& graphs = state_.catalog.graphs();
  return need.scope == Need::kAllGraphs &&
         std::any_of(graphs.begin(), graphs.end(), [](const auto& entry) {
           return entry.second->awaits_expiry.has_value();
         });
}

std::optional<absl::StatusOr<ReadView>> Waiters::TryView(absl::string_view name,
                                                         const Need& need) {
  if (!state_.availability.ok()) return state_.availability;
  if (state_.revision < need.revision || AwaitsExpiry(name, need))
    return std::nullopt;
  WriteInProgress* write = applier_.in_progress();
  if (need.scope != Need::kOneGraph) {
    if (need.scope == Need::kAllGraphs && write != nullptr) return std::nullopt;
    return ReadView(&state_, nullptr, need.scope == Need::kAllGraphs);
  }
  StoredGraph* graph = state_.catalog.Find(name);
  if (graph == nullptr) return GraphNotFound(name);
  if ((need.settled && !graph->live->settled()) ||
      (write != nullptr && !write->LeavesAlone(*graph, need.subject)))
    return std::nullopt;
  return ReadView(&state_, graph, need.subject.empty());
}

ReadTicket Waiters::Read(absl::string_view graph, Need need, ReadDone done) {
  graph = graph.substr(0, kMaxGraphNameBytes + 1);
  std::optional<absl::StatusOr<ReadView>> view;
  if (const absl::Status valid = ValidateVertices(need.subject); !valid.ok()) {
    view = valid;
  } else {
    view = TryView(graph, need);
  }
  const DatabaseLimits& limits = state_.options.limits;
  if (!view &&
      (waiting_.size() >= limits.waiters || bytes_ >= limits.waiter_bytes))
    view = Error(Reason::kBusy, "too many reads are waiting; try again");
  if (view) {
    done(*view);
    return 0;
  }
  const absl::Time now = state_.environment.SteadyNow();
  const absl::Time deadline =
      now + std::min(kMaxWait,
                     need.patience - std::min(need.patience / 5, kAnswerAhead));
  bytes_ += need.bytes;
  waiting_[++last_ticket_] = {std::string(graph), std::move(need),
                              std::move(done), now, deadline};
  Wake(deadline);
  return last_ticket_;
}

Waiters::Queue::iterator Waiters::Finish(Queue::iterator at,
                                         const absl::StatusOr<ReadView>& view) {
  const ReadTicket ticket = at->first;
  const Waiter waiter = std::move(waiting_.extract(at).mapped());
  bytes_ -= waiter.need.bytes;
  waiter.done(view);
  return waiting_.upper_bound(ticket);
}

void Waiters::Cancel(ReadTicket ticket) {
  if (const auto found = waiting_.find(ticket); found != waiting_.end())
    Finish(found, absl::CancelledError());
}

void Waiters::Release() {
  for (auto at = waiting_.begin(); at != waiting_.end();) {
    const auto view = TryView(at->second.graph, at->second.need);
    at = view ? Finish(at, *view) : std::next(at);
  }
}

// Settling and a write in progress always end, so those waits have no limit.
absl::Time Waiters::Step(const Budget& budget) {
  absl::Time next = kWhenWoken;
  for (auto at = waiting_.begin(); at != waiting_.end();) {
    const Waiter& waiter = at->second;
    if (waiter.deadline > budget.start()) {
      next = std::min(next, (at++)->second.deadline);
    } else if (waiter.need.revision > state_.revision) {
      at = Finish(at,
                  Error(Reason::kRevisionNotReached,
                        absl::StrCat("min_revision is ", waiter.need.revision,
                                     ", and this server has only reached ",
                                     state_.revision)));
    } else if (AwaitsExpiry(waiter.graph, waiter.need)) {
      at = Finish(at, Error(Reason::kLoading,
                            "the server is still removing edges that expired "
                            "before it started; try again"));
    } else {
      ++at;
    }
  }
  return next;
}

std::optional<Waiters::Settling> Waiters::OldestSettling() const {
  for (const auto& [ticket, waiter] : waiting_) {
    if (!waiter.need.settled || waiter.need.revision > state_.revision)
      continue;
    StoredGraph* graph = state_.catalog.Find(waiter.graph);
    if (graph != nullptr && !graph->awaits_expiry)
      return Settling{graph, waiter.since};
  }
  return std::nullopt;
}

}  // namespace vane
