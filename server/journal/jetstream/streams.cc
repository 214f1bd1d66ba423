#include "server/journal/jetstream/streams.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/journal/codec.h"

namespace vane {
namespace {

std::string Description(Shard shard) {
  return absl::StrCat("Vane format ", kFormatVersion, ", shard ", shard.Text());
}

// NOT_FOUND if the stream does not exist.
absl::Status CheckStream(Nats& nats, const std::string& name, Shard shard) {
  VANE_ASSIGN_OR_RETURN(const StreamInfo info, nats.Info(name));
  if (info.description == Description(shard)) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "the stream ", name, " was made for \"", info.description, "\", not \"",
      Description(shard),
      "\"; to change the shards, export and load under a new --graph"));
}

absl::Status EnsureStream(Nats& nats, const JetStreamOptions& options,
                          const std::string& name,
                          const std::string& subjects) {
  absl::Status status = CheckStream(nats, name, options.shard);
  if (!absl::IsNotFound(status)) return status;
  return nats.CreateStream(name, subjects, Description(options.shard),
                           options.replicas);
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

absl::Status EnsureStreams(Nats& nats, const JetStreamOptions& options) {
  // A larger N has shards with no stream yet; shard 0 tells the graph's own N.
  JetStreamOptions first = options;
  first.shard.index = 0;
  absl::Status status = CheckStream(nats, Streams(first).log, first.shard);
  if (!status.ok() && !absl::IsNotFound(status)) return status;
  const Streams streams(options);
  VANE_RETURN_IF_ERROR(
      EnsureStream(nats, options, streams.log, streams.log_subject));
  return EnsureStream(nats, options, streams.snapshots,
                      streams.snapshot_prefix + ">");
}

}  // namespace vane
