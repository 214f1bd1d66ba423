#include "server/db/rise_replay.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/edges/dictionary.h"

namespace vane {
namespace {

// What an update costs, in the list entries by which work is counted.
constexpr uint64_t kWorkPerReplayedPair = 32;
// About the most that the copy takes, besides names. It has in-lists too.
constexpr uint64_t kCopyBytesPerEdge = 16;
constexpr uint64_t kCopyBytesPerIndex = 96;
// How much the copy may grow for each byte of the history that is undone.
constexpr uint64_t kCopyBytesPerHistoryByte = 8;

}  // namespace

absl::StatusOr<std::unique_ptr<RiseReplay>> RiseReplay::Open(
    State* state, const StoredGraph& graph, uint64_t from, GroupFilter filter) {
  if (state->replays >= kMaxRiseReplays)
    return Error(Reason::kBusy,
                 absl::StrCat("the server is working out past rises for ",
                              kMaxRiseReplays, " other watchers; try again"));
  const LiveGraph& live = *graph.live;
  const History& history = *graph.history;
  const uint64_t records = history.FirstRecordAfter(state->revision);
  const uint64_t bytes =
      kCopyBytesPerEdge * live.edges() +
      kCopyBytesPerIndex * live.engine().graph().slots() +
      (graph.options.text_ids ? live.dictionary()->memory_bytes() : 0) +
      kCopyBytesPerHistoryByte * history.bytes() *
          (records - history.FirstRecordAfter(from)) /
          (records - history.first_record());
  if (bytes > state->memory.room())
    return Error(Reason::kMemoryLimit,
                 "past rises are worked out on a copy of the graph, which "
                 "needs more memory than is left under --max-memory; raise the "
                 "limit, or watch from now and list the groups");
  return std::unique_ptr<RiseReplay>(
      new RiseReplay(state, graph, from, filter, bytes));
}

RiseReplay::RiseReplay(State* state, const StoredGraph& graph, uint64_t from,
                       GroupFilter filter, uint64_t bytes)
    : state_(*state),
      history_(graph.history),
      filter_(filter),
      booking_(state->memory.Book(MemoryLedger::kAnalyses, bytes)),
      needed_(history_->FirstRecordAfter(from)),
      end_(history_->FirstRecordAfter(state->revision)),
      scan_(std::make_unique<EdgeScan>(graph.live)),
      copy_(std::make_shared<LiveGraph>(
          GraphOptions{.directed = graph.options.directed,
                       .text_ids = graph.options.text_ids,
                       .algorithm = kRanksAlgorithm,
                       .neighbor_index = false,
                       .bipartite = graph.options.bipartite})),
      steps_(Run()) {
  ++state_.replays;
}

RiseReplay::~RiseReplay() {
  --state_.replays;
  state_.catalog.Retire(std::move(copy_));
}

std::shared_ptr<const RiseRecord> RiseReplay::Step() {
  steps_.Run(kSlicesPerReplayStep * state_.options.limits.ranking_slice);
  return std::exchange(found_, nullptr);
}

Steps RiseReplay::Run() {
  co_yield Copy();
  co_yield Undo();
  co_yield Redo();
}

Steps RiseReplay::Apply(const Edges& updates, Effects* effects) {
  const size_t slice = state_.options.limits.pairs_per_slice;
  *effects = {};
  for (size_t done = 0; done < updates.size();) {
    copy_->Update(updates, {}, slice, effects);
    const size_t before = std::exchange(done, effects->outcomes.size());
    co_yield kWorkPerReplayedPair*(done - before);
  }
  const int64_t work = state_.options.limits.ranking_slice;
  while (copy_->engine().ranks_pending()) {
    copy_->Work(work);
    co_yield work;
  }
}

Steps RiseReplay::Copy() {
  Edges edges;
  Effects effects;
  while (scan_->Next(state_.options.limits.pairs_per_slice, &edges)) {
    edges.times.clear();
    edges.weights.clear();
    co_yield Apply(edges, &effects);
    co_yield state_.options.limits.pairs_per_slice;
  }
  scan_.reset();
}

Steps RiseReplay::Undo() {
  Effects effects;
  for (uint64_t record = end_; record-- > needed_;) {
    const Changes changes = history_->Read(record);
    Edges updates;
    for (size_t i = changes.outcomes.size(); i-- > 0;) {
      if (changes.outcomes[i] != Outcome::kUpdated)
        updates.Add(changes.edges.u[i], changes.edges.v[i],
                    changes.outcomes[i] == Outcome::kInserted);
    }
    co_yield kWorkPerReplayedPair*(1 + changes.outcomes.size());
    co_yield Apply(updates, &effects);
    for (const Outcome outcome : effects.outcomes)
      counts_.push_back(Changed(outcome));
  }
}

Steps RiseReplay::Redo() {
  query::RiseFinder finder(copy_);
  Effects effects;
  while (needed_ < end_) {
    const Changes changes = history_->Read(needed_++);
    Edges updates;
    for (size_t i = 0; i < changes.outcomes.size(); ++i) {
      if (changes.outcomes[i] == Outcome::kUpdated) continue;
      if (counts_.back())
        updates.Add(changes.edges.u[i], changes.edges.v[i],
                    changes.outcomes[i] != Outcome::kInserted);
      counts_.pop_back();
    }
    co_yield kWorkPerReplayedPair*(1 + changes.outcomes.size());
    co_yield Apply(updates, &effects);
    if (changes.more) continue;
    query::GroupList groups;
    co_yield finder.Find(filter_, &groups);
    const bool any = !groups.heads.empty();
    found_ = MakeRiseRecord(state_.memory, changes.revision, std::move(groups));
    // Spends all of the budget, so that Step() hands these over.
    if (any) co_yield INT32_MAX;
  }
}

}  // namespace vane
