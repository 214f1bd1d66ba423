#ifndef VANE_SERVER_GRPC_LISTENER_H_
#define VANE_SERVER_GRPC_LISTENER_H_

#include <grpcpp/server_builder.h>

#include <atomic>
#include <memory>
#include <thread>

#include "absl/status/statusor.h"
#include "server/grpc/connection_table.h"
#include "server/grpc/tls.h"
#include "server/ops/config.h"
#include "server/ops/sockets.h"

namespace vane {

// Accepts connections on a thread of its own and hands them to gRPC. gRPC's own
// listener has no limit, and stops for good when file descriptors run out.
// A Listener must outlive the gRPC server.
class Listener {
 public:
  // Binds the address, and gives `builder` the TLS files and transport limits.
  // Refuses to expose a server that has no access control.
  static absl::StatusOr<std::unique_ptr<Listener>> Open(
      const Config& config, bool has_tokens, grpc::ServerBuilder* builder);
  ~Listener() { Stop(); }

  // Call once the server is built.
  absl::Status Start();
  // Call before the server shuts down. Open connections stay.
  void Stop();
  // Reads the TLS files again, if any. After an error the old ones stay in use.
  absl::Status ReloadCertificates();

  // With the port that was bound.
  const HostPort& address() const { return address_; }
  const ConnectionTable& connections() const { return connections_; }

 private:
  Listener() = default;
  void Run();

  HostPort address_;
  ServerPort port_;
  // Descriptors from here up are kept for the journal and other files.
  int first_reserved_fd_ = 0;
  std::shared_ptr<TlsCredentials> tls_;
  std::unique_ptr<grpc::experimental::ExternalConnectionAcceptor> acceptor_;
  ConnectionTable connections_;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

}  // namespace vane

#endif  // VANE_SERVER_GRPC_LISTENER_H_
