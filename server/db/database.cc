#include "server/db/database.h"

#include <utility>

namespace vane {

Database::Database(Environment& environment, DatabaseOptions options,
                   std::unique_ptr<Journal> journal)
    : state_{environment, std::move(options), std::move(journal)} {
  for (Task* task : std::initializer_list<Task*>{
           &waiters_, &snapshotter_, &settler_, &compactor_, &expirer_,
           &searcher_, &analyst_, this})
    scheduler_.Add(task);
}

void Database::Submit(absl::string_view graph, Command command, Origin origin,
                      WriteDone done) {
  writes_.Submit(graph, std::move(command), origin, std::move(done));
  Wake();
}

ReadTicket Database::Read(absl::string_view graph, Need need, ReadDone done) {
  if (need.settled) settler_.Wake();
  return waiters_.Read(graph, std::move(need), std::move(done));
}

void Database::RunTurn() {
  // Either may have been waiting for the journal.
  Wake();
  snapshotter_.Wake();
  writes_.TakeAppended();
  state_.journal->Flush();
  scheduler_.RunTurn();
  // Tasks write too.
  if (writes_.TakeAppended()) Wake();
}

absl::Time Database::Step(const Budget& budget) {
  // A stream of writes could keep a graph from ever settling.
  const std::optional<Waiters::Settling> settling = waiters_.OldestSettling();
  const bool hold = state_.searching || snapshotter_.behind() ||
                    (settling && budget.start() - settling->since >
                                     kSettleBeforeHoldingWrites);

  const uint64_t before = state_.revision;
  const bool was_available = state_.availability.ok();
  const bool more = applier_.Step(budget, hold);
  state_.half_applied = applier_.in_progress() != nullptr;
  if (state_.half_applied || state_.revision != before)
    snapshotter_.NoteApplying(state_.environment.SteadyNow() - budget.start());
  if (state_.revision != before || state_.availability.ok() != was_available) {
    waiters_.Release();
    snapshotter_.Wake();
    settler_.Wake(waiters_.OldestSettling()
                      ? kAtOnce
                      : budget.start() + kIdleBeforeSettling);
    expirer_.Wake(was_available ? kWhenWoken : kAtOnce);
  }
  searcher_.BeginNext();
  return more ? kAtOnce : budget.start() + (hold ? kStepBudget : kTick);
}

bool Database::Healthy() const {
  const JournalState journal = state_.journal->State();
  return availability().ok() && !journal.cut_off &&
         journal.lag <= kMaxHealthyLag;
}

void Database::BeginStopping() {
  applier_.BeginStopping();
  waiters_.Release();
}

void Database::AbandonWrites() {
  applier_.AbandonWrites();
  state_.half_applied = false;
  waiters_.Release();
}

}  // namespace vane
