// The promises that all reads share.

#include <algorithm>
#include <utility>

#include "tests/sim/server.h"

namespace vane::sim {
namespace {

constexpr Micros kExpiryDelay = 1'000'000;
// A server keeps up once nothing has disturbed it for this long.
constexpr absl::Duration kTimeToCatchUp = absl::Seconds(2);

}  // namespace

ReadTicket Server::Read(const std::string& graph, const Need& need, Check check,
                        const std::function<void()>& ended) {
  ++open_reads_;
  const auto answered = std::make_shared<bool>(false);
  const ReadTicket ticket = database_->Read(
      graph, need,
      [=, this, since = world_.now,
       check = std::move(check)](const absl::StatusOr<ReadView>& view) {
        Require(!std::exchange(*answered, true), "a read is answered once");
        Trace(name_, " reads ", graph, ": ", view.ok() ? view->revision() : 0,
              " ", view.status().message());
        --open_reads_;
        ended();
        if (!view.ok())
          return Require(MayFail(graph, need, since, view.status()),
                         "a read fails only with cause",
                         view.status().ToString());
        Require(view->revision() >= need.revision,
                "a read waits for its min_revision", view->revision());
        Observe(view->revision());
        if (database_->state().schedule.contents.Claimed(GraphLock::kWriter))
          Count("reads during a write");
        if (need.scope == Need::kNamedGraphs) {
          const auto* found = model_.Find(graph);
          if (found == nullptr)
            Break("only a graph that exists is read", graph);
          CheckExpiry(found->first, found->second.model);
        }
        check(*view, model_);
      });
  Require(*answered == (ticket == 0), "a read that waits has a ticket");
  if (ticket != 0) Count("reads that waited");
  return ticket;
}

void Server::Cancel(ReadTicket ticket) {
  const size_t before = open_reads_;
  cancelling_ = true;
  database_->Cancel(ticket);
  cancelling_ = false;
  Require(open_reads_ == before - 1, "a cancelled read ends at once");
}

bool Server::MayFail(const std::string& graph, const Need& need,
                     absl::Time since, const absl::Status& status) {
  const State& state = database_->state();
  if (cancelling_) return absl::IsCancelled(status);
  if (!serving()) return status == state.availability;
  const bool waited =
      world_.now - since >= std::min(kMaxWait, need.patience * 0.8);
  AdvanceModel(state.revision);
  switch (FindReason(status)) {
    case Reason::kBusy:
      return open_reads_ >= state.options.limits.waiters;
    // A long read may not fit the graph that has the name when it begins.
    case Reason::kWrongIdKind:
    case Reason::kNeighborIndexOff:
      return need.work != nullptr;
    case Reason::kRevisionNotReached:
      return waited && state.revision < need.revision;
    // Edges that expired before the start are left, or a replica has had to
    // load again under a long read.
    case Reason::kLoading:
      return waited || (need.work != nullptr && disturbed_at_ >= since);
    case Reason::kGraphNotFound:
      return state.revision >= need.revision && model_.Find(graph) == nullptr;
    default:
      return false;
  }
}

void Server::CheckExpiry(GraphId id, const EdgeModel& graph) {
  if (!graph.options.ttl) return;
  const auto left = expired_at_load_.lower_bound({id, {}});
  Require(left == expired_at_load_.end() || left->first != id,
          "after a restart no expired edge is served", "graph ", id);
  if (world_.now - disturbed_at_ < kTimeToCatchUp) return;
  Count("checks of timely expiry");
  // A replica whose clock is behind may write an edge that is overdue here.
  const auto check = [&](const auto& events) {
    for (const auto& [pair, value] : events)
      Require(!graph.Expired(value.first, machine_.wall() - kExpiryDelay) ||
                  world_.now - changed_at_[{id, pair}] <
                      absl::Microseconds(kExpiryDelay),
              "an edge is gone within a second of its deadline", "graph ", id);
  };
  graph.options.repeats == Repeats::kKeep ? check(graph.Events())
                                          : check(graph.edges);
}

}  // namespace vane::sim
