#include "server/ops/metrics_endpoint.h"

#include <sys/socket.h>

#include <array>
#include <cerrno>
#include <list>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/clock.h"
#include "server/limits.h"

namespace vane {

struct MetricsEndpoint::Connection {
  Socket socket;
  absl::Time deadline;
  std::string request;
  std::string response;  // Empty until the request is whole.
  size_t sent = 0;
};

MetricsEndpoint::MetricsEndpoint(ServerPort port,
                                 std::function<std::string()> render)
    : port_(std::move(port)),
      render_(std::move(render)),
      thread_([this] { Run(); }) {}

MetricsEndpoint::~MetricsEndpoint() {
  stopping_ = true;
  port_.Shutdown();
  thread_.join();
}

void MetricsEndpoint::Run() {
  std::list<Connection> connections;  // The oldest is first.
  while (!stopping_) {
    std::vector<pollfd> events;
    for (const Connection& connection : connections) {
      pollfd& event = events.emplace_back();
      event.fd = connection.socket.fd();
      event.events = connection.response.empty() ? POLLIN : POLLOUT;
    }
    for (Socket& socket : port_.Accept(absl::Seconds(1), std::move(events))) {
      if (connections.size() == kMaxMetricsConnections) connections.pop_front();
      connections.push_back({std::move(socket), SteadyNow() + kScrapeTime});
    }
    connections.remove_if(
        [this](Connection& connection) { return !Serve(connection); });
  }
}

bool MetricsEndpoint::Serve(Connection& connection) const {
  if (SteadyNow() > connection.deadline) return false;
  if (connection.response.empty()) {
    std::array<char, 4096> chunk;
    const ssize_t got =
        recv(connection.socket.fd(), chunk.data(), chunk.size(), 0);
    if (got <= 0) return got < 0 && errno == EAGAIN;
    connection.request.append(chunk.data(), got);
    if (!absl::StrContains(connection.request, "\n\r\n") &&
        !absl::StrContains(connection.request, "\n\n"))
      return connection.request.size() < kScrapeRequestBytes;
    connection.response = Answer(connection.request);
  }
  const ssize_t sent =
      send(connection.socket.fd(), connection.response.data() + connection.sent,
           connection.response.size() - connection.sent, MSG_NOSIGNAL);
  if (sent < 0) return errno == EAGAIN;
  connection.sent += sent;
  return connection.sent < connection.response.size();
}

std::string MetricsEndpoint::Answer(absl::string_view request) const {
  const std::pair<absl::string_view, absl::string_view> words =
      absl::StrSplit(request, absl::ByAnyChar(" ?\r\n"));
  const auto [method, path] = words;
  const bool found = (method == "GET" || method == "HEAD") &&
                     (path == "/metrics" || path == "/metrics/");
  const std::string body = found ? render_() : "Only GET /metrics is served.\n";
  return absl::StrCat(
      "HTTP/1.1 ", found ? "200 OK" : "404 Not Found",
      "\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8"
      "\r\nConnection: close\r\nContent-Length: ",
      body.size(), "\r\n\r\n", method == "HEAD" ? "" : body);
}

}  // namespace vane
