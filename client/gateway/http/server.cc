#include "client/gateway/http/server.h"

#include <sys/resource.h>

#include <algorithm>
#include <atomic>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/signal_set.hpp>
#include <csignal>
#include <cstdlib>
#include <list>
#include <system_error>
#include <thread>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "absl/synchronization/mutex.h"
#include "absl/time/clock.h"
#include "client/gateway/http/connection.h"
#include "client/gateway/http/errors.h"
#include "client/gateway/http/peer.h"
#include "client/gateway/limits.h"
#include "core/base/status_macros.h"

namespace vane::gateway {
namespace {

using boost::asio::ip::tcp;

// Connections past the limit that may be getting their 503 at one time.
constexpr size_t kMaxTurnedAway = 64;

class AsioServer : public HttpServer {
 public:
  AsioServer(HttpOptions options, TlsContext tls)
      : options_(std::move(options)), tls_(std::move(tls)) {}

  absl::Status Bind() {
    const absl::string_view address = options_.listen;
    const size_t colon = address.rfind(':');
    if (colon == 0 || colon == absl::string_view::npos ||
        !absl::SimpleAtoi(address.substr(colon + 1), &port_) || port_ < 0 ||
        port_ > UINT16_MAX)
      return absl::InvalidArgumentError(absl::StrCat(
          "--listen takes HOST:PORT, such as 127.0.0.1:8080, and not \"",
          address, "\""));
    host_ = std::string(address.substr(0, colon));
    const std::string name(
        absl::StripSuffix(absl::StripPrefix(host_, "["), "]"));
    try {
      const auto found = tcp::resolver(events_).resolve(
          name, absl::StrCat(port_), tcp::resolver::numeric_service);
      // Every client of a name with both kinds of address can use IPv4.
      tcp::endpoint endpoint = *found.begin();
      for (const auto& entry : found) {
        if (!endpoint.address().is_v4()) endpoint = entry;
      }
      acceptor_ = tcp::acceptor(events_, endpoint);
      on_loopback_ = endpoint.address().is_loopback();
      port_ = acceptor_.local_endpoint().port();
    } catch (const boost::system::system_error& error) {
      return absl::AbortedError(absl::StrCat("cannot listen on ", address, ": ",
                                             error.code().message()));
    }
    return absl::OkStatus();
  }

  const std::string& host() const override { return host_; }
  int port() const override { return port_; }
  bool on_loopback() const override { return on_loopback_; }

  void Run(const HttpHandler& handler) override {
    signals_.async_wait(
        [this](const auto& /*error*/, int /*signal*/) { events_.stop(); });
    Accept(handler);
    events_.run();
    acceptor_.close();
    stopping_ = true;
    {
      absl::MutexLock lock(&mutex_);
      for (const Worker& worker : running_) {
        if (worker.peer->idle_since() != absl::InfiniteFuture())
          worker.peer->Interrupt();
      }
      const auto all_done = [this] { return running_.empty(); };
      if (!mutex_.AwaitWithTimeout(absl::Condition(&all_done), kStopTime))
        std::_Exit(EXIT_SUCCESS);
    }
    JoinFinished();
  }

 private:
  struct Worker {
    std::unique_ptr<Peer> peer;
    // Whether it counts as one of the connections, and is not on its way out.
    bool admitted = false;
    std::thread thread;
  };

  void Accept(const HttpHandler& handler) {
    acceptor_.async_accept([&](boost::system::error_code error,
                               tcp::socket socket) {
      JoinFinished();
      if (!error) socket.non_blocking(true, error);
      if (!error) {
        Start(std::make_unique<Peer>(socket.release(), tls_, options_.patience),
              handler);
      } else if (error == boost::asio::error::no_descriptors) {
        absl::SleepFor(absl::Milliseconds(50));
      }
      Accept(handler);
    });
  }

  // Returns whether there is room for one more connection. Needs the mutex.
  bool MakeRoom() {
    size_t admitted = 0;
    Worker* idlest = nullptr;
    absl::Time idlest_since = absl::InfiniteFuture();
    for (Worker& worker : running_) {
      admitted += worker.admitted;
      const absl::Time since = worker.peer->idle_since();
      if (!worker.admitted || since >= idlest_since) continue;
      idlest = &worker;
      idlest_since = since;
    }
    if (admitted < options_.max_connections) return true;
    if (idlest == nullptr) return false;
    idlest->peer->Interrupt();
    idlest->admitted = false;
    return true;
  }

  void Start(std::unique_ptr<Peer> peer, const HttpHandler& handler) {
    absl::MutexLock lock(&mutex_);
    const bool admitted = MakeRoom();
    if (!admitted &&
        running_.size() >= options_.max_connections + kMaxTurnedAway)
      return;
    const auto worker =
        running_.insert(running_.end(), {std::move(peer), admitted});
    try {
      worker->thread = std::thread([this, worker, admitted, &handler] {
        admitted ? ServeConnection(*worker->peer, handler, stopping_)
                 : TurnAway(*worker->peer,
                            Refuse(Refusal::kGatewayBusy,
                                   absl::StrCat("all of the gateway's ",
                                                options_.max_connections,
                                                " connections are in use")));
        absl::MutexLock done(&mutex_);
        worker->peer = nullptr;
        finished_.splice(finished_.end(), running_, worker);
      });
    } catch (const std::system_error&) {
      running_.erase(worker);  // The system has no thread to spare.
    }
  }

  void JoinFinished() {
    std::list<Worker> finished;
    {
      absl::MutexLock lock(&mutex_);
      finished.swap(finished_);
    }
    for (Worker& worker : finished) worker.thread.join();
  }

  const HttpOptions options_;
  const TlsContext tls_;
  boost::asio::io_context events_;
  boost::asio::signal_set signals_{events_, SIGTERM, SIGINT};
  tcp::acceptor acceptor_{events_};
  std::string host_;
  int port_ = 0;
  bool on_loopback_ = false;
  std::atomic<bool> stopping_ = false;

  absl::Mutex mutex_;
  std::list<Worker> running_;
  std::list<Worker> finished_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::Listen(
    const HttpOptions& options) {
  TlsContext tls;
  if (!options.certificate_file.empty()) {
    VANE_ASSIGN_OR_RETURN(tls,
                          LoadTls(options.certificate_file, options.key_file));
  }
  // OpenSSL writes to sockets without MSG_NOSIGNAL.
  std::signal(SIGPIPE, SIG_IGN);
  if (rlimit files; getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
  }
  auto server = std::make_unique<AsioServer>(options, std::move(tls));
  VANE_RETURN_IF_ERROR(server->Bind());
  return server;
}

}  // namespace vane::gateway
