#ifndef VANE_CLIENT_OPTIONS_H_
#define VANE_CLIENT_OPTIONS_H_

#include <cstdint>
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

}  // namespace vane

#endif  // VANE_CLIENT_OPTIONS_H_
