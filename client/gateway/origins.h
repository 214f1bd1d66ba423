#ifndef VANE_CLIENT_GATEWAY_ORIGINS_H_
#define VANE_CLIENT_GATEWAY_ORIGINS_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "client/gateway/http/exchange.h"

namespace vane::gateway {

// Keeps web pages from reaching the store through their visitors' browsers. A
// page that calls another site shows in Origin. One whose own name has been
// pointed at this machine shows in Host.
struct OriginPolicy {
  // Fails with 403. Otherwise sets the headers that let an allowed page read
  // the response.
  absl::Status Check(Exchange& exchange) const;

  // In lower case. "*" stands for any.
  std::vector<std::string> origins;  // Beside the gateway's own.
  std::vector<std::string> hosts;    // Beside localhost and its addresses.
  bool any_address = false;          // Whether Host may be any IP address.
  bool tls = false;
};

// The value of --allow-origin as browsers send it, or an error.
absl::StatusOr<std::string> ParseOrigin(absl::string_view text);
// HOST or HOST:PORT without the port, in lower case.
std::string HostName(absl::string_view authority);

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_ORIGINS_H_
