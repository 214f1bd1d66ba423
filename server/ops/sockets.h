#ifndef VANE_SERVER_OPS_SOCKETS_H_
#define VANE_SERVER_OPS_SOCKETS_H_

#include <poll.h>
#include <unistd.h>

#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

namespace vane {

// Owns a file descriptor.
class Socket {
 public:
  explicit Socket(int fd = -1) : fd_(fd) {}
  Socket(Socket&& other) noexcept : fd_(other.Release()) {}
  Socket& operator=(Socket&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Socket() {
    if (fd_ >= 0) close(fd_);
  }

  // Negative if there is none.
  int fd() const { return fd_; }
  int Release() { return std::exchange(fd_, -1); }

 private:
  int fd_;
};

struct HostPort {
  // Reads HOST:PORT. An IPv6 address goes in brackets.
  static absl::StatusOr<HostPort> Parse(absl::string_view text);
  std::string Text() const;

  std::string host;
  int port = 0;
};

// Whether every address that `host` names is a loopback one.
bool IsLoopback(const std::string& host);

// A TCP port, bound on every address of one host name.
class ServerPort {
 public:
  // Port 0 picks a free one. Fails with AlreadyExists if the port is taken on
  // any of the addresses, since two servers would then split the clients.
  static absl::StatusOr<ServerPort> Bind(const HostPort& address);

  // Connections are refused until this is called.
  absl::Status Listen();
  int number() const { return number_; }

  // For a caller that accepts connections by itself.
  std::vector<Socket> Release() && { return std::move(sockets_); }

  // Waits for a new connection or the timeout. Returns the new connections,
  // which do not block.
  std::vector<Socket> Accept(absl::Duration timeout) const;
  // Stops listening, and wakes a thread that is in Accept().
  void Shutdown() const;

 private:
  std::vector<Socket> sockets_;
  int number_ = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_OPS_SOCKETS_H_
