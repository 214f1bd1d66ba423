// The loop encodes each turn's writes and hands them to one thread, which
// commits all that has gathered with one sync. Between commits that thread
// writes snapshots and clears away what they replace, a step at a time.

#include "server/journal/sqlite/sqlite_journal.h"

#include <deque>
#include <thread>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/synchronization/mutex.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"
#include "server/journal/channel.h"
#include "server/journal/codec.h"
#include "server/journal/sqlite/disk.h"
#include "server/ops/log.h"

namespace vane {
namespace {

constexpr absl::Duration kIdleBeforeShrinking = absl::Seconds(1);

class SqliteJournal final : public Journal, public SnapshotSink {
 public:
  SqliteJournal(std::unique_ptr<Directory> directory,
                const SqliteOptions& options, Wake wake)
      : sync_interval_(options.sync_interval),
        wake_(std::move(wake)),
        disk_(std::move(directory), options) {
    thread_ = std::thread([this] { Run(); });
  }

  ~SqliteJournal() override {
    events_.Close();
    {
      absl::MutexLock lock(&mutex_);
      stopping_ = true;
    }
    thread_.join();
  }

  void Append(const Entry& entry, WriteId /*id*/) override {
    EncodeEntry(entry, &staged_.emplace_back());
  }

  void Flush() override {
    if (staged_.empty()) return;
    absl::MutexLock lock(&mutex_);
    if (!failed_)
      std::move(staged_.begin(), staged_.end(), std::back_inserter(records_));
    staged_.clear();
  }

  std::optional<JournalEvent> Next() override {
    std::optional<JournalEvent> event = events_.Pop();
    if (event && event->kind == JournalEvent::kFailed) {
      staged_.clear();
      absl::MutexLock lock(&mutex_);
      failed_ = false;
    }
    return event;
  }

  SnapshotSink* snapshots() override { return this; }
  JournalState State() const override {
    absl::MutexLock lock(&mutex_);
    return state_;
  }

  void Begin(uint64_t revision, const std::string& algorithm) override {
    Queue({SnapshotStep::kBegin, revision, algorithm});
  }
  void Add(Batch edges) override {
    Queue({.kind = SnapshotStep::kEdges, .edges = std::move(edges)});
  }
  void End() override { Queue({SnapshotStep::kEnd}); }
  bool HasRoom() const override {
    absl::MutexLock lock(&mutex_);
    return steps_.size() < kQueuedSnapshotSteps;
  }

 private:
  void Queue(SnapshotStep step) {
    absl::MutexLock lock(&mutex_);
    steps_.push_back(std::move(step));
  }

  // The rest runs on the journal's thread.

  bool Emit(JournalEvent event) {
    const size_t bytes = 16 * Weight(event.entry);
    const bool open = events_.Push(std::move(event), bytes);
    wake_();
    return open;
  }

  void Run() {
    const absl::Status loaded = disk_.Load(
        [this](JournalEvent event) { return Emit(std::move(event)); });
    if (!loaded.ok()) {
      Emit({.kind = JournalEvent::kBroken, .status = loaded});
      return;
    }
    {
      absl::MutexLock lock(&mutex_);
      state_.id = disk_.id();
    }
    Emit({JournalEvent::kLoaded});
    while (Step()) {
    }
    if (disk_.unsynced()) Warn(disk_.Sync());
  }

  bool HasWork() const {
    return stopping_ || !records_.empty() || !steps_.empty();
  }

  // Waits for work and does one piece of each kind. False when stopping.
  bool Step() {
    std::vector<std::string> records;
    std::optional<SnapshotStep> step;
    {
      absl::MutexLock lock(&mutex_);
      if (!disk_.has_stale_rows())
        mutex_.AwaitWithTimeout(absl::Condition(this, &SqliteJournal::HasWork),
                                std::min(sync_at_, shrink_at_) - SteadyNow());
      if (stopping_) return false;
      records.swap(records_);
      if (!steps_.empty()) {
        step = std::move(steps_.front());
        steps_.pop_front();
      }
    }
    if (!records.empty() || step)
      shrink_at_ = SteadyNow() + kIdleBeforeShrinking;
    if (!records.empty()) Commit(std::move(records));
    if (step) Snapshot(*std::move(step));
    if (disk_.has_stale_rows()) Warn(disk_.DeleteStaleRows());
    if (SteadyNow() >= sync_at_) SyncLate();
    if (SteadyNow() >= shrink_at_) {
      const absl::StatusOr<bool> more = disk_.Shrink();
      Warn(more.status());
      if (!more.value_or(false)) shrink_at_ = absl::InfiniteFuture();
    }
    return true;
  }

  void Commit(std::vector<std::string> records) {
    const absl::Time start = SteadyNow();
    const uint64_t before = disk_.revision();
    const bool sync = sync_interval_ == absl::ZeroDuration() || sync_overdue_;
    const absl::Status status = disk_.Commit(std::move(records), sync);
    {
      absl::MutexLock lock(&mutex_);
      ++state_.commits;
      state_.commit_time += SteadyNow() - start;
      if (!status.ok()) {
        failed_ = true;
        records_.clear();
      }
    }
    if (!status.ok())
      events_.PushNow({.kind = JournalEvent::kFailed, .status = status}, 0);
    for (uint64_t revision = before + 1; revision <= disk_.revision();
         ++revision)
      events_.PushNow({JournalEvent::kCommitted, revision}, 0);
    wake_();
    if (!sync) sync_at_ = std::min(sync_at_, start + sync_interval_);
  }

  void SyncLate() {
    const absl::Status status = disk_.Sync();
    Warn(status);
    // While syncs fail, no more writes are answered without one.
    sync_overdue_ = !status.ok();
    sync_at_ =
        status.ok() ? absl::InfiniteFuture() : SteadyNow() + absl::Seconds(1);
  }

  void Snapshot(SnapshotStep step) {
    wake_();
    const absl::Status status = disk_.Snapshot(std::move(step));
    if (!status.ok())
      Emit({.kind = JournalEvent::kSnapshotFailed, .status = status});
    absl::MutexLock lock(&mutex_);
    state_.snapshots = disk_.snapshots();
  }

  static void Warn(const absl::Status& status) {
    if (!status.ok())
      LogWarning(absl::StrCat("store upkeep failed: ", status.message()));
  }

  const absl::Duration sync_interval_;
  const Wake wake_;
  Channel<JournalEvent> events_{kQueuedEventBytes};
  std::vector<std::string> staged_;  // The loop's alone.

  mutable absl::Mutex mutex_;
  std::vector<std::string> records_;
  std::deque<SnapshotStep> steps_;
  JournalState state_ = {"sqlite"};
  // From a failure until the loop has seen it, records are dropped: a stream's
  // later write must not be stored without its earlier one.
  bool failed_ = false;
  bool stopping_ = false;

  // The journal's thread's alone.
  Disk disk_;
  absl::Time sync_at_ = absl::InfiniteFuture();
  absl::Time shrink_at_ = SteadyNow() + kIdleBeforeShrinking;
  bool sync_overdue_ = false;
  std::thread thread_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Journal>> OpenSqliteJournal(
    const SqliteOptions& options, Wake wake) {
  VANE_ASSIGN_OR_RETURN(auto directory, Directory::Lock(options.directory));
  return std::make_unique<SqliteJournal>(std::move(directory), options,
                                         std::move(wake));
}

}  // namespace vane
