#include "client/gateway/upload.h"

#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/gateway/http/errors.h"
#include "client/gateway/idempotency.h"
#include "client/gateway/limits.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"

namespace vane::gateway {
namespace {

// Passes each part of the body to `take`. `what` starts the error for a body of
// more than `limit` bytes.
template <typename Take>
absl::Status ReadParts(Exchange& http, size_t limit, absl::string_view what,
                       Take take) {
  for (size_t size = 0; http.body_size().value_or(0) <= limit;) {
    VANE_ASSIGN_OR_RETURN(const absl::string_view part, http.Read());
    size += part.size();
    if (size > limit) break;
    VANE_RETURN_IF_ERROR(take(part));
    if (part.empty()) return absl::OkStatus();
  }
  return Refuse(Refusal::kBodyTooLarge,
                absl::StrCat(what, " may have at most ", limit >> 20, " MiB"));
}

}  // namespace

absl::StatusOr<std::string> ReadWholeBody(
    Exchange& http, std::function<absl::Status(size_t)> make_room) {
  const auto expect = [&](size_t bytes) {
    if (!make_room || bytes <= kSmallBodyBytes || bytes > kMaxBodyBytes)
      return absl::OkStatus();
    return std::exchange(make_room,
                         nullptr)(http.body_size().value_or(kMaxBodyBytes));
  };
  VANE_RETURN_IF_ERROR(expect(http.body_size().value_or(0)));
  std::string body;
  VANE_RETURN_IF_ERROR(ReadParts(http, kMaxBodyBytes, "this request's body",
                                 [&](absl::string_view part) {
                                   absl::StrAppend(&body, part);
                                   return expect(body.size());
                                 }));
  return body;
}

class Upload::Arriving : public formats::Source {
 public:
  explicit Arriving(Upload* upload) : upload_(*upload) {}

  absl::StatusOr<absl::string_view> Read() override {
    absl::StatusOr<absl::string_view> part = upload_.http_.Read();
    upload_.connection_.Update(part.status());
    return part;
  }

 private:
  Upload& upload_;
};

absl::StatusOr<std::string> Upload::Spool() {
  Digest digest;
  VANE_RETURN_IF_ERROR(ReadParts(
      http_, kMaxSpooledBytes,
      "a file that is loaded with `strict` or an Idempotency-Key",
      [&](absl::string_view part) {
        digest.Append(part);
        const absl::Status written = spool_.Write(part);
        return written.ok() ? written
                            : Error(Reason::kDiskFull, written.message());
      }));
  spooled_ = true;
  return digest.Finish();
}

absl::StatusOr<formats::Input> Upload::Open() {
  if (spooled_) return spool_.Reopen();
  // Like a file and unlike a pipe, so that the reading does not depend on how
  // fast the bytes come.
  return formats::Input{std::make_unique<Arriving>(this), /*may_wait=*/false};
}

absl::Status Upload::Blame(const absl::Status& error) const {
  if (error.ok()) return error;
  return connection_.ok() ? absl::InvalidArgumentError(error.message())
                          : connection_;
}

}  // namespace vane::gateway
