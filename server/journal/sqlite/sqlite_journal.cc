// The loop encodes each turn's writes and hands them to one worker, which
// commits all that has gathered with one sync. Between commits the worker
// writes snapshots and clears away what they replace, a step at a time.

#include "server/journal/sqlite/sqlite_journal.h"

#include <algorithm>
#include <deque>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/synchronization/mutex.h"
#include "core/base/status_macros.h"
#include "server/journal/channel.h"
#include "server/journal/codec.h"
#include "server/journal/sqlite/disk.h"
#include "server/ops/log.h"

namespace vane {
namespace {

constexpr absl::Duration kIdleBeforeShrinking = absl::Seconds(1);
constexpr absl::Duration kPauseAfterFailedSync = absl::Seconds(1);

class SqliteJournal final : public Journal, public SnapshotSink {
 public:
  SqliteJournal(Environment* environment,
                std::unique_ptr<FileSystem::Lock> lock,
                const SqliteOptions& options, Wake wake)
      : environment_(*environment),
        lock_(std::move(lock)),
        sync_interval_(options.sync_interval),
        wake_(std::move(wake)),
        disk_(environment, options),
        worker_(environment->StartWorker([this] { return Step(); })) {
    worker_->Wake();
  }

  ~SqliteJournal() override {
    worker_.reset();
    if (phase_ == kServing && disk_.unsynced()) Warn(disk_.Sync());
  }

  void Append(const Entry& entry) override {
    staged_.push_back(EncodeEntry(entry));
    staged_drop_ |= std::holds_alternative<DropGraphCommand>(entry.command);
  }

  void Flush() override {
    if (staged_.empty()) return;
    {
      absl::MutexLock lock(&mutex_);
      if (!failed_)
        std::move(staged_.begin(), staged_.end(), std::back_inserter(records_));
      has_drop_ |= std::exchange(staged_drop_, false) && !failed_;
    }
    staged_.clear();
    worker_->Wake();
  }

  std::optional<JournalEvent> Next() override {
    std::optional<JournalEvent> next = events_.Pop();
    if (!next) return next;
    // While loading, the worker waits for room among the events.
    if (loading_) worker_->Wake();
    if (const auto* committed = std::get_if<event::Committed>(&*next)) {
      position_ = committed->revision;
    } else if (const auto* replayed = std::get_if<event::Replayed>(&*next)) {
      position_ = replayed->revision;
    } else if (const auto* reset = std::get_if<event::Reset>(&*next)) {
      position_ = reset->head.revision;
    } else if (std::holds_alternative<event::Loaded>(*next)) {
      loading_ = false;
    } else if (std::holds_alternative<event::Failed>(*next)) {
      staged_.clear();
      staged_drop_ = false;
      absl::MutexLock lock(&mutex_);
      failed_ = false;
    }
    return next;
  }

  SnapshotSink* snapshots() override { return this; }

  JournalState State() const override {
    absl::MutexLock lock(&mutex_);
    return state_;
  }

  void Begin(SnapshotHead head) override {
    Queue(SnapshotBegin{std::move(head), position_});
  }
  void Add(Section section) override { Queue(std::move(section)); }
  void End() override { Queue(SnapshotEnd()); }
  bool HasRoom() const override { return steps_.HasRoom(); }

 private:
  void Queue(SnapshotStep step) {
    steps_.PushNow(std::move(step), 1);
    worker_->Wake();
  }

  // The rest runs on the worker.

  absl::Time Step() {
    if (phase_ == kLoading) return Load();
    return phase_ == kServing ? Serve() : kWhenWoken;
  }

  void Emit(JournalEvent event) {
    const size_t bytes = BytesOf(event);
    events_.PushNow(std::move(event), bytes);
    wake_();
  }

  absl::Time Load() {
    if (!events_.HasRoom()) return kWhenWoken;
    absl::StatusOr<JournalEvent> next = disk_.LoadNext();
    if (!next.ok()) {
      phase_ = kBroken;
      next = event::Broken{next.status()};
    } else if (std::holds_alternative<event::Loaded>(*next)) {
      phase_ = kServing;
      shrink_at_ = environment_.SteadyNow() + kIdleBeforeShrinking;
      absl::MutexLock lock(&mutex_);
      state_.id = disk_.id();
    }
    Emit(*std::move(next));
    return kAtOnce;
  }

