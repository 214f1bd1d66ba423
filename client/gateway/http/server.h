#ifndef VANE_CLIENT_GATEWAY_HTTP_SERVER_H_
#define VANE_CLIENT_GATEWAY_HTTP_SERVER_H_

#include <cstddef>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "client/gateway/http/exchange.h"

namespace vane::gateway {

struct HttpOptions {
  std::string listen = "127.0.0.1:8080";
  // With both, it speaks HTTPS only.
  std::string certificate_file;
  std::string key_file;
  // At this many, a new connection replaces the one that has been idle longest.
  // If none is idle, it gets a 503.
  size_t max_connections = 512;
  // How long a client may keep a request or its response waiting.
  absl::Duration patience = absl::Seconds(20);
};

// An HTTP server with a thread for each connection, since the calls of the
// client library block.
class HttpServer {
 public:
  static absl::StatusOr<std::unique_ptr<HttpServer>> Listen(
      const HttpOptions& options);
  virtual ~HttpServer() = default;

  // The host as it was given, an IPv6 address in brackets, and the real port.
  virtual const std::string& host() const = 0;
  virtual int port() const = 0;
  virtual bool on_loopback() const = 0;

  // Serves until SIGTERM or SIGINT. If a request is still under way kStopTime
  // later, it ends the process.
  virtual void Run(const HttpHandler& handler) = 0;
};

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_HTTP_SERVER_H_
