#include "server/journal/jetstream/streams.h"

#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "core/base/process.h"
#include "core/base/status_macros.h"
#include "server/journal/bytes.h"
#include "server/journal/codec.h"
#include "server/journal/jetstream/snapshots.h"
#include "server/ops/log.h"

namespace vane {
namespace {

// It never changes. Messages and snapshots each name their own format.
std::string Description(Shard shard, const StoreInfo& store) {
  return absl::StrCat("Vane format ", store.format, ", shard ", shard.Text(),
                      store.indexed ? ", indexed" : "");
}

std::string StoreIdOf(const Streams& streams, const StreamInfo& info) {
  for (absl::string_view subject : info.bound_subjects) {
    if (absl::ConsumePrefix(&subject, streams.label_prefix))
      return std::string(subject.substr(0, subject.find('.')));
  }
  return "";
}

std::string LabelOf(const Streams& streams, const std::string& stream,
                    const std::string& id) {
  return absl::StrCat(streams.label_prefix, id,
                      stream == streams.log ? ".log" : ".snapshots");
}

absl::StatusOr<StoreInfo> Describe(const std::string& name,
                                   const StreamInfo& info, Shard shard) {
  for (int format = 1; format <= kFormatVersion; ++format) {
    for (const bool indexed : {false, true}) {
      StoreInfo store = {.format = format, .indexed = indexed};
      if (info.description == Description(shard, store)) return store;
    }
  }
  return absl::FailedPreconditionError(absl::StrCat(
      "the stream ", name, " was made for \"", info.description,
      "\", not for shard ", shard.Text(), " in a format up to ", kFormatVersion,
      "; to change the shards, copy the graphs to a new --cluster-name"));
}

// A larger N has shards with no stream yet; shard 0 tells the cluster's own N.
absl::Status CheckShardCount(Nats& nats, JetStreamOptions options) {
  options.shard.index = 0;
  const std::string name = Streams(options).log;
  const absl::StatusOr<StreamInfo> info = nats.Info(name);
  if (absl::IsNotFound(info.status())) return absl::OkStatus();
  VANE_RETURN_IF_ERROR(info.status());
  return Describe(name, *info, options.shard).status();
}

absl::Status Label(Nats& nats, const Streams& streams, const std::string& name,
                   const StreamInfo& info, const std::string& id) {
  std::vector<std::string> subjects = info.bound_subjects;
  std::erase_if(subjects, [&](const std::string& subject) {
    return absl::StartsWith(subject, streams.label_prefix);
  });
  subjects.push_back(LabelOf(streams, name, id));
  return nats.BindSubjects(name, subjects);
}

absl::Status Mismatch(const Streams& streams, absl::string_view problem) {
  return absl::AbortedError(absl::StrCat(
      "the stream ", streams.log, " ", problem, " ", streams.snapshots,
      "; restore both from one backup, or delete both to start empty"));
}

absl::Status CheckBelongTogether(const Streams& streams, const StreamInfo& log,
                                 const StreamInfo& snapshots) {
  // Two servers that create a store at once can leave an unused stream with the
  // loser's id.
  if (snapshots.last == 0) return absl::OkStatus();
  const std::string id = StoreIdOf(streams, snapshots);
  if (!id.empty() && id != StoreIdOf(streams, log))
    return Mismatch(streams, "belongs to another store than");
  for (const StoredSnapshot& snapshot : SnapshotsIn(streams, snapshots)) {
    if (snapshot.position > log.last)
      return Mismatch(streams, "ends before a snapshot in");
  }
  return absl::OkStatus();
}

// Returns the id of a log, after giving it one if it is release 1's.
absl::StatusOr<std::string> EnsureStoreId(Nats& nats, const Streams& streams,
                                          const StreamInfo& log) {
  std::string id = StoreIdOf(streams, log);
  if (!id.empty()) return id;
  // Not at random, so that servers that do this at once agree.
  id = absl::StrFormat("%016x", Checksum(log.created));
  const absl::Status status = Label(nats, streams, streams.log, log, id);
  if (status.ok()) return id;
  // Release 1 needed no permission to update a stream.
  if (!absl::IsFailedPrecondition(status)) return status;
  LogWarning(
      absl::StrCat("the journal cannot be given an id: ", status.message()));
  return "";
}

}  // namespace

Streams::Streams(const JetStreamOptions& options) {
  const std::string name =
      absl::StrCat("VANE_", options.graph, "_", options.shard.index, "_");
  const std::string subject =
      absl::StrCat("vane.", options.graph, ".", options.shard.index, ".");
  log = name + "LOG";
  log_subject = subject + "log";
  snapshots = name + "SNAPSHOTS";
  snapshot_prefix = subject + "snapshot.";
  label_prefix = subject + "store.";
}

absl::StatusOr<StoreInfo> EnsureStreams(Nats& nats,
                                        const JetStreamOptions& options) {
  VANE_RETURN_IF_ERROR(CheckShardCount(nats, options));
  const Streams streams(options);
  // The log is created, labelled and written before the snapshots, so asking in
  // the opposite order never finds it behind them.
  const auto snapshots = nats.Info(streams.snapshots, true);
  if (!absl::IsNotFound(snapshots.status()))
    VANE_RETURN_IF_ERROR(snapshots.status());
  absl::StatusOr<StreamInfo> log = nats.Info(streams.log);
  if (absl::IsNotFound(log.status())) {
    if (snapshots.ok()) return Mismatch(streams, "is gone, but not");
    const StoreInfo fresh = {absl::StrFormat("%016x", RandomId()),
                             kFormatVersion, options.index_new_store};
    VANE_RETURN_IF_ERROR(nats.CreateStream(
        streams.log,
        {streams.log_subject, LabelOf(streams, streams.log, fresh.id)},
        Description(options.shard, fresh), options.replicas));
    // Another server may have created it at the same moment.
    log = nats.Info(streams.log);
  }
  if (absl::IsNotFound(log.status()) || (log.ok() && !log->has_quorum))
    return absl::UnavailableError("the stream has no quorum");
  VANE_RETURN_IF_ERROR(log.status());
  VANE_ASSIGN_OR_RETURN(StoreInfo store,
                        Describe(streams.log, *log, options.shard));
  VANE_RETURN_IF_ERROR(CheckSettings(streams.log, *log));
  if (snapshots.ok()) {
    VANE_RETURN_IF_ERROR(
        Describe(streams.snapshots, *snapshots, options.shard).status());
    VANE_RETURN_IF_ERROR(CheckSettings(streams.snapshots, *snapshots));
    VANE_RETURN_IF_ERROR(CheckBelongTogether(streams, *log, *snapshots));
  }

  VANE_ASSIGN_OR_RETURN(store.id, EnsureStoreId(nats, streams, *log));
  if (!snapshots.ok()) {
    std::vector<std::string> subjects = {streams.snapshot_prefix + ">"};
    if (!store.id.empty())
      subjects.push_back(LabelOf(streams, streams.snapshots, store.id));
    VANE_RETURN_IF_ERROR(nats.CreateStream(streams.snapshots, subjects,
                                           log->description, log->copies));
  } else if (!store.id.empty() && StoreIdOf(streams, *snapshots) != store.id) {
    VANE_RETURN_IF_ERROR(
        Label(nats, streams, streams.snapshots, *snapshots, store.id));
  }
  return store;
}

absl::Status CheckSettings(const std::string& name, const StreamInfo& info) {
  if (info.unsafe_setting.empty()) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "the stream ", name, " has the setting ", info.unsafe_setting,
      ", under which it can lose data; remove that setting"));
}

absl::Status CheckSameStore(const Streams& streams, const StreamInfo& log,
                            const std::string& id) {
  const std::string found = StoreIdOf(streams, log);
  if (id.empty() || found == id) return absl::OkStatus();
  if (found.empty())
    return absl::UnavailableError(absl::StrCat(
        "the stream ", streams.log, " was replaced, or has lost its subject ",
        LabelOf(streams, streams.log, id)));
  return absl::DataLossError(
      absl::StrCat("the stream ", streams.log,
                   " now belongs to another store; a restart adopts that one"));
}

}  // namespace vane
