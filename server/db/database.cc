#include "server/db/database.h"

#include <utility>

#include "core/base/reason.h"

namespace vane {
namespace {

// Notes the request on its receipt, and checks the caller's token. The answer
// is the same whether or not the graphs exist.
absl::Status Receive(const Caller& caller, const GraphSet& graphs) {
  if (caller.receipt != nullptr) caller.receipt->graphs = graphs;
  for (const std::string& graph : graphs) {
    if (caller.rights != nullptr && !caller.rights->MayRead(graph))
      return Error(Reason::kConfinedToken,
                   "the token is confined to other graphs");
  }
  return absl::OkStatus();
}

bool ChangesTheCatalog(const Command& command) {
  return std::holds_alternative<CreateGraphCommand>(command) ||
         std::holds_alternative<DropGraphCommand>(command) ||
         std::holds_alternative<AlterGraphCommand>(command) ||
         std::holds_alternative<SwapGraphsCommand>(command);
}

}  // namespace

Database::Database(Environment& environment, DatabaseOptions options,
                   std::unique_ptr<Journal> journal)
    : state_{environment, std::move(options), std::move(journal)} {
  for (Task* task : std::initializer_list<Task*>{
           &waiters_, &snapshotter_, &settler_, &compactor_, &expirer_,
           &long_reader_, &analyst_, &sweeper_, &writes_, this})
    scheduler_.Add(task);
}

Database::~Database() {
  // A task ends its claims as it is destroyed, which must not wake the tasks
  // that have gone before it.
  Schedule& schedule = state_.schedule;
  for (GraphLock* lock : {&schedule.admission, &schedule.contents}) {
    lock->released(GraphLock::kReader).Raise();
    lock->released(GraphLock::kWriter).Raise();
  }
}

void Database::Submit(GraphSet graphs, Command command, Origin origin,
                      WriteDone done) {
  const Rights* rights = origin.caller.rights;
  if (rights != nullptr && rights->confined() && ChangesTheCatalog(command))
    return done(Error(Reason::kConfinedToken,
                      "creating, altering, swapping and dropping graphs needs "
                      "a token that is not "
                      "confined to some"));
  if (const absl::Status status = Receive(origin.caller, graphs); !status.ok())
    return done(status);
  writes_.Submit(std::move(graphs), std::move(command), origin,
                 std::move(done));
  Wake();
}

ReadTicket Database::Read(GraphSet graphs, Need need, ReadDone done) {
  if (need.scope != Need::kNamedGraphs) graphs = {};
  if (const absl::Status status = Receive(need.caller, graphs); !status.ok()) {
    done(status);
    return 0;
  }
  return waiters_.Read(std::move(graphs), std::move(need), std::move(done));
}

void Database::RunTurn() {
  state_.schedule.turn.Raise();
  writes_.TakeAppended();
  state_.journal->Flush();
  scheduler_.RunTurn();
  // Tasks write too, and the next turn flushes what they have appended.
  if (writes_.TakeAppended()) Wake();
}

absl::Time Database::Step(const Budget& budget) {
  Schedule& schedule = state_.schedule;
  const uint64_t before = state_.revision;
  const bool was_available = state_.availability.ok();
  const bool more = applier_.Step(budget);
  if (applier_.in_progress() != nullptr || state_.revision != before)
    snapshotter_.NoteApplying(state_.environment.SteadyNow() - budget.start());
  if (state_.availability.ok() && !was_available) {
    state_.history.ExpectWatchersUntil(
        state_.revision == 0 ? kAtOnce
                             : budget.start() + kWatchersReturnWithin);
    state_.history.Review(budget.start());
    schedule.loaded.Raise();
  }
  if (state_.revision != before || state_.availability.ok() != was_available) {
    waiters_.Release();
    schedule.applied.Raise();
  }
  if (applier_.blocked()) {
    Await(schedule.contents.released(GraphLock::kWriter));
    return Await(schedule.contents.released(GraphLock::kReader));
  }
  if (more) return kAtOnce;
  writes_.NoteIdle();
  Await(schedule.turn);
  // The journal checks its timeouts when it is asked for an event.
  return budget.start() + kTick;
}

bool Database::Healthy() const {
  const JournalState journal = state_.journal->State();
  return availability().ok() && !journal.cut_off &&
         journal.lag <= kMaxHealthyLag && !AnyAwaitsExpiry(state_.catalog);
}

void Database::BeginStopping() {
  applier_.BeginStopping();
  waiters_.Release();
  state_.schedule.applied.Raise();
}

void Database::AbandonWrites() {
  // Nothing may hold a graph any more, since the write in progress must end.
  BeginStopping();
  settler_.LetGo();
  applier_.AbandonWrites();
}

}  // namespace vane
