#include "tests/bench/gateway.h"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <array>
#include <nlohmann/json.hpp>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "client/client.h"
#include "core/base/check.h"

namespace vane {
namespace {

// A kept-alive connection. It knows only as much HTTP as these answers need, so
// that it takes little of the processor from what is measured.
class HttpLink {
 public:
  explicit HttpLink(int port) : fd_(socket(AF_INET, SOCK_STREAM, 0)) {
    const sockaddr_in address = {.sin_family = AF_INET,
                                 .sin_port = htons(port),
                                 .sin_addr = {htonl(INADDR_LOOPBACK)}};
    const int on = 1;
    setsockopt(fd_, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
    VANE_CHECK(connect(fd_, reinterpret_cast<const sockaddr*>(&address),
                       sizeof(address)) == 0);
  }
  HttpLink(const HttpLink&) = delete;
  HttpLink& operator=(const HttpLink&) = delete;
  ~HttpLink() { close(fd_); }

  int fd() const { return fd_; }

  void Send(const std::string& method_and_target,
            const std::string& body = "") const {
    const std::string request = absl::StrCat(
        method_and_target,
        " HTTP/1.1\r\nHost: localhost\r\nContent-Length: ", body.size(),
        "\r\n\r\n", body);
    VANE_CHECK(send(fd_, request.data(), request.size(), 0) ==
               std::ssize(request));
  }

  // Waits for the answer, which must be a success, and returns its body.
  std::string Receive() const {
    constexpr absl::string_view kLength = "Content-Length: ";
    std::array<char, 16 << 10> part;
    for (std::string text;;) {
      const ssize_t size = recv(fd_, part.data(), part.size(), 0);
      VANE_CHECK(size > 0);
      text.append(part.data(), size);
      const size_t end = text.find("\r\n\r\n");
      if (end == std::string::npos) continue;
      VANE_CHECK(absl::StartsWith(text, "HTTP/1.1 200"));
      const size_t length =
          absl::string_view(text).find(kLength) + kLength.size();
      if (text.size() == end + 4 + std::stoul(text.substr(length, 20)))
        return text.substr(end + 4);
    }
  }

 private:
  const int fd_;
};

}  // namespace

Figures MeasureHttpReads(const Queries& queries, int port) {
  constexpr size_t kConnections = 64;
  constexpr size_t kReads = 100'000;
  std::array<std::optional<HttpLink>, kConnections> links;
  std::array<pollfd, kConnections> waits;
  std::array<size_t, kConnections> asked;
  for (size_t i = 0; i < kConnections; ++i)
    waits[i] = {links[i].emplace(port).fd(), POLLIN};
  size_t started = 0;
  const auto start = [&](size_t i) {
    asked[i] = started++;
    links[i]->Send(absl::StrCat(
        "GET /v1/graphs/default/adjacent?u=", queries.pairs.u[asked[i]],
        "&v=", queries.pairs.v[asked[i]]));
  };
  const double seconds = Time([&] {
    for (size_t i = 0; i < kConnections; ++i) start(i);
    for (size_t done = 0; done < kReads;) {
      poll(waits.data(), waits.size(), -1);
      for (size_t i = 0; i < kConnections; ++i) {
        if (waits[i].revents == 0) continue;
        VANE_CHECK(absl::StrContains(links[i]->Receive(), "true") ==
                   (queries.answers[asked[i]] != 0));
        ++done;
        if (started < kReads) start(i);
      }
    }
  });
  return {{"rate", kReads / seconds}};
}

Figures MeasureHttpTimelines(int users, const std::string& server, int port) {
  constexpr int kPages = 2000;
  constexpr uint32_t kPageSize = 20;
  constexpr char kTimeline[] =
      "out(posts, out(follows, $me) - out(blocks, $me))";
  const Client client = Client::Create({.servers = {server}}).value();
  const HttpLink link(port);
  std::vector<double> direct;
  std::vector<double> through;
  for (int page = 0; page < kPages; ++page) {
    // Each goes first for half of the users, since the second finds warm
    // caches.
    const std::string me = absl::StrCat("u", page % users);
    SelectAnswer answer;
    nlohmann::json json;
    for (const bool http : {page % 2 == 0, page % 2 != 0}) {
      (http ? through : direct).push_back(Time([&] {
        if (!http) {
          answer = client
                       .Select({kTimeline,
                                {{"me", {me}}},
                                SelectOrder::kNewest,
                                kPageSize})
                       .value();
          return;
        }
        link.Send("POST /v1/select", nlohmann::json({{"expression", kTimeline},
                                                     {"params", {{"me", me}}},
                                                     {"order", "newest"},
                                                     {"limit", kPageSize}})
                                         .dump());
        json = nlohmann::json::parse(link.Receive());
      }));
    }
    VANE_CHECK(answer.rows.size() == kPageSize &&
               json["rows"].size() == kPageSize);
    for (size_t row = 0; row < kPageSize; ++row)
      VANE_CHECK(json["rows"][row]["id"] == answer.rows[row].id);
  }
  return {{"direct", Quantile(direct, 0.5)},
          {"through", Quantile(through, 0.5)}};
}

}  // namespace vane
