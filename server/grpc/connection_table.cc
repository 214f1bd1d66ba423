#include "server/grpc/connection_table.h"

#include <linux/tcp.h>
#include <netdb.h>

#include <array>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"

namespace vane {
namespace {

// "IP:PORT" with no brackets and no IPv6 zone. An IPv4 client of an IPv6 socket
// gets its IPv4 address, as it does from gRPC.
std::string PeerKey(absl::string_view ip, absl::string_view port) {
  return absl::StrCat(absl::StripPrefix(ip.substr(0, ip.find('%')), "::ffff:"),
                      ":", port);
}

// Empty if `fd` is not a connected socket.
std::string PeerKeyOfSocket(int fd) {
  sockaddr_storage storage;
  auto* address = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof(storage);
  std::array<char, NI_MAXHOST> ip;
  std::array<char, NI_MAXSERV> port;
  if (getpeername(fd, address, &size) != 0 ||
      getnameinfo(address, size, ip.data(), ip.size(), port.data(), port.size(),
                  NI_NUMERICHOST | NI_NUMERICSERV) != 0)
    return "";
  return PeerKey(ip.data(), port.data());
}

// gRPC writes "ipv4:IP:PORT" or "ipv6:[IP]:PORT", and may escape the brackets.
std::string PeerKeyOfUri(absl::string_view uri) {
  const std::string text =
      absl::StrReplaceAll(uri.substr(uri.find(':') + 1),
                          {{"%5B", ""}, {"%5D", ""}, {"[", ""}, {"]", ""}});
  const size_t colon = text.rfind(':');
  return PeerKey(text.substr(0, colon), text.substr(colon + 1));
}

}  // namespace

void ConnectionTable::Add(int fd) {
  const std::string key = PeerKeyOfSocket(fd);
  const std::lock_guard lock(mutex_);
  if (fd >= std::ssize(peers_)) peers_.resize(fd + 1);
  by_peer_.erase({std::exchange(peers_[fd], key), fd});
  by_peer_.emplace(key, fd);
}

uint64_t ConnectionTable::BytesReceived(const std::string& peer) const {
  const std::string key = PeerKeyOfUri(peer);
  uint64_t bytes = 0;
  const std::lock_guard lock(mutex_);
  // One address and port may connect to several addresses of this machine.
  for (auto at = by_peer_.lower_bound({key, 0});
       at != by_peer_.end() && at->first == key; ++at) {
    tcp_info info = {};
    socklen_t size = sizeof(info);
    if (PeerKeyOfSocket(at->second) == key &&
        getsockopt(at->second, IPPROTO_TCP, TCP_INFO, &info, &size) == 0)
      bytes += info.tcpi_bytes_received;
  }
  return bytes;
}

}  // namespace vane
