#ifndef VANE_CLIENT_GATEWAY_HTTP_EXCHANGE_H_
#define VANE_CLIENT_GATEWAY_HTTP_EXCHANGE_H_

#include <cstdint>
#include <functional>
#include <optional>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace vane::gateway {

inline constexpr char kJsonType[] = "application/json";

// One request and its response. Calls block, within the limits on slow clients.
// One thread at a time.
class Exchange {
 public:
  virtual ~Exchange() = default;

  // "GET" for a HEAD request too, whose response is sent without its body.
  virtual absl::string_view method() const = 0;
  // The path and the query, as they were sent.
  virtual absl::string_view target() const = 0;
  virtual std::optional<absl::string_view> Header(
      absl::string_view name) const = 0;

  // Nothing if the body is chunked.
  virtual std::optional<uint64_t> body_size() const = 0;
  // The body's next bytes, valid until the next call. Empty at its end.
  virtual absl::StatusOr<absl::string_view> Read() = 0;

  // For the response, before any of it is sent.
  virtual void SetHeader(absl::string_view name, absl::string_view value) = 0;
  // Sends a whole response.
  virtual void Reply(int status, absl::string_view type,
                     absl::string_view body) = 0;
  // Sends a part of a response with status 200. Fails if the client has gone.
  // Without EndStream(), the client sees that the response was cut short.
  virtual absl::Status Stream(absl::string_view type,
                              absl::string_view part) = 0;
  virtual void EndStream() = 0;
  // Whether any of the response has been sent.
  virtual bool answered() const = 0;

  // Fails if the client has gone, or the gateway is stopping.
  virtual absl::Status StillWanted() = 0;
};

// Answers one request. It is called on many threads at once.
using HttpHandler = std::function<void(Exchange&)>;

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_HTTP_EXCHANGE_H_
