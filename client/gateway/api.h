#ifndef VANE_CLIENT_GATEWAY_API_H_
#define VANE_CLIENT_GATEWAY_API_H_

#include <cstddef>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "client/gateway/allowance.h"
#include "client/gateway/callers.h"
#include "client/gateway/idempotency.h"
#include "client/gateway/route.h"

namespace vane::gateway {

// Takes a request to its route's handler: finds its caller, holds it to the
// limits, checks its arguments, and applies a keyed write once. Thread-safe.
class Api {
 public:
  Api(const ClientOptions& servers, size_t max_feeds);

  // The answer is of no use if `http` has been answered with a stream.
  absl::StatusOr<Answer> Call(Exchange& http, const Route& route,
                              const std::string& graph_name,
                              absl::string_view query);

 private:
  absl::StatusOr<Answer> CallAs(Caller& caller, const std::string& token,
                                Exchange& http, const Route& route,
                                const std::string& graph_name,
                                absl::string_view query);
  // A place for the request, if its route has only so many.
  absl::StatusOr<Allowance::Share> TakePlace(const Route& route,
                                             uint32_t shards);
  // A large body gets `room`, which must be kept as long as the arguments.
  absl::StatusOr<Json> ReadArguments(Exchange& http, const Route& route,
                                     absl::string_view query,
                                     Allowance::Share* room);
  absl::StatusOr<Answer> WriteOnce(const Route& route,
                                   const Request::Parts& parts,
                                   const std::string& token,
                                   absl::string_view key);

  const absl::Duration timeout_;
  Callers callers_;
  KeyedWrites keyed_writes_;
  Allowance body_bytes_;
  Allowance bulk_requests_;
  Allowance shard_searches_;
  Allowance feeds_;
};

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_API_H_
