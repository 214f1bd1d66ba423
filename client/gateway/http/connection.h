#ifndef VANE_CLIENT_GATEWAY_HTTP_CONNECTION_H_
#define VANE_CLIENT_GATEWAY_HTTP_CONNECTION_H_

#include <atomic>

#include "client/gateway/http/exchange.h"
#include "client/gateway/http/peer.h"

namespace vane::gateway {

// Speaks HTTP/1.1 with `peer` until either side ends the connection.
void ServeConnection(Peer& peer, const HttpHandler& handler,
                     const std::atomic<bool>& stopping);

// Answers with `error` without reading a request, and ends the connection.
void TurnAway(Peer& peer, const absl::Status& error);

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_HTTP_CONNECTION_H_
