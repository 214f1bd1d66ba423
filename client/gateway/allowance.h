#ifndef VANE_CLIENT_GATEWAY_ALLOWANCE_H_
#define VANE_CLIENT_GATEWAY_ALLOWANCE_H_

#include <cstddef>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/synchronization/mutex.h"
#include "client/gateway/http/errors.h"

namespace vane::gateway {

// An amount that all requests share, such as bytes or places. Thread-safe.
class Allowance {
 public:
  struct GiveBack {
    void operator()(Allowance* allowance) const {
      absl::MutexLock lock(&allowance->mutex_);
      allowance->taken_ -= amount;
    }
    size_t amount;
  };
  // Holds its amount until it is destroyed.
  using Share = std::unique_ptr<Allowance, GiveBack>;

  // `what` is the unit's name for an error, such as "feeds".
  Allowance(size_t total, std::string what)
      : total_(total), what_(std::move(what)) {}

  // Waits up to `patience` for that much to be free.
  absl::StatusOr<Share> Take(size_t amount, absl::Duration patience) {
    absl::MutexLock lock(&mutex_);
    const auto fits = [&] { return taken_ + amount <= total_; };
    if (!mutex_.AwaitWithTimeout(absl::Condition(&fits), patience))
      return Refuse(
          Refusal::kGatewayBusy,
          absl::StrCat("the gateway is at its limit of ", total_, " ", what_));
    taken_ += amount;
    return Share(this, {amount});
  }

 private:
  const size_t total_;
  const std::string what_;
  absl::Mutex mutex_;
  size_t taken_ = 0;
};

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_ALLOWANCE_H_
