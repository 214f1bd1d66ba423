#include "server/db/snapshotter.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/clock.h"
#include "core/limits.h"
#include "server/limits.h"
#include "server/ops/log.h"

namespace vane {
namespace {

constexpr absl::Duration kQuietBeforeSnapshot = absl::Seconds(2);
constexpr absl::Duration kPauseAfterFailure = absl::Seconds(5);

}  // namespace

void Snapshotter::NoteSnapshot(uint64_t edges) {
  logged_ = 0;
  snapshot_edges_ = edges;
  jitter_ = absl::Uniform(random_, 1.0, 1.5);
}

void Snapshotter::NoteFailure() {
  Abandon();
  logged_ += std::exchange(logged_before_, 0);
  not_before_ = SteadyNow() + kPauseAfterFailure;
}

void Snapshotter::Consider(Engine& engine, uint64_t revision,
                           absl::Duration quiet) {
  if (sink_ == nullptr || scan_ != nullptr || logged_ == 0) return;
  const uint64_t edges = engine.edges();
  // An idle server can afford to tidy up sooner.
  const uint64_t due =
      quiet > jitter_ * kQuietBeforeSnapshot
          ? std::max(least_weight_ / 64, edges / 8)
          : std::max(least_weight_, std::min(snapshot_edges_, edges));
  if (static_cast<double>(logged_) < jitter_ * static_cast<double>(due) ||
      SteadyNow() < not_before_ || !sink_->HasRoom())
    return;
  LogDebug(absl::StrCat("taking a snapshot of ", edges, " edges at revision ",
                        revision));
  logged_before_ = logged_;
  NoteSnapshot(edges);
  sink_->Begin(revision, engine.algorithm());
  scan_ = engine.OpenScan();
  chunk_.Clear();
  owed_ = 0;
}

bool Snapshotter::Work() {
  // Scanning keeps ahead of writes, however large their batches.
  const size_t slices = 1 + 2 * std::exchange(owed_, 0) / kScannedPerTurn;
  for (size_t i = 0; i < slices; ++i) {
    if (scan_ == nullptr || !sink_->HasRoom()) return false;
    const bool more = scan_->Next(
        std::min(kScannedPerTurn, kMaxBatch - chunk_.size()), &slice_);
    chunk_.u.reserve(kMaxBatch);
    chunk_.v.reserve(kMaxBatch);
    chunk_.Append(slice_.view());
    if (chunk_.size() == kMaxBatch || (!more && !chunk_.empty()))
      sink_->Add(std::exchange(chunk_, {}));
    if (more) continue;
    sink_->End();
    scan_.reset();
  }
  return scan_ != nullptr;
}

bool Snapshotter::behind() const {
  return scan_ != nullptr && scan_->saved_bytes() > kScanBacklogBytes;
}

}  // namespace vane
