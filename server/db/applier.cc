#include "server/db/applier.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/check.h"
#include "core/base/reason.h"
#include "core/edges/validate.h"
#include "server/ops/log.h"

namespace vane {
namespace {

constexpr absl::Duration kPauseBetweenLoggedErrors = absl::Seconds(5);

absl::Status WriteError(const absl::Status& cause) {
  if (absl::IsUnknown(cause))
    return Error(Reason::kOutcomeUnknown,
                 absl::StrCat(cause.message(),
                              "; its outcome is unknown, and a retry under its "
                              "write id is safe"));
  return Error(
      absl::IsResourceExhausted(cause) ? Reason::kDiskFull
                                       : Reason::kStorageError,
      absl::StrCat("the write could not be stored and was not applied: ",
                   cause.message()));
}

}  // namespace

Applier::Applier(State* state, WriteQueue* writes, Snapshotter* snapshotter,
                 Sweeper* sweeper)
    : state_(*state),
      writes_(*writes),
      snapshotter_(*snapshotter),
      sweeper_(*sweeper),
      default_options_{.algorithm = state->options.algorithm} {
  VANE_CHECK(Normalize(&default_options_).ok());
  Clear();
}

bool Applier::Step(const Budget& budget) {
  // Reads may be waiting for this write, so the next one waits for them.
  if (write_) {
    ContinueWrite(budget);
    return true;
  }
  while (phase_ != kStopped) {
    std::optional<JournalEvent> next = state_.journal->Next();
    if (!next) return false;
    std::visit([this](auto& event) { Handle(event); }, *next);
    if ((write_ && !ContinueWrite(budget)) || budget.spent()) return true;
  }
  return false;
}

void Applier::BeginWrite(const Entry& entry, uint64_t revision) {
  FinishRestoring();
  write_.emplace(&state_, &sweeper_, &entry, revision);
  claim_ = std::make_shared<GraphLock::Claim>(
      &state_.schedule.contents, GraphLock::kWriter, write_->graphs());
  timing_ = {};
}

bool Applier::blocked() const {
  if (!write_) return false;
  return !claim_->granted() ||
         std::ranges::any_of(claim_->graphs(), [this](const std::string& name) {
           const StoredGraph* graph = state_.catalog.Find(name);
           return graph != nullptr && graph->finishing();
         });
}

bool Applier::ContinueWrite(const Budget& budget) {
  if (!write_ || blocked()) return false;
  const absl::Time start = state_.environment.SteadyNow();
  const bool finished = write_->Step(budget);
  timing_.begun = std::min(timing_.begun, start);
  timing_.work += state_.environment.SteadyNow() - start;
  if (!finished) return false;
  if (std::unique_ptr<Sweep> sweep = write_->TakeSweep())
    sweeper_.Add(*write_->graph(), state_.revision, std::move(sweep), claim_,
                 budget);
  while (StoredGraph* graph = write_->NextToRank())
    sweeper_.Add(*graph, state_.revision, nullptr, claim_, budget);
  claim_.reset();
  const GraphSet graphs = write_->graphs();
  snapshotter_.NoteLogged(write_->weight());
  if (!replayed_) writes_.AnswerOldest(write_->answer(), timing_);
  write_.reset();
  replayed_.reset();
  for (const std::string& name : graphs) {
    const StoredGraph* graph = state_.catalog.Find(name);
    if (graph == nullptr) continue;
    for (const auto& listener : graph->history->listeners) listener();
  }
  return true;
}

void Applier::Handle(event::Opened& opened) {
  default_options_.neighbor_index =
      state_.options.neighbor_index.value_or(opened.indexed);
  Clear();
}

void Applier::Handle(event::Committed& committed) {
  BeginWrite(writes_.oldest(), committed.revision);
}

void Applier::Handle(event::Replayed& replayed) {
  const Entry& entry = replayed_.emplace(std::move(replayed.entry));
  BeginWrite(entry, replayed.revision);
  StoredGraph* graph = state_.catalog.Find(entry.graph);
  if (IsExpiry(entry.command) && graph != nullptr && state_.availability.ok())
    graph->last_expiry_elsewhere = state_.environment.SteadyNow();
}

void Applier::Handle(event::Failed& failed) {
  const absl::Status error = WriteError(failed.status);
  const absl::Time now = state_.environment.SteadyNow();
  if (writes_.FailAll(error) &&
      now - last_error_logged_ > kPauseBetweenLoggedErrors) {
    LogError(error.message());
    last_error_logged_ = now;
  }
}

void Applier::Clear() {
  snapshotter_.Abandon();
  snapshotter_.NoteSnapshot(0);
  while (!state_.catalog.graphs().empty())
    state_.catalog.Remove(
        state_.catalog.graphs().begin()->first,
        Error(Reason::kLoading,
              "the server had to load its data again; repeat the call"));
  restoring_ =
      &state_.catalog.Add(kDefaultGraphId, kDefaultGraph, default_options_);
  restoring_id_ = kDefaultGraphId;
  restoring_live_ = restoring_->live;
  if (phase_ == kRunning)
    state_.availability =
        Error(Reason::kLoading, "the server is loading its data; try again");
}

void Applier::Handle(event::Reset& reset) {
  Clear();
  state_.revision = reset.head.revision;
  state_.writers = std::move(reset.head.writers);
  state_.format = reset.head.format;
  snapshot_algorithm_ = std::move(reset.head.algorithm);
  // Format 1 does not say when the default graph last changed.
  if (state_.format == 1) Restore({.changed_at = state_.revision});
}

void Applier::FinishRestoring() {
  if (restoring_live_ != nullptr) {
    restoring_live_->FinishRestoring();
    if (restoring_live_->options().ranks()) restoring_live_->engine().Settle();
  }
  restoring_live_ = nullptr;
  restoring_ = nullptr;
}

bool Applier::Restore(const GraphSection& section) {
  FinishRestoring();
  restoring_id_ = section.id;
  restoring_ = state_.catalog.Find(section.id & ~kTombstonesBit);
  if (section.id >= kTombstonesBit) {
    if (restoring_ != nullptr) restoring_live_ = restoring_->live->tombstones();
    // A salvage may have lost the graph that they belong to.
    if (restoring_live_ == nullptr)
      restoring_live_ = std::make_shared<LiveGraph>(section.options);
    return true;
  }
  if (section.id != kDefaultGraphId) {
    if (restoring_ != nullptr || state_.catalog.Find(section.name) != nullptr)
      return false;
    restoring_ = &state_.catalog.Add(section.id, section.name, section.options);
  }
  restoring_live_ = restoring_->live;
  restoring_live_->set_event_clock(section.event_clock);
  restoring_->swapped_at = section.swapped_at;
  restoring_->changed_at = section.changed_at;
  restoring_->history->ForgetThrough(section.changed_at);
  return true;
}

void Applier::Handle(event::Restored& restored) {
  bool valid = true;
  if (const auto* chunk = std::get_if<Chunk>(&restored.section)) {
    snapshotter_.NoteLoaded(chunk->arcs.size());
    // A store that was salvaged without its header names no algorithm, and may
    // hold an edge twice.
    const bool oriented =
        restoring_id_ == kDefaultGraphId
            ? snapshot_algorithm_ == default_options_.algorithm
            : !snapshot_algorithm_.empty();
    valid = chunk->graph == restoring_id_ &&
            restoring_live_->Restore(*chunk, oriented);
  } else if (auto* part = std::get_if<HistorySection>(&restored.section)) {
    valid = part->graph == restoring_->id;
    restoring_->history->last_watched = state_.environment.SteadyNow();
    if (valid) state_.history.Restore(*restoring_->history, std::move(*part));
  } else {
    valid = Restore(std::get<GraphSection>(restored.section));
  }
  if (valid) return;
  event::Broken broken = {
      absl::DataLossError("the snapshot is damaged: its parts do not fit")};
  Handle(broken);
}

void Applier::Handle(event::Loaded& /*loaded*/) {
  FinishRestoring();
  if (phase_ == kRunning) state_.availability = absl::OkStatus();
  const Micros now = state_.environment.WallNow();
  for (const auto& [id, graph] : state_.catalog.graphs()) {
    graph->last_write = state_.environment.SteadyNow();
    graph->needs_settling = graph->needs_compaction = true;
    if (graph->live->next_deadline().value_or(INT64_MAX) <= now)
      graph->awaits_expiry = now;
  }
  state_.catalog.RecountAll();
  const size_t named = state_.catalog.graphs().size() - 1;
  LogInfo(absl::StrCat("serving ", state_.catalog.edges(),
                       " edges at revision ", state_.revision,
                       named == 0
                           ? " under " + default_options_.algorithm
                           : absl::StrCat(" in ", named + 1, " graphs")));
}

void Applier::Handle(event::SnapshotElsewhere& /*elsewhere*/) {
  snapshotter_.NoteSnapshot(state_.catalog.edges());
}

void Applier::Handle(event::SnapshotFailed& failed) {
  LogWarning(absl::StrCat("a snapshot failed and will be tried again: ",
                          failed.status.message()));
  snapshotter_.NoteFailure();
}

void Applier::Handle(event::Broken& broken) {
  state_.fault = broken.status;
  AbandonWrites();
}

void Applier::BeginStopping() {
  phase_ = std::max(phase_, kStopping);
  state_.availability = Error(Reason::kStopping, "the server is stopping");
  snapshotter_.Abandon();
}

void Applier::AbandonWrites() {
  BeginStopping();
  const Budget unlimited(&state_.environment, kAtOnce, absl::InfiniteFuture());
  while (blocked() && !sweeper_.idle()) sweeper_.Step(unlimited);
  ContinueWrite(unlimited);
  phase_ = kStopped;
  event::Failed failed = {
      absl::UnknownError("the server stopped before the write was confirmed")};
  Handle(failed);
}

}  // namespace vane
