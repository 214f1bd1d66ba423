#include "server/ops/sockets.h"

#include <arpa/inet.h>
#include <netdb.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <memory>
#include <set>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"

namespace vane {
namespace {

using Addresses = std::unique_ptr<addrinfo, decltype(&freeaddrinfo)>;

// Null if the host is unknown.
Addresses Resolve(std::string host) {
  if (host.size() > 2 && host.front() == '[' && host.back() == ']')
    host = host.substr(1, host.size() - 2);
  const addrinfo hints = {.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  return {getaddrinfo(host.c_str(), "0", &hints, &found) == 0 ? found : nullptr,
          freeaddrinfo};
}

bool IsLoopback(const sockaddr* address) {
  if (address->sa_family == AF_INET) {
    const in_addr ip = reinterpret_cast<const sockaddr_in*>(address)->sin_addr;
    return ntohl(ip.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
  }
  return address->sa_family == AF_INET6 &&
         IN6_IS_ADDR_LOOPBACK(
             &reinterpret_cast<const sockaddr_in6*>(address)->sin6_addr);
}

in_port_t& PortField(sockaddr* address) {
  return address->sa_family == AF_INET
             ? reinterpret_cast<sockaddr_in*>(address)->sin_port
             : reinterpret_cast<sockaddr_in6*>(address)->sin6_port;
}

absl::Status PortError(int error) {
  if (error == EADDRINUSE)
    return absl::AlreadyExistsError("the port is in use");
  return absl::UnavailableError(error == EADDRNOTAVAIL
                                    ? "the address is not this machine's"
                                    : std::strerror(error));
}

}  // namespace

absl::StatusOr<HostPort> HostPort::Parse(absl::string_view text) {
  const size_t colon = text.rfind(':');
  uint32_t port = 0;
  if (colon == 0 || colon == absl::string_view::npos ||
      !absl::SimpleAtoi(text.substr(colon + 1), &port) || port > 65535)
    return absl::InvalidArgumentError(
        "takes HOST:PORT, such as 127.0.0.1:50051 or [::1]:0");
  return HostPort{std::string(text.substr(0, colon)), static_cast<int>(port)};
}

std::string HostPort::Text() const { return absl::StrCat(host, ":", port); }

bool IsLoopback(const std::string& host) {
  const Addresses addresses = Resolve(host);
  bool all = addresses != nullptr;
  for (const addrinfo* at = addresses.get(); at != nullptr; at = at->ai_next)
    all &= IsLoopback(at->ai_addr);
  return all;
}

absl::StatusOr<ServerPort> ServerPort::Bind(const HostPort& address) {
  ServerPort port;
  port.number_ = address.port;
  absl::Status failure = absl::UnavailableError("the host is unknown");
  // /etc/hosts may list an address twice.
  std::set<std::string> seen;
  const Addresses addresses = Resolve(address.host);
  for (addrinfo* at = addresses.get(); at != nullptr; at = at->ai_next) {
    if (!seen.emplace(reinterpret_cast<char*>(at->ai_addr), at->ai_addrlen)
             .second)
      continue;
    Socket bound(
        socket(at->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    if (bound.fd() < 0) {
      failure = PortError(errno);
      continue;
    }
    const int on = 1;
    const int off = 0;
    setsockopt(bound.fd(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
    if (at->ai_family == AF_INET6)
      setsockopt(bound.fd(), IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof(off));
    PortField(at->ai_addr) = htons(port.number_);
    if (bind(bound.fd(), at->ai_addr, at->ai_addrlen) != 0 ||
        getsockname(bound.fd(), at->ai_addr, &at->ai_addrlen) != 0) {
      failure = PortError(errno);
      if (absl::IsAlreadyExists(failure)) return failure;
      continue;
    }
    port.number_ = ntohs(PortField(at->ai_addr));
    port.sockets_.push_back(std::move(bound));
  }
  if (port.sockets_.empty()) return failure;
  return port;
}

absl::Status ServerPort::Listen() {
  for (const Socket& bound : sockets_) {
    if (listen(bound.fd(), SOMAXCONN) != 0) return PortError(errno);
  }
  return absl::OkStatus();
}

std::vector<Socket> ServerPort::Accept(absl::Duration timeout) const {
  std::vector<pollfd> waits;
  waits.reserve(sockets_.size());
  for (const Socket& bound : sockets_) waits.push_back({bound.fd(), POLLIN, 0});
  poll(waits.data(), waits.size(),
       static_cast<int>(absl::ToInt64Milliseconds(timeout)));
  std::vector<Socket> accepted;
  for (const Socket& bound : sockets_) {
    const int fd =
        accept4(bound.fd(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd >= 0) {
      accepted.emplace_back(fd);
    } else if (errno == EMFILE || errno == ENFILE || errno == ENOBUFS ||
               errno == ENOMEM) {
      // The connection stays queued, so poll() would return again at once.
      absl::SleepFor(absl::Milliseconds(20));
    }
  }
  return accepted;
}

void ServerPort::Shutdown() const {
  for (const Socket& bound : sockets_) shutdown(bound.fd(), SHUT_RDWR);
}

}  // namespace vane
