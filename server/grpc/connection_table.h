#ifndef VANE_SERVER_GRPC_CONNECTION_TABLE_H_
#define VANE_SERVER_GRPC_CONNECTION_TABLE_H_

#include <cstdint>
#include <mutex>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace vane {

// Finds the socket behind a call, which gRPC does not expose. gRPC closes
// sockets without notice, so an entry stays until its descriptor is used again.
// Thread-safe.
class ConnectionTable {
 public:
  void Add(int fd);
  // What the kernel has received from the peer that gRPC calls `peer`, such as
  // "ipv4:127.0.0.1:40000". 0 if it has gone.
  uint64_t BytesReceived(const std::string& peer) const;

 private:
  mutable std::mutex mutex_;
  std::vector<std::string> peers_;  // By descriptor.
  std::set<std::pair<std::string, int>> by_peer_;
};

}  // namespace vane

#endif  // VANE_SERVER_GRPC_CONNECTION_TABLE_H_
