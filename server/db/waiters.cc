#include "server/db/waiters.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/check.h"
#include "core/base/reason.h"
#include "core/edges/validate.h"

namespace vane {
namespace {

// A wait ends this long before the caller's deadline, or a fifth of the time
// before it, so that the caller learns the cause.
constexpr absl::Duration kAnswerAhead = absl::Milliseconds(100);

bool AnyIsBeingSwept(const Catalog& catalog) {
  return std::ranges::any_of(catalog.graphs(), [](const auto& entry) {
    return entry.second->sweep != nullptr;
  });
}

// A subject of several vertices is the ends of pairs, which never have to wait.
bool AwaitsSweep(const StoredGraph& graph, const Vertices& subject) {
  if (subject.empty()) return graph.finishing();
  return graph.sweep != nullptr && subject.size() == 1 &&
         !graph.sweep->Spares(subject[0]);
}

}  // namespace

bool Waiters::AwaitsExpiry(const GraphSet& graphs, const Need& need) const {
  if (need.scope != Need::kNamedGraphs)
    return need.scope == Need::kAllGraphs && AnyAwaitsExpiry(state_.catalog);
  return std::any_of(graphs.begin(), graphs.end(), [this](const auto& name) {
    const StoredGraph* graph = state_.catalog.Find(name);
    return graph != nullptr && graph->awaits_expiry;
  });
}

std::optional<absl::StatusOr<ReadView>> Waiters::TryView(const GraphSet& graphs,
                                                         const Need& need) {
  if (!state_.availability.ok()) return state_.availability;
  if (state_.revision < need.revision || AwaitsExpiry(graphs, need))
    return std::nullopt;
  WriteInProgress* write =
      applier_.blocked() ? nullptr : applier_.in_progress();
  if (need.scope != Need::kNamedGraphs) {
    if (need.scope == Need::kAllGraphs &&
        (write != nullptr || AnyIsBeingSwept(state_.catalog)))
      return std::nullopt;
    return ReadView(&state_, nullptr, need.scope == Need::kAllGraphs);
  }
  StoredGraph* first = nullptr;
  for (const std::string& name : graphs) {
    StoredGraph* graph = state_.catalog.Find(name);
    if (graph == nullptr) return GraphNotFound(name);
    if ((write != nullptr && !write->LeavesAlone(*graph, need.subject)) ||
        AwaitsSweep(*graph, need.subject))
      return std::nullopt;
    if (first == nullptr) first = graph;
  }
  VANE_CHECK(first != nullptr);
  if (need.settled && !first->live->settled()) return std::nullopt;
  return ReadView(&state_, first, need.subject.empty());
}

Waiters::Progress Waiters::TryToAnswer(const GraphSet& graphs, const Need& need,
                                       const ReadDone& done,
                                       uint64_t* scratch_bytes) {
  std::optional<absl::StatusOr<ReadView>> view = TryView(graphs, need);
  if (!view) return kMustWait;
  if (view->ok() && need.work != nullptr) {
    const absl::StatusOr<LongRead::Plan> plan = need.work->Check(**view);
    if (plan.ok()) *scratch_bytes = plan->bytes;
    if (plan.ok() && !plan->is_short) return kIsLong;
    const absl::StatusOr<bool> complete =
        plan.ok() ? need.work->TryAtOnce(**view) : plan.status();
    if (complete.ok() && !*complete) return kIsLong;
    if (!complete.ok()) *view = complete.status();
  }
  done(*view);
  return kAnswered;
}

ReadTicket Waiters::Read(GraphSet graphs, Need need, ReadDone done) {
  if (const absl::Status valid = ValidateVertices(need.subject); !valid.ok()) {
    done(valid);
    return 0;
  }
  uint64_t scratch_bytes = 0;
  const Progress progress = TryToAnswer(graphs, need, done, &scratch_bytes);
  if (progress == kAnswered) return 0;
  if (waiting_.size() + long_reader_.size() >= state_.options.limits.waiters ||
      (need.bytes > kSmallMessageBytes &&
       !state_.memory.HasRoom(MemoryLedger::kReads))) {
    done(Error(Reason::kBusy, "too many reads are waiting; try again"));
    return 0;
  }
  if (need.settled) state_.schedule.settling_wanted.Raise();
  const absl::Time now = state_.environment.SteadyNow();
  const absl::Time deadline =
      now + std::min(kMaxWait,
                     need.patience - std::min(need.patience / 5, kAnswerAhead));
  Booking booking = state_.memory.Book(MemoryLedger::kReads,
                                       kRequestOverheadBytes + need.bytes);
  PendingRead read = {++last_ticket_,  std::move(graphs),  std::move(need),
                      std::move(done), std::move(booking), now,
                      deadline,        scratch_bytes};
  if (progress == kIsLong) {
    long_reader_.Add(std::move(read));
  } else {
    waiting_.emplace(last_ticket_, std::move(read));
    Wake(deadline);
  }
  return last_ticket_;
}

Waiters::Queue::iterator Waiters::Fail(Queue::iterator at,
                                       const absl::Status& error) {
  at->second.done(error);
  return waiting_.erase(at);
}

void Waiters::Cancel(ReadTicket ticket) {
  const auto found = waiting_.find(ticket);
  if (found == waiting_.end()) return long_reader_.Cancel(ticket);
  Fail(found, absl::CancelledError());
}

void Waiters::Release() {
  if (!state_.availability.ok()) long_reader_.FailAll(state_.availability);
  for (auto at = waiting_.begin(); at != waiting_.end();) {
    PendingRead& read = at->second;
    const Progress progress =
        TryToAnswer(read.graphs, read.need, read.done, &read.scratch_bytes);
    if (progress == kIsLong) long_reader_.Add(std::move(read));
    at = progress == kMustWait ? std::next(at) : waiting_.erase(at);
  }
}

// Settling and a write in progress always end, so those waits have no limit.
absl::Time Waiters::Step(const Budget& budget) {
  absl::Time next = kWhenWoken;
  for (auto at = waiting_.begin(); at != waiting_.end();) {
    const PendingRead& waiter = at->second;
    if (waiter.deadline > budget.start()) {
      next = std::min(next, (at++)->second.deadline);
    } else if (waiter.need.revision > state_.revision) {
      at = Fail(at, Error(Reason::kRevisionNotReached,
                          absl::StrCat("min_revision is ", waiter.need.revision,
                                       ", and this server has only reached ",
                                       state_.revision)));
    } else if (AwaitsExpiry(waiter.graphs, waiter.need)) {
      at = Fail(at, Error(Reason::kLoading,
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
    StoredGraph* graph = state_.catalog.Find(waiter.graphs.first());
    if (graph != nullptr && !graph->awaits_expiry && !graph->finishing())
      return Settling{graph, waiter.since};
  }
  return std::nullopt;
}

}  // namespace vane
