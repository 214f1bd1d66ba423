#include "tests/sim/disk_store.h"

#include <algorithm>

namespace vane::sim {
namespace {

// How long a sync that is due may take to run and finish.
constexpr absl::Duration kSyncSlack = absl::Milliseconds(400);
// After a disk error, syncs are back on time within this.
constexpr absl::Duration kSyncRetryTime = absl::Seconds(2);

bool StartsWith(const std::deque<Entry>& all, const std::vector<Entry>& first) {
  return first.size() <= all.size() &&
         std::equal(first.begin(), first.end(), all.begin());
}

}  // namespace

DiskStore::DiskStore(World* world, Ledger* ledger, absl::Duration sync_interval)
    : world_(*world),
      ledger_(*ledger),
      options_{SimDisk::kDirectory, {}, sync_interval} {}

std::unique_ptr<Journal> DiskStore::Open(Machine& machine, Wake wake) {
  loaded_revision_ = 0;
  beyond_ledger_.clear();
  awaiting_sync_.clear();
  return OpenSqliteJournal(machine, options_, std::move(wake)).value();
}

void DiskStore::OnEvent(const JournalEvent& event) {
  if (const auto* committed = std::get_if<event::Committed>(&event)) {
    Require(!pending_.empty() && committed->revision == ledger_.revision() + 1,
            "each commit takes the next revision", committed->revision);
    ledger_.Commit(pending_.front());
    pending_.pop_front();
    refused_.clear();
  } else if (std::holds_alternative<event::Failed>(event)) {
    refused_.push_back(std::exchange(pending_, {}));
  } else if (const auto* reset = std::get_if<event::Reset>(&event)) {
    loaded_revision_ = reset->head.revision;
    Require(loaded_revision_ <= ledger_.revision(),
            "a snapshot holds only committed writes", loaded_revision_);
  } else if (const auto* replayed = std::get_if<event::Replayed>(&event)) {
    Require(replayed->revision == ++loaded_revision_, "the log has no gap",
            replayed->revision);
    if (loaded_revision_ > ledger_.revision())
      return beyond_ledger_.push_back(replayed->entry);
    Require(replayed->entry == ledger_.at(loaded_revision_).entry,
            "a write is stored as it was committed", loaded_revision_);
  } else if (std::holds_alternative<event::Loaded>(event)) {
    CheckRecovery();
  }
}

void DiskStore::OnSeen(uint64_t revision) {
  if (revision <= seen_) return;
  seen_ = revision;
  if (options_.sync_interval == absl::ZeroDuration()) synced_ = revision;
  awaiting_sync_.emplace_back(world_.now + options_.sync_interval + kSyncSlack,
                              revision);
}

void DiskStore::NoteRunning() {
  const SimDisk& disk = world_.disk;
  const uint64_t failures = disk.failed_syncs + disk.other_failures;
  if (std::exchange(failures_, failures) != failures)
    last_failure_ = world_.now;
  if (world_.now - last_failure_ < kSyncRetryTime) return;
  for (; !awaiting_sync_.empty() && awaiting_sync_.front().first < world_.now;
       awaiting_sync_.pop_front())
    synced_ = std::max(synced_, awaiting_sync_.front().second);
}

void DiskStore::CutPower() {
  world_.disk.CutPower();
  power_was_cut_ = true;
}

void DiskStore::CheckRecovery() {
  const uint64_t least = power_was_cut_ ? synced_ : seen_;
  Require(loaded_revision_ >= least,
          "a write that was answered or read survives a crash", "revision ",
          least, " was due, and the store ends at ", loaded_revision_);
  CheckUnanswered(beyond_ledger_);
  if (loaded_revision_ < seen_) Count("unsynced writes lost");
  if (!beyond_ledger_.empty()) Count("unanswered writes recovered");
  for (const Entry& entry : beyond_ledger_) ledger_.Commit(entry);
  ledger_.CutBackTo(loaded_revision_);
  seen_ = synced_ = loaded_revision_;
  pending_.clear();
  refused_.clear();
  power_was_cut_ = false;
  failed_syncs_before_ = world_.disk.failed_syncs;
  other_failures_before_ = world_.disk.other_failures;
}

void DiskStore::CheckUnanswered(const std::vector<Entry>& found) const {
  if (StartsWith(pending_, found)) return;
  // The manual allows it if a sync failed, and so did the write to erase it.
  // That write's own sync counts: until one succeeds, each commit starts at the
  // same place in SQLite's log, and half of one can make an earlier one whole.
  const uint64_t syncs = world_.disk.failed_syncs - failed_syncs_before_;
  const bool erasing_failed =
      (syncs > 0 && world_.disk.other_failures > other_failures_before_) ||
      syncs > 1;
  Require(erasing_failed && std::any_of(refused_.begin(), refused_.end(),
                                        [&](const auto& group) {
                                          return StartsWith(group, found);
                                        }),
          "a refused write is not stored, nor one without those before it",
          found.size(), " writes were found after revision ",
          ledger_.revision());
}

}  // namespace vane::sim
