#ifndef VANE_SERVER_GRPC_TLS_H_
#define VANE_SERVER_GRPC_TLS_H_

#include <grpc/grpc_security.h>
#include <grpcpp/security/server_credentials.h>

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/status.h"

namespace vane {

// Three PEM files: their paths, or their text.
struct TlsFiles {
  std::string certificate;
  std::string key;
  std::string client_ca;  // Empty if clients need no certificate.
};

// TLS credentials that can be replaced while the server runs. They must outlive
// the gRPC server.
class TlsCredentials final : public grpc::ServerCredentials {
 public:
  explicit TlsCredentials(TlsFiles paths) : paths_(std::move(paths)) {}

  // Reads and checks the files, for all later handshakes. After an error the
  // earlier ones stay in use. It must succeed once before the server is built.
  absl::Status Load();

  void SetAuthMetadataProcessor(
      const std::shared_ptr<grpc::AuthMetadataProcessor>& /*unused*/) override {
  }

 private:
  int AddPortToServer(const std::string& address, grpc_server* server) override;
  // gRPC calls this before each handshake, on any thread.
  static grpc_ssl_certificate_config_reload_status Fetch(
      void* self, grpc_ssl_server_certificate_config** config);

  const TlsFiles paths_;
  std::mutex mutex_;
  std::optional<TlsFiles> not_yet_fetched_;
};

}  // namespace vane

#endif  // VANE_SERVER_GRPC_TLS_H_
