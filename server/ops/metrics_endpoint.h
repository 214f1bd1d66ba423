#ifndef VANE_SERVER_OPS_METRICS_ENDPOINT_H_
#define VANE_SERVER_OPS_METRICS_ENDPOINT_H_

#include <atomic>
#include <functional>
#include <string>
#include <thread>

#include "server/ops/sockets.h"

namespace vane {

// Answers GET /metrics over HTTP, one request to a connection. One thread polls
// all connections, so an idle one delays no other. prometheus-cpp's own server
// ties up a thread for each.
class MetricsEndpoint {
 public:
  // `port` is listening. `render` runs on the endpoint's thread.
  MetricsEndpoint(ServerPort port, std::function<std::string()> render);
  ~MetricsEndpoint();

 private:
  struct Connection;

  void Run();
  // Reads and writes what it can. Returns whether to keep the connection.
  bool Serve(Connection& connection) const;
  std::string Answer(absl::string_view request) const;

  const ServerPort port_;
  const std::function<std::string()> render_;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

}  // namespace vane

#endif  // VANE_SERVER_OPS_METRICS_ENDPOINT_H_
