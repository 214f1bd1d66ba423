#include "client/cli/copy/graph_copier.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "client/cli/copy/compare.h"
#include "client/cli/output.h"
#include "client/internal/cluster.h"
#include "core/base/clock.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

constexpr int kMaxFailuresInARow = 4;
constexpr absl::Duration kRetryPause = absl::Milliseconds(500);
// How often a busy feed waits for the target's answers, to note its progress.
constexpr absl::Duration kFlushEvery = absl::Milliseconds(250);

bool NeedsNewExport(const absl::Status& error) {
  const Reason reason = FindReason(error);
  return reason == Reason::kRevisionTooOld ||
         reason == Reason::kGraphNotFound || reason == Reason::kExportStalled ||
         reason == Reason::kTooManyExports || reason == Reason::kGraphSwapped;
}

absl::Status GraphChanged() {
  return Error(Reason::kGraphSwapped,
               "the source's graph has other options now");
}

// Leaves out the events that have expired. A delete would take all the events
// of their pairs, and the target expires them by itself. It cannot do so if the
// source has had a shorter TTL for a while.
absl::StatusOr<Edges> WithoutExpired(const ChangeBatch& changes,
                                     const GraphOptions& options) {
  const Micros now = absl::ToUnixMicros(absl::Now() + kClockSkew);
  Edges rest;
  for (size_t i = 0; i < changes.edges.size(); ++i) {
    if (changes.outcomes[i] != Outcome::kExpired) {
      rest.AddFrom(changes.edges, i);
    } else if (!options.ttl ||
               (!options.event_clock &&
                DataAt(changes.edges, i).time > now - *options.ttl)) {
      return GraphChanged();
    }
  }
  return rest;
}

}  // namespace

absl::Status CopyTombstones(const CopyJob& job, const std::string& name) {
  VANE_ASSIGN_OR_RETURN(const auto writer,
                        job.target.client().Graph(name).NewWriter());
  VANE_RETURN_IF_ERROR(job.source.client().Graph(name).ExportTombstones(
      [&](const Edges& deletes) { return writer->AddEdges(deletes); }));
  return writer->Flush();
}

GraphCopier::GraphCopier(CopyJob* job, std::string name)
    : job_(*job),
      name_(std::move(name)),
      source_(job->source.client().Graph(name_)),
      target_(job->target.client().Graph(name_)) {}

GraphCopier::Progress GraphCopier::progress() const {
  absl::MutexLock lock(&mutex_);
  return progress_;
}

void GraphCopier::Run() {
  absl::Status status = CopyWithRetries();
  absl::MutexLock lock(&mutex_);
  progress_.outcome = std::move(status);
}

absl::Status GraphCopier::CopyWithRetries() {
  while (true) {
    // These wait for a side that is restarting.
    absl::Status status = job_.source.CurrentRevisions().status();
    status.Update(job_.target.CurrentRevisions().status());
    if (!status.ok() && !job_.patient) return status;
    if (status.ok()) status = Attempt();
    if (status.ok() || job_.cancelled) return status;
    const bool transient = Cluster::Transient(status);
    // The edges of a graph that was swapped in may not fit the target's.
    if (!transient && !NeedsNewExport(status)) {
      if (FindReason(CheckOptionsUnchanged()) != Reason::kGraphSwapped)
        return status;
      status = GraphChanged();
    }
    const bool failed =
        !job_.patient ||
        (!transient && FindReason(status) != Reason::kGraphSwapped);
    if (failed && ++failures_ == kMaxFailuresInARow) return status;
    const bool start_over =
        !transient || progress().options.repeats == Repeats::kKeep;
    if (start_over) {
      absl::MutexLock lock(&mutex_);
      progress_.revisions.clear();
    }
    Note(absl::StrCat(name_, start_over ? ": starting over: " : ": retrying: ",
                      status.message()));
    absl::SleepFor(kRetryPause);
  }
}

absl::Status GraphCopier::Attempt() {
  if (progress().revisions.empty()) VANE_RETURN_IF_ERROR(CopyEdges());
  return job_.follow && !progress().dropped ? FollowChanges()
                                            : absl::OkStatus();
}

absl::Status GraphCopier::CheckNotCancelled() const {
  return job_.cancelled ? absl::CancelledError() : absl::OkStatus();
}

absl::Status GraphCopier::CheckOptionsUnchanged() const {
  if (source_.is_default()) return absl::OkStatus();
  VANE_ASSIGN_OR_RETURN(const GraphOptions options, source_.Options());
  return options == progress().options ? absl::OkStatus() : GraphChanged();
}

absl::StatusOr<std::unique_ptr<Pipeline>> GraphCopier::NewWriter(
    const GraphOptions& options) const {
  return target_.NewWriter({.overwrite = options.repeats == Repeats::kLatest ||
                                         options.repeats == Repeats::kAdd});
}

