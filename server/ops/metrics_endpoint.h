#ifndef VANE_SERVER_OPS_METRICS_ENDPOINT_H_
#define VANE_SERVER_OPS_METRICS_ENDPOINT_H_

#include <functional>
#include <memory>
#include <string>

#include "server/ops/sockets.h"

namespace vane {

// Answers GET /metrics with Boost.Beast, one request to a connection. One
// thread serves all connections, so an idle one delays no other.
// prometheus-cpp's own server ties up a thread for each.
class MetricsEndpoint {
 public:
  // `port` is listening. `render` runs on the endpoint's thread.
  MetricsEndpoint(ServerPort port, std::function<std::string()> render);
  ~MetricsEndpoint();

 private:
  class Service;
  const std::unique_ptr<Service> service_;
};

}  // namespace vane

#endif  // VANE_SERVER_OPS_METRICS_ENDPOINT_H_
