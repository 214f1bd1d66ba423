#ifndef VANE_CLIENT_OPTIONS_H_
#define VANE_CLIENT_OPTIONS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/time/time.h"

namespace vane {

struct ClientOptions {
  // One server, or every server of a cluster in any order. Of a shard's
  // replicas, the first that works is used. A name with several addresses
  // stands for all of them.
  std::vector<std::string> servers = {"127.0.0.1:50051"};

  // The deadline of each call, retries included. A stream may go this long
  // without an answer.
  absl::Duration timeout = absl::Seconds(30);
  // How long to keep trying while no server has ever answered.
  absl::Duration connect_timeout = absl::Seconds(1);

  std::string token;
  // With `tls` alone, the system's authorities are trusted. Any of the PEM
  // files implies `tls`.
  bool tls = false;
  std::string ca_file;
  std::string certificate_file;
  std::string key_file;
  // The name to expect in the certificate, if it is not the address's.
  std::string server_name;

  // By shard: reads wait for these revisions. A client always reads its own
  // writes; this is for reading another's.
  std::vector<uint64_t> min_revisions;
};

// Makes a write count once even if several processes send it. A shard applies
// it only if it has not yet applied this `request`, or a later one, of this
// `writer`. graph_store.proto's WriteId says how long a shard remembers that.
struct WriteKey {
  uint64_t writer = 0;  // Not 0.
  uint64_t request = 1;
  // Set if the write is known to have been sent before: by shard, a revision
  // that had been reached by then. A shard that may have forgotten the writer
  // since then refuses the write.
  std::optional<std::vector<uint64_t>> sent_after;
};

// What Client::Fork() changes.
struct ForkOptions {
  // In place of ClientOptions::min_revisions.
  std::vector<uint64_t> min_revisions;
  // With a key, the fork is good for one call that writes, other than a
  // pipeline or DeleteVertexInSteps().
  std::optional<WriteKey> write_key;
};

}  // namespace vane

#endif  // VANE_CLIENT_OPTIONS_H_
