// Boost.Beast parses and writes the messages.

#include "client/gateway/http/connection.h"

#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/gateway/http/errors.h"
#include "client/gateway/limits.h"

namespace vane::gateway {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using boost::beast::error_code;

constexpr size_t kTransferBytes = size_t{64} << 10;

absl::string_view ToAbsl(boost::beast::string_view text) {
  return {text.data(), text.size()};
}
boost::beast::string_view ToBeast(absl::string_view text) {
  return {text.data(), text.size()};
}

// A Peer as Beast's SyncStream. The overloads that would throw are never used.
class PeerStream {
 public:
  explicit PeerStream(Peer* peer) : peer_(*peer) {}

  template <typename Buffers>
  size_t read_some(const Buffers& buffers, error_code& error) {
    const asio::mutable_buffer first = *asio::buffer_sequence_begin(buffers);
    const size_t size = peer_.Read(first.data(), first.size());
    error = size > 0 ? error_code() : asio::error::eof;
    return size;
  }
  // Joins the buffers, so that a small response is one packet or TLS record.
  template <typename Buffers>
  size_t write_some(const Buffers& buffers, error_code& error) {
    joined_.resize(std::min(asio::buffer_size(buffers), kTransferBytes));
    asio::buffer_copy(asio::buffer(joined_), buffers);
    error = peer_.Write(joined_) ? error_code() : asio::error::broken_pipe;
    return error ? 0 : joined_.size();
  }
  template <typename Buffers>
  size_t read_some(const Buffers& buffers);
  template <typename Buffers>
  size_t write_some(const Buffers& buffers);

 private:
  Peer& peer_;
  std::string joined_;
};

// What lasts from one request of a connection to the next.
struct Wire {
  Peer& peer;
  const std::atomic<bool>& stopping;
  PeerStream stream{&peer};
  boost::beast::flat_buffer input{kTransferBytes};
  std::string body_part;
};

class BeastExchange : public Exchange {
 public:
  explicit BeastExchange(Wire* wire) : wire_(*wire) {
    parser_.header_limit(kMaxHeadBytes);
    parser_.body_limit(UINT64_MAX);  // Each route has its own.
  }

  absl::Status ReadHead() {
    error_code error;
    const size_t size =
        http::read_header(wire_.stream, wire_.input, parser_, error);
    // The parser holds the request line and the fields to its limit apart.
    if (error == http::error::header_limit || size > kMaxHeadBytes)
      return Refuse(Refusal::kHeadTooLarge,
                    absl::StrCat("the URL and the headers may take ",
                                 kMaxHeadBytes, " bytes in all"));
    if (error) return Explain(error);
    for (const char* name :
         {"Host", "Origin", "Authorization", "Idempotency-Key"}) {
      if (request().count(name) > 1) return BadField(name, "it is given twice");
    }
    if (Header("Transfer-Encoding") && !parser_.chunked())
      return BadField("Transfer-Encoding", "only chunked is understood");
    head_read_ = true;
    awaits_continue_ =
        boost::beast::iequals(request()[http::field::expect], "100-continue");
    return absl::OkStatus();
  }

  bool read_all() const { return head_read_ && parser_.is_done(); }
  bool reusable() const { return complete_ && response_.keep_alive(); }

  absl::string_view method() const override {
    return headless() ? "GET" : ToAbsl(request().method_string());
  }
  absl::string_view target() const override {
    return ToAbsl(request().target());
  }
  std::optional<absl::string_view> Header(
      absl::string_view name) const override {
    const auto found = request().find(ToBeast(name));
    if (found == request().end()) return std::nullopt;
    return ToAbsl(found->value());
  }

  std::optional<uint64_t> body_size() const override {
    if (parser_.chunked()) return std::nullopt;
    return parser_.content_length().value_or(0);
  }

  absl::StatusOr<absl::string_view> Read() override {
    if (parser_.is_done()) return absl::string_view();
    if (std::exchange(awaits_continue_, false))
      wire_.peer.Write("HTTP/1.1 100 Continue\r\n\r\n");
    // Beast reads no more at a time than its buffer has room for.
    wire_.input.reserve(kTransferBytes);
    std::string& part = wire_.body_part;
    part.resize(kTransferBytes);
    http::buffer_body::value_type& room = parser_.get().body();
    room.data = part.data();
    room.size = part.size();
    while (room.size == part.size() && !parser_.is_done()) {
      error_code error;
      http::read_some(wire_.stream, wire_.input, parser_, error);
      if (error && error != http::error::need_buffer) return Explain(error);
    }
    return absl::string_view(part.data(), part.size() - room.size);
  }

