#ifndef VANE_CLIENT_GATEWAY_GATEWAY_H_
#define VANE_CLIENT_GATEWAY_GATEWAY_H_

#include <cstddef>
#include <string>

#include "absl/status/status.h"
#include "absl/synchronization/mutex.h"
#include "client/client.h"
#include "client/gateway/api.h"
#include "client/gateway/http/exchange.h"
#include "client/gateway/origins.h"
#include "client/gateway/router.h"

namespace vane::gateway {

// Answers HTTP requests: with the console, with its own description, or by
// calling the servers. Thread-safe. It needs PrintIdsAsStrings().
class Gateway {
 public:
  // `prober` has no token, and is only asked for the servers' health.
  Gateway(const ClientOptions& servers, Client prober, OriginPolicy origins,
          size_t max_feeds);

  void Handle(Exchange& http);

 private:
  // An error is for the caller to send.
  absl::Status Serve(Exchange& http);
  // Returns whether `path` is that of a file.
  bool ServeFile(Exchange& http, absl::string_view path) const;
  absl::Status ServeHealth(Exchange& http, const Route& route,
                           absl::string_view query);

  const OriginPolicy origins_;
  const Router router_;
  const std::string openapi_;
  Api api_;

  // Anyone may ask for the health, so one look at it serves for a moment.
  const Client prober_;
  absl::Mutex health_mutex_;
  absl::Status health_;
  absl::Time health_checked_ = absl::InfinitePast();
};

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_GATEWAY_H_
