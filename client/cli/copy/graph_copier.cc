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
         reason == Reason::kTooManyExports;
}

}  // namespace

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
    const bool start_over = NeedsNewExport(status);
    if (!start_over && !Cluster::Transient(status)) return status;
    if ((start_over || !job_.patient) && ++failures_ == kMaxFailuresInARow)
      return status;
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

absl::Status GraphCopier::CopyEdges() {
  absl::MutexLock one_export(&job_.export_mutex);
  VANE_RETURN_IF_ERROR(CheckNotCancelled());
  const absl::StatusOr<GraphOptions> options = source_.Options();
  if (FindReason(options.status()) == Reason::kGraphNotFound)
    return DropOnTarget();
  VANE_RETURN_IF_ERROR(options.status());
  VANE_RETURN_IF_ERROR(CreateOnTarget(*options));
  VANE_ASSIGN_OR_RETURN(const v1::StatsResponse before, target_.Stats());
  VANE_ASSIGN_OR_RETURN(const auto writer, target_.NewWriter());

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
  absl::MutexLock lock(&mutex_);
  progress_.changes = 0;
  progress_.revisions = std::move(revisions);
  return absl::OkStatus();
}

absl::Status GraphCopier::CreateOnTarget(const GraphOptions& options) {
  if (target_.is_default()) return absl::OkStatus();
  const Client& client = job_.target.client();
  absl::Status status = client.CreateGraph(name_, options).status();
  if (FindReason(status) != Reason::kGraphExists) return status;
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
  VANE_ASSIGN_OR_RETURN(const auto writer, target_.NewWriter());
  const Revisions from = progress().revisions;
  Revisions sent = from;
  uint64_t unflushed = 0;
  absl::Time flushed = absl::InfinitePast();
  return source_.Watch(from, [&](const ChangeBatch& changes) {
    VANE_RETURN_IF_ERROR(CheckNotCancelled());
    VANE_RETURN_IF_ERROR(writer->AddEdges(changes.edges));
    unflushed += changes.edges.size();
    if (!changes.more) sent[changes.shard] = changes.revision;
    if (!changes.edges.empty() && SteadyNow() - flushed < kFlushEvery)
      return absl::OkStatus();
    VANE_RETURN_IF_ERROR(writer->Flush());
    flushed = SteadyNow();
    if (sent != from) failures_ = 0;
    absl::MutexLock lock(&mutex_);
    progress_.changes += std::exchange(unflushed, 0);
    progress_.revisions = sent;
    return absl::OkStatus();
  });
}

}  // namespace vane
