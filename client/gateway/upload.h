#ifndef VANE_CLIENT_GATEWAY_UPLOAD_H_
#define VANE_CLIENT_GATEWAY_UPLOAD_H_

#include <cstddef>
#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "client/gateway/http/exchange.h"
#include "core/formats/bytes/output.h"
#include "core/formats/bytes/source.h"

namespace vane::gateway {

// The whole body, of at most kMaxBodyBytes. Once it is known to be over
// kSmallBodyBytes, `make_room` is told how large it may be.
absl::StatusOr<std::string> ReadWholeBody(
    Exchange& http, std::function<absl::Status(size_t)> make_room = {});

// A body that is a file, for the readers of core/formats.
class Upload {
 public:
  explicit Upload(Exchange* http) : http_(*http) {}

  // Copies the body to a temporary file, of at most kMaxSpooledBytes, and
  // returns a digest of it.
  absl::StatusOr<std::string> Spool();
  bool spooled() const { return spooled_; }

  // The copy if there is one, and otherwise the bytes as they arrive.
  absl::StatusOr<formats::Input> Open();
  // A reader's error as the client should get it: that of the connection, if it
  // broke, and otherwise a fault of the file.
  absl::Status Blame(const absl::Status& error) const;

 private:
  class Arriving;

  Exchange& http_;
  formats::Spool spool_;
  bool spooled_ = false;
  absl::Status connection_;
};

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_UPLOAD_H_
