#ifndef VANE_SERVER_OPS_METRICS_H_
#define VANE_SERVER_OPS_METRICS_H_

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {

// Prometheus metrics. The loop sets them; prometheus-cpp's threads only read.
// No label holds a client's text.
class Metrics {
 public:
  // Serves /metrics on HOST:PORT.
  static absl::StatusOr<std::unique_ptr<Metrics>> Start(
      const std::string& address, const std::vector<Route>& routes);
  ~Metrics();

  int port() const;
  void Observe(size_t route, absl::StatusCode code, absl::Duration latency);
  void Update(const Service& service, size_t open_streams,
              absl::Duration longest_turn);

 private:
  struct Parts;
  explicit Metrics(std::unique_ptr<Parts> parts);

  const std::unique_ptr<Parts> parts_;
};

}  // namespace vane

#endif  // VANE_SERVER_OPS_METRICS_H_
