#ifndef VANE_CLIENT_GATEWAY_HTTP_PEER_H_
#define VANE_CLIENT_GATEWAY_HTTP_PEER_H_

#include <openssl/types.h>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/time/time.h"

namespace vane::gateway {

using TlsContext = std::shared_ptr<SSL_CTX>;

// Reads a certificate chain and its key from PEM files.
absl::StatusOr<TlsContext> LoadTls(const std::string& certificate_file,
                                   const std::string& key_file);

// The socket of one client, with or without TLS.
//
// Waiting for the client uses up its `patience`, and each byte that moves gives
// a little back. So a client that stalls is dropped, and one that trickles too.
class Peer {
 public:
  // Takes over `fd`, which must not block. `tls` may be null.
  Peer(int fd, const TlsContext& tls, absl::Duration patience);
  Peer(const Peer&) = delete;
  Peer& operator=(const Peer&) = delete;
  ~Peer();

  // Each returns 0 or false once the connection is of no more use.
  size_t Read(void* data, size_t size);
  bool Write(absl::string_view bytes);
  // Waits up to kIdleTime for a request to begin, and renews the patience.
  bool AwaitRequest();

  bool timed_out() const { return left_ <= absl::ZeroDuration(); }
  // Whether the client has closed the connection.
  bool Gone() const;
  // Ends the output. With `drain`, discards input for a while, since closing
  // with some unread would reset the connection before the response is read.
  void Finish(bool drain);

  // The rest may be called from any thread.

  // Since when it has been waiting for a request's head, or else the infinite
  // future. Closing it during that wait breaks off no work.
  absl::Time idle_since() const;
  void set_idle(bool idle);
  // Makes every call fail from now on.
  void Interrupt() const;

 private:
  // Repeats `step`, which is a read or a write, until it moves some bytes.
  template <typename Step>
  size_t Move(int16_t events, Step step);
  bool Await(int16_t events, absl::Duration limit) const;

  const int fd_;
  SSL* ssl_ = nullptr;
  const absl::Duration patience_;
  absl::Duration left_;
  std::atomic<int64_t> idle_since_micros_;
};

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_HTTP_PEER_H_
