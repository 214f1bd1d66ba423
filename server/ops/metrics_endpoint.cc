#include "server/ops/metrics_endpoint.h"

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>
#include <deque>
#include <list>
#include <thread>
#include <utility>

#include "absl/time/clock.h"
#include "server/limits.h"

namespace vane {

namespace asio = boost::asio;
namespace http = boost::beast::http;

class MetricsEndpoint::Service {
 public:
  Service(ServerPort port, std::function<std::string()> render)
      : render_(std::move(render)) {
    // Accepting works the same for either family of address.
    for (Socket& socket : std::move(port).Release())
      Accept(acceptors_.emplace_back(events_, Tcp::v4(), socket.Release()));
    thread_ = std::thread([this] { events_.run(); });
  }
  ~Service() {
    events_.stop();
    thread_.join();
  }

 private:
  using Tcp = asio::ip::tcp;
  using ErrorCode = boost::system::error_code;

  // It lives as long as a read or a write is under way.
  struct Scrape {
    Tcp::socket socket;
    asio::steady_timer deadline{socket.get_executor(),
                                absl::ToChronoSeconds(kScrapeTime)};
    boost::beast::flat_buffer input{kScrapeRequestBytes};
    http::request<http::empty_body> request;
    http::response<http::string_body> response;
  };

  static void Close(const std::weak_ptr<Scrape>& scrape) {
    ErrorCode ignored;
    if (const auto open = scrape.lock()) open->socket.close(ignored);
  }

  void Accept(Tcp::acceptor& acceptor) {
    acceptor.async_accept([&](ErrorCode error, Tcp::socket socket) {
      // Without a free descriptor, the next try would fail at once too.
      error ? absl::SleepFor(absl::Milliseconds(20))
            : Read(std::make_shared<Scrape>(Scrape{std::move(socket)}));
      Accept(acceptor);
    });
  }

  void Read(const std::shared_ptr<Scrape>& scrape) {
    std::erase_if(scrapes_, std::mem_fn(&std::weak_ptr<Scrape>::expired));
    if (scrapes_.size() == kMaxMetricsConnections) {
      Close(scrapes_.front());
      scrapes_.pop_front();
    }
    scrapes_.emplace_back(scrape);
    scrape->deadline.async_wait(
        [weak = scrapes_.back()](ErrorCode /*error*/) { Close(weak); });
    http::async_read(scrape->socket, scrape->input, scrape->request,
                     [this, scrape](ErrorCode error, size_t /*bytes*/) {
                       if (!error) Answer(scrape);
                     });
  }

  void Answer(const std::shared_ptr<Scrape>& scrape) const {
    const http::verb method = scrape->request.method();
    const auto target = scrape->request.target();
    const auto path = target.substr(0, target.find('?'));
    const bool found =
        (method == http::verb::get || method == http::verb::head) &&
        (path == "/metrics" || path == "/metrics/");
    auto& response = scrape->response;
    response.result(found ? http::status::ok : http::status::not_found);
    response.set(http::field::content_type,
                 "text/plain; version=0.0.4; charset=utf-8");
    response.keep_alive(false);
    response.body() = found ? render_() : "Only GET /metrics is served.\n";
    response.prepare_payload();
    if (method == http::verb::head) response.body().clear();
    http::async_write(scrape->socket, response,
                      [scrape](ErrorCode /*error*/, size_t /*bytes*/) {});
  }

  const std::function<std::string()> render_;
  asio::io_context events_;
  std::list<Tcp::acceptor> acceptors_;
  std::deque<std::weak_ptr<Scrape>> scrapes_;  // The oldest is first.
  std::thread thread_;
};

MetricsEndpoint::MetricsEndpoint(ServerPort port,
                                 std::function<std::string()> render)
    : service_(std::make_unique<Service>(std::move(port), std::move(render))) {}

MetricsEndpoint::~MetricsEndpoint() = default;

}  // namespace vane
