#include "server/db/snapshotter.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/ops/log.h"

namespace vane {
namespace {

constexpr absl::Duration kQuietBeforeSnapshot = absl::Seconds(2);
constexpr absl::Duration kPauseAfterFailure = absl::Seconds(5);
// Replaying a log may take this long, or this many times as long as a scan.
constexpr absl::Duration kShortReplay = absl::Seconds(1);
constexpr int kReplayTimePerScanTime = 6;

}  // namespace

Snapshotter::Snapshotter(State* state)
    : state_(*state), sink_(state->journal->snapshots()) {}

void Snapshotter::NoteLogged(size_t weight) {
  logged_ += weight;
  last_logged_ = state_.environment.SteadyNow();
}

void Snapshotter::NoteSnapshot(uint64_t edges) {
  logged_ = 0;
  applying_ = absl::ZeroDuration();
  snapshot_edges_ = edges;
  jitter_ = 1 + static_cast<double>(state_.environment.Random() % 500) / 1000;
}

void Snapshotter::NoteFailure() {
  Abandon();
  logged_ += std::exchange(logged_before_, 0);
  not_before_ = state_.environment.SteadyNow() + kPauseAfterFailure;
}

absl::Time Snapshotter::DueAt() const {
  if (logged_ == 0) return kWhenWoken;
  // Histories count as edges of 16 bytes.
  const uint64_t histories = state_.history.watched_bytes() / 16;
  const uint64_t edges = state_.catalog.edges() + histories;
  const uint64_t least = state_.options.snapshot_after;
  const auto reached = [this](uint64_t weight) {
    return static_cast<double>(logged_) >=
           jitter_ * static_cast<double>(weight);
  };
  const bool slow =
      applying_ > std::max(kShortReplay, kReplayTimePerScanTime * scanning_);
  if (reached(std::max(
          least, slow ? 0 : std::min(snapshot_edges_ + histories, edges))))
    return not_before_;
  // An idle server can afford one sooner.
  if (reached(std::max(least / 64, edges / 8)))
    return std::max(not_before_, last_logged_ + jitter_ * kQuietBeforeSnapshot);
  return kWhenWoken;
}

absl::Time Snapshotter::Step(const Budget& budget) {
  if (sink_ == nullptr) return kWhenWoken;
  Await(state_.schedule.turn);
  Await(state_.schedule.applied);
  if (!state_.availability.ok()) return kWhenWoken;
  if (parts_.empty()) {
    if (const absl::Time due = DueAt(); due > budget.start()) return due;
    if (state_.schedule.contents.Claimed(GraphLock::kWriter) ||
        !sink_->CanBegin())
      return kWhenWoken;
    Begin();
  }
  HoldGraphsThatOutrun(budget.start());
  bool spent = false;
  for (; !spent && !parts_.empty() && sink_->HasRoom(); spent = budget.spent())
    ScanSlice();
  scanning_ += state_.environment.SteadyNow() - budget.start();
  return spent || parts_.empty() ? kAtOnce : kWhenWoken;
}

void Snapshotter::Begin() {
  const Catalog& catalog = state_.catalog;
  LogDebug(absl::StrCat("taking a snapshot of ", catalog.edges(),
                        " edges at revision ", state_.revision));
  logged_before_ = logged_;
  scanning_ = absl::ZeroDuration();
  NoteSnapshot(catalog.edges());
  revision_ = state_.revision;
  int format = state_.format;
  for (const auto& [id, graph] : catalog.graphs()) {
    const bool with_history =
        state_.history.Watched(*graph->history) &&
        state_.journal->format() >= HistorySection::kFormat;
    if (with_history) format = std::max(format, HistorySection::kFormat);
    parts_.push_back(
        {{id, graph->name, graph->options, graph->changed_at,
          graph->live->events(), graph->live->event_clock(), graph->swapped_at},
         std::make_unique<EdgeScan>(graph->live),
         with_history ? graph->history : nullptr});
    // The default graph's algorithm is in the head, where an older server can
    // pass over one that it does not know.
    if (id == kDefaultGraphId && graph->options.ranks())
      parts_.back().section.options.algorithm = GraphOptions().algorithm;
    if (const auto& tombstones = graph->live->tombstones())
      parts_.push_back({{id | kTombstonesBit, graph->name,
                         tombstones->options(), 0, tombstones->edges()},
                        std::make_unique<EdgeScan>(tombstones)});
  }
  sink_->Begin({revision_, catalog.Find(kDefaultGraphId)->options.algorithm,
                state_.writers, format});
  chunk_ = {};
}

void Snapshotter::ScanSlice() {
  Part& part = parts_.front();
  if (!std::exchange(part.begun, true)) return sink_->Add(part.section);
  const DatabaseLimits& limits = state_.options.limits;
  if (part.history != nullptr) {
    sink_->Add(part.history->Save(part.section.id, revision_,
                                  limits.feed_message_bytes,
                                  &part.next_record));
    if (part.history->RevisionOf(part.next_record) > revision_)
      part.history = nullptr;
    return;
  }
  const bool more =
      part.scan->Extend(std::min(limits.edges_per_scan_slice,
                                 limits.chunk_edges - chunk_.arcs.size()),
                        &chunk_);
  chunk_.graph = part.section.id;
  const bool full = chunk_.arcs.size() == limits.chunk_edges ||
                    chunk_.vertices.names.text.size() >= kMaxBatchNameBytes / 2;
  if (full || (!more && !chunk_.arcs.empty()))
    sink_->Add(std::exchange(chunk_, {}));
  if (more) return;
  // Even an empty chunk knows a place among this graph's vertices.
  chunk_ = {};
  parts_.pop_front();
  if (parts_.empty()) sink_->End();
}

void Snapshotter::HoldGraphsThatOutrun(absl::Time now) {
  const size_t limit = state_.options.limits.scan_backlog_bytes;
  size_t saved = 0;
  for (const Part& part : parts_) saved += part.scan->saved_bytes();
  for (Part& part : parts_) {
    if (saved <= limit || part.scan->saved_bytes() <= limit / parts_.size()) {
      part.hold.reset();
      continue;
    }
    if (part.hold == nullptr)
      part.hold =
          std::make_unique<GraphHold>(&state_.schedule, part.section.name, now);
    part.hold->Check(now);
  }
}

}  // namespace vane
