#ifndef VANE_CLIENT_GATEWAY_HTTP_ERRORS_H_
#define VANE_CLIENT_GATEWAY_HTTP_ERRORS_H_

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "client/cli/json.h"

// Errors as HTTP clients see them: a status, a reason and a message.
namespace vane::gateway {

// The gateway's own reasons, beside the API's ErrorReason.
enum class Refusal {
  kNoRoute,
  kWrongMethod,
  kForeignHost,
  kForeignOrigin,
  kHeadTooLarge,
  kBodyTooLarge,
  kSlowClient,
  kKeyReused,
  kGatewayBusy,
};

absl::Status Refuse(Refusal refusal, absl::string_view message);

// `error` with another message.
absl::Status Reworded(const absl::Status& error, absl::string_view message);
// `error` as being about one field of the request, which its message then
// names.
absl::Status AtField(absl::string_view field, const absl::Status& error);
// A malformed request.
absl::Status BadField(absl::string_view field, absl::string_view message);

int HttpStatusOf(const absl::Status& error);
// {"reason", "message"}, and "field" if it is about one.
Json ErrorJson(const absl::Status& error);

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_HTTP_ERRORS_H_