absl::Status GraphCopier::CopyEdges() {
  absl::MutexLock one_export(&job_.export_mutex);
  VANE_RETURN_IF_ERROR(CheckNotCancelled());
  const absl::StatusOr<GraphOptions> options = source_.Options();
  if (FindReason(options.status()) == Reason::kGraphNotFound)
    return DropOnTarget();
  VANE_RETURN_IF_ERROR(options.status());
  {
    absl::MutexLock lock(&mutex_);
    progress_.options = *options;
  }
  VANE_RETURN_IF_ERROR(CreateOnTarget(*options));
  VANE_ASSIGN_OR_RETURN(const v1::StatsResponse before, target_.Stats());
  VANE_ASSIGN_OR_RETURN(const auto writer, NewWriter(*options));

  uint64_t edges = 0;
  const auto write = [&](const Edges& batch) {
    VANE_RETURN_IF_ERROR(CheckNotCancelled());
    VANE_RETURN_IF_ERROR(writer->AddEdges(batch));
    absl::MutexLock lock(&mutex_);
    progress_.edges = edges += batch.size();
    return absl::OkStatus();
  };
  VANE_ASSIGN_OR_RETURN(Revisions revisions, source_.Export(write));
  VANE_RETURN_IF_ERROR(writer->Flush());
  // Only now, or an edge deleted just before the export would stay.
  if (before.edges() > 0)
    VANE_RETURN_IF_ERROR(DeleteExtraEdges(*options, *writer));
  if (options->repeats == Repeats::kLatest)
    VANE_RETURN_IF_ERROR(CopyTombstones(job_, name_));
  VANE_RETURN_IF_ERROR(CheckOptionsUnchanged());
  if (const uint64_t lost = writer->counts().too_old;
      lost > 0 && options->event_clock)
    Warn(absl::StrCat(
        name_, ": ", lost,
        " edges were too old for the target, "
        "whose event clock is ahead of their shard's on the source"));
  absl::MutexLock lock(&mutex_);
  progress_.changes = 0;
  progress_.revisions = std::move(revisions);
  return absl::OkStatus();
}

absl::Status GraphCopier::CreateOnTarget(const GraphOptions& options) {
  if (target_.is_default()) return absl::OkStatus();
  const Client& client = job_.target.client();
  absl::Status created = client.CreateGraph(name_, options).status();
  if (!created.ok() && FindReason(created) != Reason::kGraphExists)
    return created;
  // No write can take back an event, a tombstone or the advance of an event
  // clock, so only a graph that has none of these is used again.
  if (options.repeats != Repeats::kKeep &&
      options.repeats != Repeats::kLatest && !options.event_clock) {
    if (created.ok()) return created;
    VANE_ASSIGN_OR_RETURN(GraphOptions there, target_.Options());
    there.ttl = options.ttl;
    if (there == options && client.AlterGraph(name_, options.ttl).ok())
      return absl::OkStatus();
  }
  VANE_RETURN_IF_ERROR(client.DropGraph(name_));
  return client.CreateGraph(name_, options).status();
}

absl::Status GraphCopier::DropOnTarget() {
  VANE_RETURN_IF_ERROR(job_.source.CurrentRevisions().status());
  absl::Status status = job_.target.client().DropGraph(name_);
  if (!status.ok() && FindReason(status) != Reason::kGraphNotFound)
    return status;
  absl::MutexLock lock(&mutex_);
  progress_.dropped = true;
  return absl::OkStatus();
}

absl::Status GraphCopier::DeleteExtraEdges(const GraphOptions& options,
                                           Pipeline& writer) {
  const auto remove = [&](Edges pairs) {
    VANE_RETURN_IF_ERROR(CheckNotCancelled());
    VANE_RETURN_IF_ERROR(job_.source.CurrentRevisions().status());
    pairs.remove.assign(pairs.size(), 1);
    return writer.AddEdges(pairs);
  };
  VANE_RETURN_IF_ERROR(Compare(target_, source_, options, remove).status());
  return writer.Flush();
}

absl::Status GraphCopier::FollowChanges() {
  const GraphOptions options = progress().options;
  VANE_ASSIGN_OR_RETURN(const auto writer, NewWriter(options));
  const Revisions from = progress().revisions;
  Revisions sent = from;
  uint64_t unflushed = 0;
  absl::Time flushed = absl::InfinitePast();
  return source_.Watch(from, [&](const ChangeBatch& changes) {
    VANE_RETURN_IF_ERROR(CheckNotCancelled());
    if (options.repeats == Repeats::kKeep) {
      VANE_ASSIGN_OR_RETURN(const Edges events,
                            WithoutExpired(changes, options));
      VANE_RETURN_IF_ERROR(writer->AddEdges(events));
    } else {
      VANE_RETURN_IF_ERROR(writer->AddEdges(changes.edges));
    }
    unflushed += changes.edges.size();
    if (!changes.more) sent[changes.shard] = changes.revision;
    if (!changes.edges.empty() && SteadyNow() - flushed < kFlushEvery)
      return absl::OkStatus();
    VANE_RETURN_IF_ERROR(writer->Flush());
    // The feed does not tell of a new TTL.
    if (sent != progress().revisions)
      VANE_RETURN_IF_ERROR(CheckOptionsUnchanged());
    flushed = SteadyNow();
    if (sent != from) failures_ = 0;
    absl::MutexLock lock(&mutex_);
    progress_.changes += std::exchange(unflushed, 0);
    progress_.revisions = sent;
    return absl::OkStatus();
  });
}

}  // namespace vane
