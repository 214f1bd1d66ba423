#ifndef VANE_SERVER_GRPC_LISTENER_H_
#define VANE_SERVER_GRPC_LISTENER_H_

#include <grpcpp/server_builder.h>

#include <string>

#include "absl/status/status.h"
#include "server/ops/config.h"

namespace vane {

// Whether every address that `host` names is a loopback one.
bool IsLoopback(const std::string& host);

// Sets the address, TLS and transport limits. `port` receives the bound port
// when the server is built. Refuses to expose a server that has no access
// control.
absl::Status ConfigureListener(const Config& config, bool has_tokens,
                               grpc::ServerBuilder* builder, int* port);

}  // namespace vane

#endif  // VANE_SERVER_GRPC_LISTENER_H_
