#include "server/journal/jetstream/streams.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/journal/codec.h"

namespace vane {
namespace {

// A log says "format 1" for as long as a release that knows only that format
// may follow it. Its messages and snapshots each name their own format.
std::string Description(Shard shard, bool indexed) {
  return indexed
             ? absl::StrCat("Vane format 2, shard ", shard.Text(), ", indexed")
             : absl::StrCat("Vane format 1, shard ", shard.Text());
}

// Returns whether the stream is marked as indexed. NOT_FOUND if it does not
// exist.
absl::StatusOr<bool> CheckStream(Nats& nats, const std::string& name,
                                 Shard shard) {
  VANE_ASSIGN_OR_RETURN(const StreamInfo info, nats.Info(name));
  for (const bool indexed : {false, true}) {
    if (info.description == Description(shard, indexed)) return indexed;
  }
  return absl::FailedPreconditionError(absl::StrCat(
      "the stream ", name, " was made for \"", info.description, "\", not \"",
      Description(shard, false),
      "\"; to change the shards, export and load under a new --cluster-name"));
}

absl::StatusOr<bool> EnsureStream(Nats& nats, const JetStreamOptions& options,
                                  const std::string& name,
                                  const std::string& subjects, bool indexed) {
  absl::StatusOr<bool> found = CheckStream(nats, name, options.shard);
  if (!absl::IsNotFound(found.status())) return found;
  VANE_RETURN_IF_ERROR(nats.CreateStream(
      name, subjects, Description(options.shard, indexed), options.replicas));
  return indexed;
}

}  // namespace

Streams::Streams(const JetStreamOptions& options)
    : log(absl::StrCat("VANE_", options.graph, "_", options.shard.index,
                       "_LOG")),
      log_subject(absl::StrCat("vane.", options.graph, ".", options.shard.index,
                               ".log")),
      snapshots(absl::StrCat("VANE_", options.graph, "_", options.shard.index,
                             "_SNAPSHOTS")),
      snapshot_prefix(absl::StrCat("vane.", options.graph, ".",
                                   options.shard.index, ".snapshot.")) {}

absl::StatusOr<bool> EnsureStreams(Nats& nats,
                                   const JetStreamOptions& options) {
  // A larger N has shards with no stream yet; shard 0 tells the graph's own N.
  JetStreamOptions first = options;
  first.shard.index = 0;
  absl::Status status =
      CheckStream(nats, Streams(first).log, first.shard).status();
  if (!status.ok() && !absl::IsNotFound(status)) return status;
  const Streams streams(options);
  VANE_ASSIGN_OR_RETURN(
      const bool indexed,
      EnsureStream(nats, options, streams.log, streams.log_subject,
                   options.index_new_store));
  return EnsureStream(nats, options, streams.snapshots,
                      streams.snapshot_prefix + ">", indexed);
}

}  // namespace vane