  // Does one piece of each kind of work.
  absl::Time Serve() {
    std::vector<std::string> records;
    bool drops = false;
    {
      absl::MutexLock lock(&mutex_);
      records.swap(records_);
      drops = std::exchange(has_drop_, false);
    }
    std::optional<SnapshotStep> step = steps_.Pop();
    if (!records.empty() || step)
      shrink_at_ = environment_.SteadyNow() + kIdleBeforeShrinking;
    if (!records.empty()) Commit(std::move(records), drops);
    if (step) Snapshot(std::move(*step));
    if (disk_.has_stale_rows()) Warn(disk_.DeleteStaleRows());
    if (environment_.SteadyNow() >= sync_at_) SyncLate();
    if (environment_.SteadyNow() >= shrink_at_) {
      const absl::StatusOr<bool> more = disk_.Shrink();
      Warn(more.status());
      if (!more.value_or(false)) shrink_at_ = kWhenWoken;
    }
    return step || disk_.has_stale_rows() ? kAtOnce
                                          : std::min(sync_at_, shrink_at_);
  }

  void Commit(std::vector<std::string> records, bool drops) {
    const absl::Time start = environment_.SteadyNow();
    const uint64_t before = disk_.revision();
    const bool sync = sync_interval_ == absl::ZeroDuration() || sync_overdue_;
    const absl::Status status = disk_.Commit(std::move(records), sync, drops);
    {
      absl::MutexLock lock(&mutex_);
      ++state_.commits;
      state_.commit_time += environment_.SteadyNow() - start;
      if (!status.ok()) {
        failed_ = true;
        records_.clear();
        has_drop_ = false;
      }
    }
    if (!status.ok()) events_.PushNow(event::Failed{status}, 0);
    for (uint64_t revision = before + 1; revision <= disk_.revision();
         ++revision)
      events_.PushNow(event::Committed{revision}, 0);
    wake_();
    if (!sync) sync_at_ = std::min(sync_at_, start + sync_interval_);
  }

  void SyncLate() {
    const absl::Status status = disk_.Sync();
    Warn(status);
    // While syncs fail, no more writes are answered without one.
    sync_overdue_ = !status.ok();
    sync_at_ = status.ok() ? kWhenWoken
                           : environment_.SteadyNow() + kPauseAfterFailedSync;
  }

  void Snapshot(SnapshotStep step) {
    wake_();  // There is room for another step.
    const absl::Status status = disk_.Snapshot(std::move(step));
    if (!status.ok()) Emit(event::SnapshotFailed{status});
    absl::MutexLock lock(&mutex_);
    state_.snapshots = disk_.snapshots();
  }

  static void Warn(const absl::Status& status) {
    if (!status.ok())
      LogWarning(absl::StrCat("store upkeep failed: ", status.message()));
  }

  Environment& environment_;
  const std::unique_ptr<FileSystem::Lock> lock_;  // Outlives the connection.
  const absl::Duration sync_interval_;
  const Wake wake_;
  Channel<JournalEvent> events_{kQueuedEventBytes};
  Channel<SnapshotStep> steps_{kQueuedSnapshotSteps};

  // The loop's alone.
  std::vector<std::string> staged_;
  bool staged_drop_ = false;  // Whether one of those drops a graph.
  uint64_t position_ = 0;  // The revision of the last event that it has taken.
  bool loading_ = true;

  mutable absl::Mutex mutex_;
  std::vector<std::string> records_;
  bool has_drop_ = false;  // Likewise.
  JournalState state_ = {"sqlite"};
  // From a failure until the loop has seen it, records are dropped: a stream's
  // later write must not be stored without its earlier one.
  bool failed_ = false;

  // The worker's alone.
  enum { kLoading, kServing, kBroken } phase_ = kLoading;
  Disk disk_;
  absl::Time sync_at_ = kWhenWoken;
  absl::Time shrink_at_ = kWhenWoken;
  bool sync_overdue_ = false;

  std::unique_ptr<Worker> worker_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Journal>> OpenSqliteJournal(
    Environment& environment, const SqliteOptions& options, Wake wake) {
  VANE_ASSIGN_OR_RETURN(auto lock,
                        environment.files().LockDirectory(options.directory));
  return std::make_unique<SqliteJournal>(&environment, std::move(lock), options,
                                         std::move(wake));
}

}  // namespace vane
