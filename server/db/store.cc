#include "server/db/store.h"

#include <malloc.h>

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/clock.h"
#include "proto/errors.h"
#include "server/limits.h"
#include "server/ops/log.h"

namespace vane {
namespace {

// Time without a write after which deferred work starts, and after which spare
// memory is returned.
constexpr absl::Duration kIdle = absl::Milliseconds(10);
constexpr absl::Duration kQuiet = absl::Seconds(1);
// A stream of writes could keep a graph from ever settling.
constexpr absl::Duration kSettleBeforeHoldingWrites = absl::Milliseconds(100);

absl::Status WriteError(const absl::Status& cause) {
  if (absl::IsUnknown(cause))
    return Error(
        v1::ERROR_REASON_OUTCOME_UNKNOWN,
        absl::StrCat(cause.message(),
                     "; its outcome is unknown, and it is safe to repeat"));
  return Error(
      absl::IsResourceExhausted(cause) ? v1::ERROR_REASON_DISK_FULL
                                       : v1::ERROR_REASON_STORAGE_ERROR,
      absl::StrCat("the write could not be stored and was not applied: ",
                   cause.message()));
}

}  // namespace

Store::Store(StoreOptions options, std::unique_ptr<Journal> journal)
    : options_(std::move(options)),
      journal_(std::move(journal)),
      admission_(options_.quota),
      snapshotter_(journal_->snapshots(), options_.snapshot_after),
      last_write_(SteadyNow()) {
  Reset();
}

void Store::Reset() {
  snapshotter_.Abandon();
  snapshotter_.NoteSnapshot(0);
  engine_.reset();
  engine_ = Engine::Create(options_.algorithm, options_.engine).value();
  if (stopping_) return;
  availability_ = Error(v1::ERROR_REASON_LOADING,
                        "the server is loading its data; try again");
  waiters_.FailAll(availability_);
}

void Store::Write(Entry entry, WriteId id, Done done) {
  FinishBatch();
  const absl::Status admitted =
      availability_.ok() ? admission_.Admit(*engine_, entry) : availability_;
  if (!admitted.ok()) return done(admitted);
  journal_->Append(entry, id);
  pending_.push_back({std::move(entry), std::move(done)});
  wants_turn_ = true;
}

bool Store::congested() const {
  return admission_.pending_weight() >= kPendingWeightPause;
}

void Store::Await(Need need, absl::Duration patience, size_t bytes,
                  Waiters::Resume resume) {
  if (!availability_.ok()) return resume(availability_);
  waiters_.Add(need, patience, bytes, std::move(resume));
  wants_turn_ = true;
}

bool Store::Healthy() const {
  const JournalState state = journal_->State();
  return availability_.ok() && !state.cut_off && state.lag <= kMaxHealthyLag;
}

bool Store::Work() {
  journal_->Flush();
  const absl::Duration settle_wait = waiters_.SettleWait(revision_);
  const bool held =
      settle_wait > kSettleBeforeHoldingWrites || snapshotter_.behind();
  bool more = (applying() || (!held && !abandoned_)) && ApplyCommitted();
  if (applying()) return wants_turn_ = true;
  if (availability_.ok()) {
    if (settle_wait >= absl::ZeroDuration()) engine_->Work(kWorkPerTurn);
    waiters_.Release(revision_, engine_->settled());
    more |=
        Maintain() || waiters_.SettleWait(revision_) >= absl::ZeroDuration();
  }
  // Held writes need a turn as soon as the cause has gone.
  return wants_turn_ = more || (held && !snapshotter_.behind());
}

bool Store::Maintain() {
  const absl::Time now = SteadyNow();
  const absl::Duration quiet = now - last_write_;
  snapshotter_.Consider(*engine_, revision_, quiet);
  if (snapshotter_.Work()) return true;
  if (quiet > kIdle && !engine_->settled()) {
    engine_->Work(kWorkPerTurn);
    return true;
  }
  // At the memory limit, what deletes have freed must count at once.
  const bool pressed = engine_->deletes() != deletes_at_tidy_ &&
                       over_memory() && now - last_tidy_ > kQuiet;
  if (pressed || (untidy_ && quiet > kQuiet && now - last_tidy_ > kQuiet)) {
    // An open scan keeps the engine from shrinking, so try again after it.
    untidy_ = !engine_->Tidy();
    if (!untidy_) deletes_at_tidy_ = engine_->deletes();
    malloc_trim(0);
    last_tidy_ = SteadyNow();
  }
  return false;
}

void Store::Tick() {
  FinishBatch();
  waiters_.Expire(revision_);
}

bool Store::ApplyCommitted() {
  // After a batch that paused, the other tasks get a turn before the next
  // entry.
  if (std::exchange(paused_, false)) {
    if (applying()) Apply(SteadyNow() + kLongSlice);
    return true;
  }
  for (size_t weight = 0; weight < kUpdatesPerTurn && !applying();) {
    std::optional<JournalEvent> event = journal_->Next();
    if (!event) return false;
    weight += Handle(*std::move(event));
  }
  return true;
}

size_t Store::Handle(JournalEvent event) {
  switch (event.kind) {
    case JournalEvent::kCommitted:
    case JournalEvent::kReplayed: {
      applying_ = {event.revision};
      if (event.kind == JournalEvent::kReplayed)
        applying_->replayed = std::move(event.entry);
      const size_t weight = Weight(EntryInHand());
      Apply(weight > kUpdatesPerStep ? SteadyNow() + kLongSlice
                                     : absl::InfiniteFuture());
      return weight;
    }
    case JournalEvent::kSuperseded:
      TakeOldest().done(
          Error(v1::ERROR_REASON_SUPERSEDED,
                "a later write with this write_id.writer has been applied"));
      break;
    case JournalEvent::kFailed:
      FailWrites(event.status);
      break;
    case JournalEvent::kReset:
      Reset();
      revision_ = event.revision;
      use_orientation_ = event.algorithm == engine_->algorithm();
      break;
    case JournalEvent::kSnapshotEdges:
      snapshotter_.NoteLoaded(event.entry.updates.size());
      if (use_orientation_) {
        engine_->Restore(event.entry.updates.view());
      } else {
        engine_->Update(event.entry.updates.view());
      }
      break;
    case JournalEvent::kLoaded:
      if (!stopping_) availability_ = absl::OkStatus();
      untidy_ = true;
      LogInfo(absl::StrCat("serving ", engine_->edges(), " edges at revision ",
                           revision_, " under ", engine_->algorithm()));
      break;
    case JournalEvent::kSnapshotElsewhere:
      snapshotter_.NoteSnapshot(engine_->edges());
      break;
    case JournalEvent::kSnapshotFailed:
      LogWarning(absl::StrCat("a snapshot failed and will be tried again: ",
                              event.status.message()));
      snapshotter_.NoteFailure();
      break;
    case JournalEvent::kBroken:
      fault_ = event.status;
      BeginStopping();
      AbandonWrites();
      return kUpdatesPerTurn;
  }
  return Weight(event.entry);
}

const Entry& Store::EntryInHand() const {
  return applying_->replayed ? *applying_->replayed : pending_.front().entry;
}

void Store::FinishBatch() {
  if (applying()) Apply(absl::InfiniteFuture());
}

bool Store::Adjacent(VertexId u, VertexId v) {
  if (applying() && ++applying_->reads > kReadsPerBatch) FinishBatch();
  if (applying()) {
    const Batch& batch = EntryInHand().updates;
    bool named = false;
    for (size_t i = 0; i < applying_->done; ++i)
      named |= (batch.u[i] ^ batch.v[i]) == (u ^ v) &&
               (batch.u[i] == u || batch.u[i] == v);
    if (named) FinishBatch();
  }
  return engine_->Adjacent(u, v);
}

void Store::Apply(absl::Time pause_at) {
  const Entry& entry = EntryInHand();
  changed_.resize(entry.updates.size());
  for (size_t& done = applying_->done; done < changed_.size();) {
    const BatchView step = entry.updates.view().Slice(done, kUpdatesPerStep);
    engine_->Update(step, &changed_[done]);
    done += step.size();
    if (done < changed_.size() && SteadyNow() >= pause_at) {
      paused_ = true;
      return;
    }
  }
  const uint64_t deleted =
      entry.deleted_vertex ? engine_->DeleteVertex(*entry.deleted_vertex) : 0;
  snapshotter_.NoteLogged(Weight(entry) + deleted);
  revision_ = applying_->revision;
  last_write_ = SteadyNow();
  untidy_ = true;
  const bool own = !applying_->replayed;
  applying_.reset();
  if (own) TakeOldest().done(Applied{revision_, changed_, deleted});
}

Store::Pending Store::TakeOldest() {
  Pending write = std::move(pending_.front());
  pending_.pop_front();
  admission_.Release(write.entry);
  return write;
}

void Store::FailWrites(const absl::Status& cause) {
  const absl::Status error = WriteError(cause);
  if (!pending_.empty() && SteadyNow() - last_complaint_ > absl::Seconds(5)) {
    LogError(error.message());
    last_complaint_ = SteadyNow();
  }
  while (!pending_.empty()) TakeOldest().done(error);
}

void Store::BeginStopping() {
  stopping_ = true;
  availability_ = Error(v1::ERROR_REASON_STOPPING, "the server is stopping");
  snapshotter_.Abandon();
  waiters_.FailAll(availability_);
}

void Store::AbandonWrites() {
  FinishBatch();
  abandoned_ = true;
  FailWrites(
      absl::UnknownError("the server stopped before the write was confirmed"));
}

}  // namespace vane