  void SetHeader(absl::string_view name, absl::string_view value) override {
    response_.set(ToBeast(name), ToBeast(value));
  }

  void Reply(int status, absl::string_view type,
             absl::string_view body) override {
    Begin(status, type);
    if (status != 204) response_.content_length(body.size());
    if (!headless()) response_.body() = {body.data(), body.size()};
    error_code error;
    http::write(wire_.stream, response_, error);
    complete_ = !error;
  }

  absl::Status Stream(absl::string_view type, absl::string_view part) override {
    error_code error;
    if (!answered_) {
      Begin(200, type);
      // HTTP/1.0 has no chunks, and ends such a body by closing.
      response_.version() == 10 ? response_.keep_alive(false)
                                : response_.chunked(true);
      http::response_serializer<Body> serializer(response_);
      http::write_header(wire_.stream, serializer, error);
    }
    if (headless()) return absl::CancelledError("only the head was asked for");
    const asio::const_buffer bytes(part.data(), part.size());
    if (!error && !part.empty()) {
      response_.chunked()
          ? asio::write(wire_.stream, http::make_chunk(bytes), error)
          : asio::write(wire_.stream, bytes, error);
    }
    return error ? ClientGone() : absl::OkStatus();
  }

  void EndStream() override {
    complete_ = !response_.chunked() || wire_.peer.Write("0\r\n\r\n");
  }
  bool answered() const override { return answered_; }

  absl::Status StillWanted() override {
    if (wire_.stopping)
      return Refuse(Refusal::kGatewayBusy, "the gateway is stopping");
    return wire_.peer.Gone() ? ClientGone() : absl::OkStatus();
  }

 private:
  using Body = http::span_body<const char>;

  static absl::Status ClientGone() {
    return absl::CancelledError("the client has gone");
  }
  const http::request<http::buffer_body>& request() const {
    return parser_.get();
  }
  bool headless() const { return request().method() == http::verb::head; }

  absl::Status Explain(const error_code& error) const {
    if (wire_.peer.timed_out())
      return Refuse(Refusal::kSlowClient, "the request came too slowly");
    if (error == http::error::end_of_stream) return ClientGone();
    return absl::InvalidArgumentError("the request is not whole, valid HTTP: " +
                                      error.message());
  }

  void Begin(int status, absl::string_view type) {
    answered_ = true;
    response_.result(status);
    if (head_read_) response_.version(request().version());
    if (!type.empty()) SetHeader("Content-Type", type);
    response_.keep_alive(read_all() && parser_.keep_alive() && !wire_.stopping);
  }

  Wire& wire_;
  http::request_parser<http::buffer_body> parser_;
  http::response<Body> response_;
  bool head_read_ = false;
  bool awaits_continue_ = false;
  bool answered_ = false;
  bool complete_ = false;  // The whole response has been sent.
};

void ReplyWithError(Exchange& exchange, const absl::Status& error) {
  exchange.Reply(HttpStatusOf(error), kJsonType, Dump(ErrorJson(error)));
}

}  // namespace

void ServeConnection(Peer& peer, const HttpHandler& handler,
                     const std::atomic<bool>& stopping) {
  Wire wire = {peer, stopping};
  while (!stopping && (wire.input.size() > 0 || peer.AwaitRequest())) {
    BeastExchange exchange(&wire);
    if (const absl::Status head = exchange.ReadHead(); head.ok()) {
      peer.set_idle(false);
      handler(exchange);
      peer.set_idle(true);
    } else if (!absl::IsCancelled(head)) {
      ReplyWithError(exchange, head);
    }
    if (!exchange.reusable()) return peer.Finish(!exchange.read_all());
  }
  peer.Finish(false);
}

void TurnAway(Peer& peer, const absl::Status& error) {
  const std::atomic<bool> stopping = true;
  Wire wire = {peer, stopping};
  BeastExchange exchange(&wire);
  exchange.SetHeader("Retry-After", "1");
  ReplyWithError(exchange, error);
  peer.Finish(true);
}

}  // namespace vane::gateway
