#include "client/gateway/http/peer.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "absl/strings/str_cat.h"
#include "client/gateway/limits.h"
#include "core/base/check.h"
#include "core/base/clock.h"

namespace vane::gateway {
namespace {

constexpr absl::Duration kDrainInputTime = absl::Seconds(2);
// Without this bound a slow reader must take megabytes from the kernel's buffer
// before the next write shows that it is still reading.
constexpr int kMaxUnsentBytes = 128 << 10;

absl::Status BadTlsFile(const std::string& path, absl::string_view what) {
  const char* cause = ERR_reason_error_string(ERR_peek_last_error());
  ERR_clear_error();
  return absl::InvalidArgumentError(absl::StrCat(
      "cannot read ", what, " from ", path, ": ", cause ? cause : "unknown"));
}

}  // namespace

absl::StatusOr<TlsContext> LoadTls(const std::string& certificate_file,
                                   const std::string& key_file) {
  TlsContext tls(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  SSL_CTX_set_min_proto_version(tls.get(), TLS1_2_VERSION);
  SSL_CTX_set_options(tls.get(), SSL_OP_NO_RENEGOTIATION);
  SSL_CTX_set_mode(tls.get(), SSL_MODE_ENABLE_PARTIAL_WRITE);
  if (SSL_CTX_use_certificate_chain_file(tls.get(), certificate_file.c_str()) !=
      1)
    return BadTlsFile(certificate_file, "a PEM certificate");
  if (SSL_CTX_use_PrivateKey_file(tls.get(), key_file.c_str(),
                                  SSL_FILETYPE_PEM) != 1 ||
      SSL_CTX_check_private_key(tls.get()) != 1)
    return BadTlsFile(key_file, "the certificate's PEM key");
  return tls;
}

Peer::Peer(int fd, const TlsContext& tls, absl::Duration patience)
    : fd_(fd),
      patience_(patience),
      left_(patience),
      idle_since_micros_(absl::ToUnixMicros(SteadyNow())) {
  const int on = 1;
  setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
  setsockopt(fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &kMaxUnsentBytes,
             sizeof(kMaxUnsentBytes));
  if (tls == nullptr) return;
  ssl_ = SSL_new(tls.get());
  VANE_CHECK(ssl_ != nullptr);
  SSL_set_fd(ssl_, fd);
  SSL_set_accept_state(ssl_);
}

Peer::~Peer() {
  SSL_free(ssl_);
  close(fd_);
}

bool Peer::Await(int16_t events, absl::Duration limit) const {
  pollfd wanted = {.fd = fd_, .events = events};
  const timespec time = absl::ToTimespec(std::max(limit, absl::ZeroDuration()));
  int ready = 0;
  do {
    ready = ppoll(&wanted, 1, &time, nullptr);
  } while (ready < 0 && errno == EINTR);
  return ready > 0;
}

template <typename Step>
size_t Peer::Move(int16_t events, Step step) {
  while (true) {
    const ssize_t moved = step();
    if (moved > 0) {
      left_ = std::min(patience_,
                       left_ + absl::Seconds(moved) / kSlowestBytesPerSecond);
      return moved;
    }
    if (ssl_ != nullptr) {
      const int wants = SSL_get_error(ssl_, static_cast<int>(moved));
      ERR_clear_error();
      if (wants != SSL_ERROR_WANT_READ && wants != SSL_ERROR_WANT_WRITE)
        return 0;
      events = wants == SSL_ERROR_WANT_READ ? POLLIN : POLLOUT;
    } else if (moved == 0 || (errno != EAGAIN && errno != EINTR)) {
      return 0;
    }
    const absl::Time deadline = SteadyNow() + left_;
    const bool ready = !timed_out() && Await(events, left_);
    left_ = ready ? deadline - SteadyNow() : absl::ZeroDuration();
    if (!ready) return 0;
  }
}

size_t Peer::Read(void* data, size_t size) {
  return Move(POLLIN, [&]() -> ssize_t {
    return ssl_ != nullptr ? SSL_read(ssl_, data, static_cast<int>(size))
                           : recv(fd_, data, size, 0);
  });
}

bool Peer::Write(absl::string_view bytes) {
  while (!bytes.empty()) {
    const size_t sent = Move(POLLOUT, [&]() -> ssize_t {
      return ssl_ != nullptr
                 ? SSL_write(ssl_, bytes.data(), static_cast<int>(bytes.size()))
                 : send(fd_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    });
    if (sent == 0) return false;
    bytes.remove_prefix(sent);
  }
  return true;
}

bool Peer::AwaitRequest() {
  left_ = patience_;
  return (ssl_ != nullptr && SSL_has_pending(ssl_) == 1) ||
         Await(POLLIN, kIdleTime);
}

bool Peer::Gone() const { return Await(POLLRDHUP, absl::ZeroDuration()); }

void Peer::Finish(bool drain) {
  if (ssl_ != nullptr && SSL_is_init_finished(ssl_) == 1) SSL_shutdown(ssl_);
  shutdown(fd_, SHUT_WR);
  std::array<char, 16 << 10> discarded;
  const absl::Time deadline = SteadyNow() + kDrainInputTime;
  while (drain && SteadyNow() < deadline &&
         Await(POLLIN, deadline - SteadyNow()))
    drain = recv(fd_, discarded.data(), discarded.size(), 0) > 0;
}

absl::Time Peer::idle_since() const {
  const int64_t micros = idle_since_micros_;
  return micros < 0 ? absl::InfiniteFuture() : absl::FromUnixMicros(micros);
}

void Peer::set_idle(bool idle) {
  idle_since_micros_ = idle ? absl::ToUnixMicros(SteadyNow()) : -1;
}

void Peer::Interrupt() const { shutdown(fd_, SHUT_RDWR); }

}  // namespace vane::gateway
